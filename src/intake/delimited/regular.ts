import { closeSync, openSync, readSync } from "node:fs";
import type { DelimitedScan } from "../../engines/scan";
import { WORTH_BATCHES } from "../batches";
import type { Direct, TextFile } from "../reader";
import { fieldName } from "../staging";
import { isStrandedData } from "../table/sorter";
import { readText } from "../text/decode";
import { hasLineEnd, withoutLineEnd } from "../text/lines";
import type { Dialect } from "./dialect";
import { LONGEST_LINE, type LineGrammar } from "./grammar";

const TAIL_BYTES = 2 ** 14;

/** A scan of a copy of regular lines. */
export function scanOf(
  path: string,
  { delimiter, layout }: Dialect,
  { newline }: LineGrammar,
): DelimitedScan {
  const columns = Array.from({ length: layout.usualWidth }, (_, field) => fieldName(field));
  return {
    format: "delimited",
    path,
    encoding: "utf-8",
    delimiter,
    newline,
    quoted: true,
    skipLines: 0,
    columns,
  };
}

/**
 * A scan of the file, if its first and last lines are regular: one record to a line, every field in place, one kind of
 * line end, and quotes only as RFC 4180 has them. Any engine reads such a file as the converter would.
 */
export function directScan(file: TextFile, dialect: Dialect, grammar: LineGrammar): Direct | undefined {
  const { layout, lines, sample } = dialect;
  const { newline } = grammar;
  const { encoding, path } = file;
  if (encoding !== "utf-8" && encoding !== "utf-16le") return undefined;
  if (dialect.escapes) return undefined;

  const skipLines = layout.header.line;
  const [above, below] = [lines.slice(0, skipLines), lines.slice(skipLines)];
  const titles = sample.slice(0, skipLines - 1);
  // Engines differ over skipping blank lines and quoted line breaks.
  const canSkip = (line: string): boolean => line === withoutLineEnd(line) + newline && line.trim() !== "";
  if (below.length === 0 || !above.every(canSkip)) return undefined;
  if (titles.some(({ text, cells }) => text.includes('"') || isStrandedData(cells, layout))) return undefined;

  if (layout.header.text.includes('"') && !grammar.isWellFormed(layout.header.text)) return undefined;
  const opening = below.join("");
  const isRegular = (text: string): boolean =>
    grammar.count(hasLineEnd(text) ? text : text + newline) !== undefined;
  if (!isRegular(opening)) return undefined;
  // A footer is the commonest fault, and would otherwise show only when all the rest had been written.
  if (file.size >= WORTH_BATCHES && !isRegular(lastLines(file) || opening)) return undefined;

  const scan: DelimitedScan = { ...scanOf(path, dialect, grammar), encoding, skipLines };
  const check: Direct["check"] = async () => {
    const rows = await countRows(file, grammar, above.join("").length);
    return rows === undefined ? undefined : { rows };
  };
  const { bindings, warnings } = layout;
  return { part: { scan, line: "source_row" }, check, bindings, warnings, rowsSkipped: skipLines - 1 };
}

/** The whole lines at the end of a file of UTF-8 or UTF-16 LE. */
function lastLines({ path, size, encoding }: TextFile): string {
  const bytes = Buffer.alloc(TAIL_BYTES);
  const descriptor = openSync(path, "r");
  try {
    const length = readSync(descriptor, bytes, 0, TAIL_BYTES, Math.max(0, size - TAIL_BYTES));
    const text = bytes.toString(encoding === "utf-8" ? "utf8" : "utf16le", 0, length);
    return text.includes("\n") ? text.slice(text.indexOf("\n") + 1) : "";
  } finally {
    closeSync(descriptor);
  }
}

/** Counts the lines after `skip` characters, if all are regular. */
async function countRows(file: TextFile, grammar: LineGrammar, skip: number): Promise<number | undefined> {
  let rows = 0;
  const accept = (lines: string): boolean => {
    const count = grammar.count(lines);
    rows += count ?? 0;
    return count !== undefined;
  };

  let carried = "";
  for await (const whole of readText(file.path, file.encoding, file.signal)) {
    const piece = whole.slice(skip);
    skip = Math.max(0, skip - whole.length);
    // The line that straddles two pieces is joined alone, as joining whole pieces would copy the file.
    const [first, last] = [piece.indexOf("\n") + 1, piece.lastIndexOf("\n") + 1];
    if (first > 0 && !(accept(carried + piece.slice(0, first)) && accept(piece.slice(first, last))))
      return undefined;
    carried = first > 0 ? piece.slice(last) : carried + piece;
    if (carried.length > LONGEST_LINE) return undefined;
  }
  return !carried || accept(carried + grammar.newline) ? rows : undefined;
}
