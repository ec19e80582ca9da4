import { MAX_RECORD_LENGTH } from "../limits";
import type { TableRow } from "../table/header";
import { withoutEndOfFile, withoutLineEnd } from "../text/lines";
import { splitFields, type Fields } from "./fields";

/** A row, or a line whose quote never closes. The cells of such a line take the quote for an ordinary character. */
export interface DelimitedRecord extends TableRow {
  unclosed?: boolean;
  /** How many lines it spans, if more than one. */
  lines?: number;
}

/**
 * Says whether a quote that closes on a later line really encloses the lines between. Two stray quotes
 * look just the same, and would swallow every row between them.
 */
export type SpanJudge = (record: DelimitedRecord, spanned: string[]) => boolean;

export interface SplitterOptions {
  judge?: SpanJudge;
  /** Whether cells make a row. It chooses between the two readings of \". */
  fits?: (cells: string[]) => boolean;
  escapes?: boolean;
}

const bare = (line: string): string => withoutEndOfFile(withoutLineEnd(line));

/** Splits lines into records as RFC 4180 has it, and recovers from the ways in which real files depart from it. */
export class RecordSplitter {
  /** The number of the next line to become part of a record. */
  line = 1;
  private pending: string[] = [];
  private pendingLength = 0;
  /** Whether the first pending line ends inside quotes, which only another quote can change. */
  isWaiting = false;
  /** Whether \" stands for a quote, as the latest record that could tell has shown. In "C:\" it does not. */
  escapes: boolean;
  private readonly judge: SpanJudge;
  private readonly fits: (cells: string[]) => boolean;

  constructor(
    private readonly delimiter: string,
    { judge = () => true, fits = () => true, escapes = false }: SplitterOptions = {},
  ) {
    [this.judge, this.fits, this.escapes] = [judge, fits, escapes];
  }

  /** Takes lines, each with its line end, and returns the records that they complete. */
  push(lines: string[], last = false): DelimitedRecord[] {
    for (const line of lines) {
      this.pending.push(line);
      this.pendingLength += line.length;
    }
    const canWait = !last && this.pendingLength <= MAX_RECORD_LENGTH;
    if (this.isWaiting && canWait && !lines.some((line) => line.includes('"'))) return [];

    const records: DelimitedRecord[] = [];
    let next = 0;
    while (next < this.pending.length) {
      const record = this.recordAt(next, last);
      if (!record) break;
      records.push(record);
      next += record.lines ?? 1;
      this.line += record.lines ?? 1;
    }
    this.pending = this.pending.slice(next);
    this.pendingLength = this.pending.reduce((sum, line) => sum + line.length, 0);
    this.isWaiting = this.pending.length > 0;
    return records;
  }

  /** Nothing, if the record may go on in lines yet to come. */
  private recordAt(index: number, last: boolean): DelimitedRecord | undefined {
    const { line, pending, delimiter } = this;
    const text = bare(pending[index]!);
    if (!text.includes('"')) return { line, text, cells: text.split(delimiter) };
    const usual = splitFields(text, delimiter, this.escapes);
    const isWhole = ({ open, loose, cells }: Fields): boolean =>
      !open && loose === undefined && this.fits(cells);
    const other =
      text.includes('\\"') && !isWhole(usual) ? splitFields(text, delimiter, !this.escapes) : undefined;
    if (other && (isWhole(other) || (!other.open && this.fits(other.cells) && !this.fits(usual.cells)))) {
      this.escapes = !this.escapes;
      return { line, text, cells: other.cells };
    }

    if (usual.open) {
      const spanning = this.spanAt(index, last, this.escapes);
      if (spanning !== "none") return spanning;
    }
    if (other?.open || (usual.open && !other)) {
      const spanning = this.spanAt(index, last, !this.escapes);
      if (spanning && spanning !== "none") this.escapes = !this.escapes;
      if (spanning !== "none") return spanning;
    }
    return usual.open
      ? { line, text, cells: usual.cells, unclosed: true }
      : { line, text, cells: usual.cells };
  }

  /** The record of a line that ends inside quotes. Nothing, if it may go on in lines yet to come. */
  private spanAt(index: number, last: boolean, escapes: boolean): DelimitedRecord | "none" | undefined {
    const { line, pending, delimiter } = this;
    let joined = pending[index]!;
    for (let end = index + 1; joined.length <= MAX_RECORD_LENGTH; end++) {
      if (end === pending.length) return last ? "none" : undefined;
      joined += pending[end]!;
      if (!pending[end]!.includes('"')) continue;
      // Each line is tried as the rest of a quoted field, so that a long record is not split over and over.
      const rest = splitFields(`"${bare(pending[end]!)}`, delimiter, escapes);
      if (rest.loose === 0) break;
      if (rest.open) continue;
      const text = bare(joined);
      const record = {
        line,
        text,
        cells: splitFields(text, delimiter, escapes).cells,
        lines: end - index + 1,
      };
      return this.judge(record, pending.slice(index, end + 1)) ? record : "none";
    }
    return "none";
  }
}
