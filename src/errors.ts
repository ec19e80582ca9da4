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

/** A commit that may or may not have been made, as when the line to a bucket goes dead. */
export class InDoubt extends DecantError {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}
