import { cleanText } from "../cells";
import { isPlainData, suspectPrefix } from "../table/sorter";
import { mayLackLabel, TOTAL_SUFFIX, totalsLikeness } from "../table/totals";
import { lineAt, withoutLineEnd } from "../text/lines";
import type { Dialect } from "./dialect";
import { splitFields, withoutNulls } from "./fields";

/** In characters. Engines have limits of their own, which this stays well below. */
export const LONGEST_LINE = 200_000;

/** Nothing, if no engine could read the file's lines as the converter does. */
export function grammarOf(dialect: Dialect): LineGrammar | undefined {
  const { delimiter, layout, lines } = dialect;
  if (layout.nested.length > 0 || layout.usualWidth < 2 || !/[\t!-~]/.test(delimiter)) return undefined;
  return new LineGrammar(dialect, lines[0]?.endsWith("\r\n") ? "\r\n" : "\n");
}

/**
 * Says whether lines are regular. Regular expressions compile to machine code, which makes them the quickest
 * look that Node has at every byte.
 */
export class LineGrammar {
  /** Passes most lines whole: Latin text, and a first field that cannot be furniture. */
  private readonly plain: RegExp;
  private readonly suspect: RegExp;
  private readonly wellFormed: RegExp;
  /** The lines above the header, which a paged report repeats. */
  private readonly titles: string[];

  constructor(
    private readonly dialect: Dialect,
    readonly newline: "\n" | "\r\n",
  ) {
    const { layout } = dialect;
    const delimiter = `\\x${dialect.delimiter.charCodeAt(0).toString(16).padStart(2, "0")}`;
    const field = (banned: string): string =>
      `(?:[^${delimiter}"${banned}]*|"[^"${banned}]*(?:""[^"${banned}]*)*")`;
    const fields = Array.from({ length: layout.usualWidth }, (_, index) =>
      index >= layout.width || layout.gaps.includes(index) ? "" : field(String.raw`\0\r\n\x1a\u0300-\uffff`),
    );
    for (const index of layout.descriptive) fields[index] += `(?<!${TOTAL_SUFFIX}"?)`;
    const undescribed = fields
      .slice(0, (layout.descriptive.at(-1) ?? 0) + 1)
      .map((any, index) => (layout.descriptive.includes(index) ? String.raw`(?:[ \xa0"-]|\\N)*` : any));
    const unlabelled = mayLackLabel(layout) ? `${undescribed.join(delimiter)}[${delimiter}\\r\\n]|` : "";
    this.titles = dialect.sample
      .filter(({ line, cells }) => line < layout.header.line && cells.length === layout.usualWidth)
      .map(({ text }) => text);
    const titles = this.titles.map((text) => `${text.slice(0, 40).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}|`);
    const start = String.raw`(?:[${delimiter}"\t \xa0\v\f*=-]|\\N)*`;
    const end = newline === "\n" ? "\\n" : "\\r\\n";
    this.plain = new RegExp(
      `(?!${titles.join("")}${unlabelled}${start}(?:[\\r\\n]|${suspectPrefix(layout)}))${fields.join(delimiter)}${end}`,
      "iy",
    );
    this.suspect = new RegExp(`^(?:[\\s${delimiter}"*=-]|\\\\N)*(?:$|${suspectPrefix(layout)})`, "i");
    this.wellFormed = new RegExp(`^${field("\\r\\n")}(?:${delimiter}${field("\\r\\n")})*$`);
  }

  isWellFormed(line: string): boolean {
    return this.wellFormed.test(line);
  }

  /** How many whole lines there are, or nothing if one of them is irregular. */
  count(text: string): number | undefined {
    const { end, lines } = this.run(text, 0);
    return end === text.length ? lines : undefined;
  }

  /** The regular lines that follow a place: how many, and where they end. */
  run(text: string, start: number): { end: number; lines: number } {
    const { plain } = this;
    let [at, lines] = [start, 0];
    for (; at < text.length; lines++) {
      plain.lastIndex = at;
      if (plain.test(text)) at = plain.lastIndex;
      else {
        const line = lineAt(text, at);
        const bare = withoutLineEnd(line);
        if (line !== bare + this.newline || !this.passesCloserLook(bare)) break;
        at += line.length;
      }
    }
    return { end: at, lines };
  }

  private passesCloserLook(line: string): boolean {
    const { delimiter, layout } = this.dialect;
    if (!this.isWellFormed(line) || cleanText(line) !== line) return false;
    if (line.includes("\x1a") || this.titles.includes(line)) return false;
    const cells = withoutNulls(splitFields(line, delimiter).cells);
    if (cells.length !== layout.usualWidth || !layout.fits(cells)) return false;
    return this.suspect.test(line) ? isPlainData(cells, layout) : !totalsLikeness(cells, layout);
  }
}
