import type { Value } from "../engines/engine";
import { DecantError, messageOf } from "../errors";

const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33 };

export function paint(
  colour: keyof typeof COLOURS,
  text: string,
  stream: NodeJS.WriteStream = process.stdout,
): string {
  return stream.isTTY && !process.env.NO_COLOR ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
}

/** Text from files can hold control characters, which a terminal would obey. Line breaks and tabs pass. */
export function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]/gu,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

export function printNotice(message: string): void {
  process.stderr.write(`${printable(message)}\n`);
}

export function printWarning(message: string): void {
  process.stderr.write(`${paint("yellow", "Warning:", process.stderr)} ${printable(message)}\n`);
}

/** Set DECANT_DEBUG to see where an error came from. */
export function printError(error: unknown): void {
  const detail = process.env.DECANT_DEBUG && error instanceof Error ? (error.stack ?? "") : messageOf(error);
  process.stderr.write(`${paint("red", "Error:", process.stderr)} ${printable(detail)}\n`);
  if (error instanceof DecantError && error.nextStep) printNotice(error.nextStep);
}

/** `1 row`, `16,151 rows`. */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** Rows under a header, in aligned columns. Numbers go to the right. */
export function formatTable(header: string[], rows: Value[][]): string {
  const cell = (value: Value | undefined): string =>
    printable(String(value ?? "NULL"))
      .replaceAll("\n", "\\n")
      .replaceAll("\t", "\\t");
  const columns = header.map((title, index) => {
    const cells = rows.map((row) => cell(row[index]));
    const width = cells.reduce((most, each) => Math.max(most, each.length), cell(title).length);
    const isNumeric = cells.some(Boolean) && cells.every((each) => /^([-+]?[\d,]*\.?\d*|NULL)$/.test(each));
    return [cell(title), "─".repeat(width), ...cells].map((each) =>
      isNumeric ? each.padStart(width) : each.padEnd(width),
    );
  });
  const line = (index: number): string =>
    columns
      .map((column) => column[index])
      .join("  ")
      .trimEnd();
  return Array.from({ length: rows.length + 2 }, (_, index) => line(index)).join("\n");
}

/** Text as one word of a command that the user can paste. */
export function shellWord(text: string): string {
  return /^[\w./:@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}
