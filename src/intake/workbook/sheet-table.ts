import { isNumeric } from "../cells";
import type { Contract } from "../contract";
import { FileFault } from "../fault";
import { listed } from "../headers";
import type { Findings } from "../reader";
import { isBlank, requireHeader, type TableRow } from "../table/header";
import { Layout } from "../table/layout";
import { RowSorter, type RowSink } from "../table/sorter";
import { totalsLikeness } from "../table/totals";
import { lengthOf, type Cell } from "./book";
import { cellText, tableRow } from "./cell-text";
import type { Candidate } from "./choose";
import type { DecimalMarks } from "./marks";
import type { SheetRow, SheetRows } from "./rows";

const RECALCULATE = "Open it in a spreadsheet, recalculate it and save it.";

/** What is worth a word about cells that became data. */
const NOTES = {
  error: (cells: string) => `has errors such as #N/A, read as empty, in ${cells}.`,
  uncalculated: (cells: string) =>
    `has formulas with no saved result, read as empty, in ${cells}. ${RECALCULATE}`,
  doubtful: (cells: string) =>
    `has formulas whose saved result is 0, and which may never have been calculated, in ${cells}. To be sure, recalculate it in a spreadsheet and save it.`,
  repeated: (cells: string) =>
    `has numbers in merged cells, repeated in ${cells}. If one is a total for its rows, a sum counts it more than once.`,
};
type Note = keyof typeof NOTES;

/** The table on one sheet. */
export class SheetTable {
  readonly layout: Layout;
  private readonly rows: SheetRows;
  private readonly notes = new Map<Note, { first: string[]; count: number }>();

  /** @param isCalculated What the workbook says of its formulas. */
  constructor(
    { rows, head, guess }: Candidate,
    contract: Contract,
    private readonly marks: DecimalMarks,
    private readonly isCalculated?: boolean,
  ) {
    this.rows = rows;
    rows.checkSize();
    const header = requireHeader(head, guess, contract);
    // A column with no header counts if any row fills it, so the first such row is sample enough.
    const unseen = new Set(header.cells.flatMap((cell, field) => (isBlank(cell) ? field : [])));
    const sample: TableRow[] = [];
    for (const row of unseen.size > 0 ? rows.rows() : []) {
      const found =
        row.line > header.line ? [...unseen].filter((field) => !isBlank(cellText(row.cells[field]))) : [];
      for (const field of found) unseen.delete(field);
      if (found.length > 0) sample.push(tableRow(row));
    }
    this.layout = new Layout(header, sample, contract, true);
    for (const { line, cells } of rows.rows()) {
      if (line > header.line) cells.forEach((cell, field) => marks.observe(cell, this.layout.columns[field]));
    }
  }

  sort(sink: RowSink): Findings {
    const { rows, layout } = this;
    /** What to do if the row turns out to be data. A title or a total may hold what it likes. */
    let pending: (() => void)[] = [];
    const add: RowSink["data"]["add"] = (line, cells) => {
      for (const step of pending) step();
      sink.data.add(line, cells);
    };
    const sorter = new RowSorter(layout, { data: { add }, reject: sink.reject });
    for (const row of rows.rows()) {
      const { line } = row;
      pending = [];
      const cells = line > layout.header.line ? this.texts(row, pending) : tableRow(row).cells;
      const text = cells.join("\t");
      // A row of nothing but formulas without results only looks blank.
      if (cells.every(isBlank)) for (const step of pending) step();
      if (!sorter.add({ line, cells, text })) sink.reject(line, "wrong_field_count", text);
    }
    const findings = sorter.findings();
    const notes = Object.entries(NOTES).flatMap(([kind, words]) => {
      const note = this.notes.get(kind as Note);
      return note ? words(listed(note.first, note.count)) : [];
    });
    const emptyRows = (rows.lines.at(-1) ?? 0) - rows.lines.length;
    return {
      ...findings,
      rowsSkipped: findings.rowsSkipped + emptyRows,
      warnings: [...notes, ...findings.warnings],
    };
  }

  private texts(row: SheetRow, pending: (() => void)[]): string[] {
    const { line, crossings } = row;
    const { layout } = this;
    const texts = row.cells.map((cell, field) => this.text(cell, line, field, pending));
    if (crossings.length === 0) return texts;
    // Filled in, a subtotal beside its group's merged name would pass for data.
    const filled = texts.filter((text) => !isBlank(text)).length;
    if (filled === 0 || totalsLikeness(texts, layout) === "certain") return texts;
    const asHeader = tableRow(row).cells;
    if (layout.isHeaderRow(asHeader) || layout.orderOf(asHeader)) return asHeader;

    for (const { cell, first, last, isContinued } of crossings) {
      const isBanner = filled === 1 && !isContinued;
      const own = layout.columns[first];
      for (let field = isContinued ? first : first + 1; field <= last && !isBanner; field++) {
        const column = layout.columns[field];
        // Across, a value reaches the columns that could hold it. Forms also merge cells only to widen them.
        if (field > first && (!column || (own && own.type !== column.type))) continue;
        texts[field] = this.text(cell, line, field, pending);
        if (field > first) this.rows.grid.allowance.spend(0, lengthOf(cell));
        if (isNumeric(column) && (isContinued || own)) pending.push(() => this.note("repeated", line, field));
      }
    }
    return texts;
  }

  private text(cell: Cell | undefined, line: number, field: number, pending: (() => void)[]): string {
    const column = this.layout.columns[field];
    if (typeof cell === "string") {
      const settled = this.marks.settled(cell, column);
      if (settled !== undefined) return settled;
      pending.push(() => {
        throw this.marks.doubt(cell, this.rows.address(line, field));
      });
    } else if (typeof cell === "object") {
      const { kind } = cell;
      if (kind === "error" || kind === "uncalculated") pending.push(() => this.note(kind, line, field));
      if (kind === "zero" && !this.trusts(cell.cell, line, field, pending)) return "";
    }
    return cellText(cell, column);
  }

  /** A program that cannot calculate saves 0 for each formula, and most such programs ask for a recalculation. */
  private trusts(result: Cell, line: number, field: number, pending: (() => void)[]): boolean {
    const { calculated } = this.rows.grid;
    if (this.isCalculated ?? calculated.size > 0) return true;
    if (result === "") {
      if (!calculated.has(this.rows.columns[field]!))
        pending.push(() => this.note("uncalculated", line, field));
      return false;
    }
    if (this.isCalculated === undefined || calculated.has(this.rows.columns[field]!)) {
      pending.push(() => this.note("doubtful", line, field));
      return true;
    }
    pending.push(() => {
      if (!this.layout.columns[field]) return this.note("uncalculated", line, field);
      throw new FileFault(
        `has a formula in ${this.rows.address(line, field)} that was never calculated: its saved result is only a placeholder, 0.`,
        RECALCULATE,
      );
    });
    return false;
  }

  private note(kind: Note, line: number, field: number): void {
    const note = this.notes.get(kind) ?? { first: [], count: 0 };
    if (note.count++ < 5) note.first.push(this.rows.address(line, field));
    this.notes.set(kind, note);
  }
}
