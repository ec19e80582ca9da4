import { MAX_RECORD_LENGTH } from "../limits";
import type { TableRow } from "../table/header";
import { withoutLineEnd } from "../text/lines";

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

/** Splits lines into records as RFC 4180 has it, and recovers from the ways in which real files depart from it. */
export class RecordSplitter {
  /** The number of the next line to become part of a record. */
  line = 1;
  private pending: string[] = [];
  private pendingLength = 0;
  /** Whether the first pending line ends inside quotes, which only another quote can change. */
  private isWaiting = false;

  constructor(
    private readonly delimiter: string,
    private readonly judge: SpanJudge = () => true,
  ) {}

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
    const text = withoutLineEnd(pending[index]!);
    if (!text.includes('"')) return { line, text, cells: text.split(delimiter) };
    const alone = splitFields(text, delimiter);
    if (!alone.open) return { line, text, cells: alone.cells };

    let joined = pending[index]!;
    for (let end = index + 1; joined.length <= MAX_RECORD_LENGTH; end++) {
      if (end === pending.length) {
        if (last) break;
        return undefined;
      }
      joined += pending[end]!;
      if (!pending[end]!.includes('"')) continue;
      // Each line is tried as the rest of a quoted field, so that a long record is not split over and over.
      const rest = splitFields(`"${withoutLineEnd(pending[end]!)}`, delimiter);
      if (rest.firstIsLoose) break;
      if (rest.open) continue;
      const whole = withoutLineEnd(joined);
      const record = {
        line,
        text: whole,
        cells: splitFields(whole, delimiter).cells,
        lines: end - index + 1,
      };
      if (this.judge(record, pending.slice(index, end + 1))) return record;
      break;
    }
    return { line, text, cells: alone.cells, unclosed: true };
  }
}

interface Fields {
  cells: string[];
  /** A quote opened a field and was not closed. */
  open: boolean;
  /** The first field opened with a quote, but went on after the closing one. */
  firstIsLoose: boolean;
}

/** A quote counts only at the start of a field. Spaces may stand between it and the delimiter. */
export function splitFields(text: string, delimiter: string): Fields {
  const fields: Fields = { cells: [], open: false, firstIsLoose: false };
  const pastPadding = (from: number): number => {
    while ((text[from] === " " || text[from] === "\ufeff") && text[from] !== delimiter) from++;
    return from;
  };
  const endsField = (at: number): boolean => at === text.length || text[at] === delimiter;

  for (let start = 0; start <= text.length;) {
    const opening = pastPadding(start);
    if (text[opening] === '"' && !fields.open) {
      const close = closingQuote(text, opening);
      const isClosed = (at: number): boolean => at >= 0 && endsField(pastPadding(at + 1));
      // Some databases write \" for a quote. That is tried only where the standard reading fails.
      const end =
        isClosed(close) || text[close - 1] !== "\\" ? close : closingAfterBackslashes(text, opening);
      if (isClosed(end)) {
        const body = text.slice(opening + 1, end);
        fields.cells.push(end === close ? body.replaceAll('""', '"') : body.replace(/\\(["\\])/g, "$1"));
        start = pastPadding(end + 1) + 1;
        continue;
      }
      if (close < 0) fields.open = true;
      else if (start === 0) fields.firstIsLoose = true;
    }
    const found = text.indexOf(delimiter, start);
    const end = found < 0 ? text.length : found;
    fields.cells.push(unguarded(text.slice(start, end)));
    start = end + 1;
  }
  return fields;
}

function closingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}

function closingAfterBackslashes(text: string, opening: number): number {
  for (let at = opening + 1; at < text.length; at += text[at] === "\\" ? 2 : 1) {
    if (text[at] === '"') return at;
  }
  return -1;
}

/** Exports write ="00123" to stop a spreadsheet from dropping the zeros. */
function unguarded(cell: string): string {
  return /^="[^"]*"$/.test(cell) ? cell.slice(2, -1) : cell;
}
