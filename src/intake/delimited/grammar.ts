import { cleanText } from "../cells";
import { isPlainData, suspectPrefix } from "../table/sorter";
import type { Dialect } from "./dialect";
import { splitFields } from "./records";

/**
 * Says whether lines are regular. Regular expressions compile to machine code, which makes them the quickest
 * look that Node has at every byte.
 */
export class LineGrammar {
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

  /** How many whole lines there are, or nothing if one of them is irregular. */
  count(text: string): number | undefined {
    const { plain } = this;
    let lines = 0;
    for (let at = 0; at < text.length; lines++) {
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
