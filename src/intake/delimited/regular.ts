import type { DelimitedScan } from "../../engines/scan";
import type { Direct, TextFile } from "../reader";
import { fieldName } from "../staging";
import { isPlainData, isStrandedData, suspectPrefix } from "../table/sorter";
import { readText } from "../text/decode";
import { hasLineEnd, withoutLineEnd } from "../text/lines";
import { cleanText } from "../cells";
import type { Dialect } from "./dialect";
import { splitFields } from "./records";

/** In characters. Engines have limits of their own, which this stays well below. */
const LONGEST_LINE = 200_000;

/**
 * A scan of the file, if its first lines are regular: one record to a line, every field in place, one kind of
 * line end, and quotes only as RFC 4180 has them. Any engine reads such a file as the converter would.
 */
export function directScan(file: TextFile, dialect: Dialect): Direct | undefined {
  const { delimiter, layout, lines, sample } = dialect;
  const { encoding, path } = file;
  if (encoding !== "utf-8" && encoding !== "utf-16le") return undefined;
  if (layout.nested.length > 0 || layout.usualWidth < 2 || !/[\t!-~]/.test(delimiter)) return undefined;

  const skipLines = layout.header.line;
  const [above, below] = [lines.slice(0, skipLines), lines.slice(skipLines)];
  const newline = above[0]?.endsWith("\r\n") ? "\r\n" : "\n";
  const titles = sample.slice(0, skipLines - 1);
  // Engines differ over skipping blank lines and quoted line breaks.
  const canSkip = (line: string): boolean => line === withoutLineEnd(line) + newline && line.trim() !== "";
  if (below.length === 0 || !above.every(canSkip)) return undefined;
  if (titles.some(({ text, cells }) => text.includes('"') || isStrandedData(cells, layout))) return undefined;

  const grammar = new LineGrammar(dialect, newline);
  if (layout.header.text.includes('"') && !grammar.isWellFormed(layout.header.text)) return undefined;
  const opening = below.join("");
  if (grammar.count(hasLineEnd(opening) ? opening : opening + newline) === undefined) return undefined;

  const characters = file.size / (encoding === "utf-8" ? 1 : 2);
  const scan: DelimitedScan = {
    ...{ format: "delimited", path, encoding, delimiter, newline, quoted: true, skipLines },
    columns: Array.from({ length: layout.usualWidth }, (_, field) => fieldName(field)),
    estimatedLines: Math.round((characters / opening.length) * below.length),
  };
  const check = (): Promise<number | undefined> => countRows(file, grammar, above.join("").length);
  return { scan, check, bindings: layout.bindings, warnings: layout.warnings, rowsSkipped: skipLines - 1 };
}

async function countRows(file: TextFile, grammar: LineGrammar, skip: number): Promise<number | undefined> {
  let rows = 0;
  let carried = "";
  for await (const piece of readText(file.path, file.encoding, file.signal)) {
    const start = Math.min(skip, piece.length);
    skip -= start;
    const [first, last] = [piece.indexOf("\n", start) + 1, piece.lastIndexOf("\n") + 1];
    if (first > 0) {
      // The line that straddles two pieces is joined alone, as joining whole pieces would copy the file.
      rows += grammar.count(carried + piece.slice(start, first)) ?? NaN;
      rows += grammar.count(piece, first, last) ?? NaN;
      carried = piece.slice(last);
    } else carried += piece.slice(start);
    if (Number.isNaN(rows) || carried.length > LONGEST_LINE) return undefined;
  }
  if (carried) rows += grammar.count(carried + grammar.newline) ?? NaN;
  return Number.isNaN(rows) ? undefined : rows;
}

/** Regular expressions compile to machine code, which makes them the quickest look that Node has at every byte. */
class LineGrammar {
  /** Passes most lines whole: Latin text, and a first field that cannot be furniture. */
  private readonly plain: RegExp;
  private readonly suspect: RegExp;
  private readonly wellFormed: RegExp;

  constructor(
    private readonly dialect: Dialect,
    readonly newline: string,
  ) {
    const { layout } = dialect;
    const delimiter = `\\x${dialect.delimiter.charCodeAt(0).toString(16).padStart(2, "0")}`;
    const field = (banned: string): string =>
      `(?:[^${delimiter}"${banned}]*|"[^"${banned}]*(?:""[^"${banned}]*)*")`;
    const fields = Array.from({ length: layout.usualWidth }, (_, index) =>
      index >= layout.width || layout.gaps.includes(index) ? "" : field(String.raw`\0\r\n\u0300-\uffff`),
    );
    const start = String.raw`[${delimiter}"\t \xa0\x1a\v\f*=-]*`;
    const end = newline === "\n" ? "\\n" : "\\r\\n";
    this.plain = new RegExp(
      `(?!${start}(?:[\\r\\n]|${suspectPrefix(layout)}))${fields.join(delimiter)}${end}`,
      "iy",
    );
    this.suspect = new RegExp(`^[\\s${delimiter}"*=-]*(?:$|\\x1a|${suspectPrefix(layout)})`, "i");
    this.wellFormed = new RegExp(`^${field("\\r\\n")}(?:${delimiter}${field("\\r\\n")})*$`);
  }

  isWellFormed(line: string): boolean {
    return this.wellFormed.test(line);
  }

  /** How many lines there are between two line ends, or nothing if one of them is irregular. */
  count(text: string, from = 0, to = text.length): number | undefined {
    const { plain } = this;
    let lines = 0;
    for (let at = from; at < to; lines++) {
      plain.lastIndex = at;
      if (plain.test(text)) at = plain.lastIndex;
      else {
        const end = text.indexOf(this.newline, at);
        if (end < 0 || !this.passesCloserLook(text.slice(at, end))) return undefined;
        at = end + this.newline.length;
      }
    }
    return lines;
  }

  private passesCloserLook(line: string): boolean {
    const { delimiter, layout } = this.dialect;
    if (!this.isWellFormed(line) || cleanText(line) !== line) return false;
    const { cells } = splitFields(line, delimiter);
    if (cells.length !== layout.usualWidth || !layout.fits(cells)) return false;
    return !this.suspect.test(line) || isPlainData(cells, layout);
  }
}
