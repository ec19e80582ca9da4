import { codeOf, DecantError } from "../errors";

/** What is wrong with a landing file, worded to follow the file's name: "is empty." */
export class FileFault extends DecantError {}

export const EXPORT_AGAIN = "Export or copy it again, or move it out of the landing folder.";

export function truncated(evidence: string): FileFault {
  return new FileFault(`is truncated: ${evidence}.`, EXPORT_AGAIN);
}

export function changedWhileRead(): FileFault {
  return new FileFault("changed while it was being read.", "Run again once it has been written in full.");
}

/** The error to show for one that arose over a landing file. */
export function naming(file: string, error: unknown): unknown {
  if (error instanceof FileFault) return new DecantError(`${file} ${error.message}`, error.nextStep);
  const code = codeOf(error) ?? "";
  if (["EACCES", "EPERM", "EBUSY"].includes(code)) {
    return new DecantError(
      `${file} cannot be read (${code}).`,
      "Check its permissions, and close any program that holds it open.",
    );
  }
  return error;
}
