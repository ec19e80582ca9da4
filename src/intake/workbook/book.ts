// What every kind of workbook is read into.
import { FileFault } from "../fault";
import { figure, MAX_RECORD_LENGTH, MAX_SHEET_ROW, MAX_WORKBOOK_CELLS, MAX_WORKBOOK_TEXT } from "../limits";

/** Text, a plain number, or something that the sheet shows in a way of its own. */
export type Cell = string | number | Shown;

export type Shown =
  | { kind: "date" | "timestamp" | "time" | "boolean"; text: string }
  /** A whole number with more digits than a double holds. */
  | { kind: "digits"; text: string }
  /** A number that its format pads or punctuates, such as 00123-000. */
  | { kind: "code"; text: string; value: number }
  | { kind: "percent"; value: number }
  | { kind: "error" | "uncalculated" }
  /** A formula whose saved result is 0 or empty text, which is also what programs save that cannot calculate. */
  | { kind: "zero"; cell: Cell };

export interface Book {
  /** Charts and dialogs too, so that a sheet's position is that of its tab. */
  sheets: Sheet[];
  /** Whether the formulas were calculated before saving. Nothing, if the file does not say. */
  isCalculated?: boolean;
  warnings?: string[];
}

export interface Sheet {
  name: string;
  kind: "visible" | "hidden" | "chart";
  read(): Promise<Grid>;
}

/** Rows count from 1, and columns from 0. Both ends are included. */
export interface Range {
  top: number;
  left: number;
  bottom: number;
  right: number;
}

export const SAVE_AS_CSV = "Save the sheet as CSV.";

export function unreadable(cause: string): FileFault {
  return new FileFault(
    `is not a readable workbook (${cause}).`,
    "Open it and save it again, as .xlsx or CSV.",
  );
}

export function passwordProtected(): FileFault {
  return new FileFault("is protected by a password.", "Open it, and save a copy without the password.");
}

export function checkLength(text: string): string {
  if (text.length <= MAX_RECORD_LENGTH) return text;
  throw new FileFault(
    `has a cell of over ${figure(MAX_RECORD_LENGTH)} characters, which is the limit.`,
    "Shorten it.",
  );
}

/** Counts what a workbook's sheets hold together. Repeats and shared text let a few bytes stand for any amount. */
export class Allowance {
  private cells = 0;
  private characters = 0;

  spend(cells: number, characters: number): void {
    if ((this.cells += cells) > MAX_WORKBOOK_CELLS) {
      throw new FileFault(`has over ${figure(MAX_WORKBOOK_CELLS)} cells, which is the limit.`, SAVE_AS_CSV);
    }
    if ((this.characters += characters) > MAX_WORKBOOK_TEXT) {
      throw new FileFault(
        `has over ${figure(MAX_WORKBOOK_TEXT)} characters in its cells, which is the limit.`,
        SAVE_AS_CSV,
      );
    }
  }
}

/** A row's filled cells, and the column of each. */
export interface FilledCells {
  columns: number[];
  cells: Cell[];
}

/** A sheet's filled cells. Empty ones cost nothing. */
export class Grid {
  readonly rows = new Map<number, FilledCells>();
  readonly merges: Range[] = [];
  /** The columns in which some formula has a result that can be no placeholder. */
  readonly calculated = new Set<number>();

  constructor(readonly allowance: Allowance) {}

  set(line: number, column: number, cell: Cell | undefined): void {
    if (cell === undefined || cell === "") return;
    this.allowance.spend(1, lengthOf(cell));
    let row = this.rows.get(line);
    if (!row) this.rows.set(checkLine(line), (row = { columns: [], cells: [] }));
    row.columns.push(column);
    row.cells.push(cell);
  }

  /** @param isZero Whether the saved result is the number 0, however it is shown. */
  setFormula(line: number, column: number, result: Cell | undefined, isZero: boolean): void {
    if (result === undefined) return this.set(line, column, { kind: "uncalculated" });
    if (isZero || result === "") return this.set(line, column, { kind: "zero", cell: result });
    this.calculated.add(column);
    this.set(line, column, result);
  }

  /** Makes the next rows copies of this one. */
  repeat(line: number, copies: number): void {
    const row = this.rows.get(line);
    if (!row || copies === 0) return;
    const characters = row.cells.reduce<number>((sum, cell) => sum + lengthOf(cell), 0);
    this.allowance.spend(copies * row.cells.length, copies * characters);
    const last = checkLine(line + copies);
    while (line < last) this.rows.set(++line, row);
  }
}

export function lengthOf(cell: Cell): number {
  return typeof cell === "string" ? cell.length : 0;
}

function checkLine(line: number): number {
  if (line <= MAX_SHEET_ROW) return line;
  throw new FileFault(`has a cell below row ${figure(MAX_SHEET_ROW)}, which is the limit.`, SAVE_AS_CSV);
}

/** A cell's name, such as B7. */
export function address(line: number, column: number): string {
  let letters = "";
  for (let rest = column + 1; rest > 0; rest = Math.floor((rest - 1) / 26)) {
    letters = String.fromCharCode(65 + ((rest - 1) % 26)) + letters;
  }
  return letters + line;
}
