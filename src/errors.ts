/** A fault that the user can mend. The command line prints it with no stack trace. */
export class DecantError extends Error {
  /**
   * @param message The file, the line or model, and the cause.
   * @param nextStep What to do about it.
   */
  constructor(
    message: string,
    readonly nextStep?: string,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}
