import { truncated } from "../fault";
import type { Findings, TextFile } from "../reader";
import type { Staging } from "../staging";
import { Lines, RowSorter } from "../table/sorter";
import { hasLineEnd, withoutLineEnd } from "../text/lines";
import type { Dialect } from "./dialect";
import { splitFields, withoutNulls } from "./fields";
import { isFooter, RaggedRows } from "./ragged";
import { RecordSplitter, type DelimitedRecord, type SpanJudge } from "./records";

/** Takes a delimited file's lines apart, and stages each record as a row or as malformed. */
export class LineConverter {
  private readonly splitter: RecordSplitter;
  private readonly sorter: RowSorter;
  private readonly ragged: RaggedRows;
  private readonly doubtful = new Lines();
  private latest?: { record: DelimitedRecord; fate: "placed" | "mended" | "rejected" };
  private endsCleanly = true;

  constructor(
    { contract }: TextFile,
    private readonly dialect: Dialect,
    private readonly staging: Staging,
  ) {
    const { delimiter, layout, escapes } = dialect;
    const fits = (cells: string[]): boolean => layout.fits(cells);
    this.splitter = new RecordSplitter(delimiter, { judge: this.judge, fits, escapes });
    this.sorter = new RowSorter(layout, staging);
    this.ragged = new RaggedRows(contract, layout, delimiter);
  }

  /** The number of the first line that is not yet part of a record. */
  get line(): number {
    return this.splitter.line;
  }

  /** Whether a regular line, if one came next, would be a row with each cell as an engine reads it. */
  get isAtRest(): boolean {
    const { splitter } = this;
    return (
      this.line > this.dialect.layout.header.line &&
      !splitter.isWaiting &&
      !splitter.escapes &&
      !this.ragged.order
    );
  }

  /** Takes lines, each with its line end. */
  push(lines: string[]): void {
    for (const record of this.splitter.push(lines)) this.sort(record);
    const last = lines.at(-1) ?? "\n";
    this.endsCleanly = hasLineEnd(last) || last.endsWith("\x1a");
  }

  /** Counts lines that the engine will read. */
  pass(lines: number): void {
    this.splitter.line += lines;
  }

  finish(): Findings {
    for (const record of this.splitter.push([], true)) this.sort(record);
    const cutShort = this.checkEnd();
    const findings = this.sorter.findings();
    const swallowed = this.doubtful.warning(
      (lines) =>
        `has quotes at ${lines} that enclose lines shaped like rows. They were read as one value: check them.`,
    );
    return { ...findings, warnings: [...findings.warnings, ...swallowed, ...cutShort] };
  }

  private sort(record: DelimitedRecord): void {
    const { line, text, unclosed } = record;
    const { layout } = this.dialect;
    const isBroken = unclosed && line > layout.header.line;
    const fate = isBroken ? "rejected" : this.place({ ...record, cells: withoutNulls(record.cells) });
    if (fate === "rejected")
      this.staging.reject(line, isBroken ? "unclosed_quote" : "wrong_field_count", text);
    this.latest = { record, fate };
  }

  private place(record: DelimitedRecord): "placed" | "mended" | "rejected" {
    const { sorter, ragged, staging } = this;
    const before = staging.data.rows;
    if (sorter.add(record)) {
      const order = staging.data.rows === before && this.dialect.layout.orderOf(record.cells);
      if (order) ragged.order = order.every((field, index) => field === index) ? undefined : order;
      return "placed";
    }
    const cells = ragged.mended(record);
    return cells && sorter.add({ ...record, cells }) ? "mended" : "rejected";
  }

  /** Throws if a last line with no line end shows that the file is truncated. Warns if it may be. */
  private checkEnd(): string[] {
    if (this.endsCleanly || !this.latest) return [];
    const { record, fate } = this.latest;
    const { width } = this.dialect.layout;
    if (record.text.endsWith("\0".repeat(256))) throw truncated("it ends in zero bytes");
    const isShort = record.cells.length < width && !isFooter(record);
    const where = record.unclosed ? "inside quotes" : `after ${record.cells.length} of ${width} fields`;
    const evidence = `its last line, ${record.line}, stops ${where}`;
    if (fate === "rejected" && (record.unclosed || isShort)) throw truncated(evidence);
    return fate === "mended" && isShort
      ? [`may be truncated: ${evidence}, with no line end. It was padded.`]
      : [];
  }

  private readonly judge: SpanJudge = ({ line, cells, lines = 1 }, spanned) => {
    const { delimiter, layout } = this.dialect;
    if (line <= layout.header.line) return line === layout.header.line || line + lines <= layout.header.line;
    if (!layout.fits(cells) && !this.ragged.mended({ line, cells, text: "" })) return false;
    const alone = (text = ""): string[] => splitFields(withoutLineEnd(text), delimiter).cells;
    // One end proves nothing: it is a whole row whenever the value is in the first or last column.
    const ends = [alone(spanned[0]), alone(spanned.at(-1))];
    const middle = spanned.filter((text) => !text.includes('"')).map(alone);
    const isRow = (each: string[]): boolean => layout.resemblesData(each) === true;
    const fits = (each: string[]): boolean => layout.width > 1 && layout.fits(each);
    if (ends.every(isRow) || middle.some(isRow)) return false;
    if (ends.every(fits) || middle.some((each) => fits(each) && layout.resemblesData(each) === undefined))
      this.doubtful.add(line);
    return true;
  };
}
