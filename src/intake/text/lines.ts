import { FileFault } from "../fault";
import { figure, MAX_RECORD_LENGTH } from "../limits";

export function tooLong(line: number): FileFault {
  return new FileFault(
    `has a record of over ${figure(MAX_RECORD_LENGTH)} characters at line ${line}, which is the limit.`,
    "Check that the file is a table with one record to a line.",
  );
}

/** Regroups text so that each piece but the last ends with a line end: LF, CRLF or CR. */
export async function* wholeLines(
  text: AsyncIterable<string>,
  currentLine: () => number,
): AsyncGenerator<string> {
  let carried = "";
  for await (const piece of text) {
    // A CR at the very end may be half of a CRLF.
    const end = 1 + (piece.includes("\n") ? piece.lastIndexOf("\n") : piece.slice(0, -1).lastIndexOf("\r"));
    if (end > 0) {
      yield carried + piece.slice(0, end);
      carried = piece.slice(end);
    } else {
      carried += piece;
      if (carried.length > MAX_RECORD_LENGTH) throw tooLong(currentLine());
    }
  }
  if (carried) yield carried;
}

/** Splits text after each line end, which stays on its line. */
export function splitLines(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
}

const LINE = /[^\r\n]*(?:\r\n?|\n)?/y;

/** The line that starts at a place, with its line end. */
export function lineAt(text: string, start: number): string {
  LINE.lastIndex = start;
  return LINE.exec(text)?.[0] ?? "";
}

/** DOS ends a file with Ctrl-Z, and joining files leaves one at the start of a line. */
export function withoutEndOfFile(line: string): string {
  // eslint-disable-next-line no-control-regex
  return line.includes("\x1a") ? line.replace(/^\x1a+|(?<!\x1a)\x1a+$/g, "") : line;
}

export function withoutLineEnd(line: string): string {
  return line.slice(0, line.length - (line.endsWith("\r\n") ? 2 : Number(hasLineEnd(line))));
}

export function hasLineEnd(line: string): boolean {
  return line.endsWith("\n") || line.endsWith("\r");
}
