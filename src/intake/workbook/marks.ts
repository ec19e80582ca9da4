// A number that a sheet stores as a number has a decimal point in bronze, whatever its author's language. So it is no
// evidence of what "1.200" means in a cell of text, and such text is settled here, before the two are mixed.
import { isNumeric } from "../cells";
import type { Contract, ContractColumn, DecimalMark } from "../contract";
import { FileFault } from "../fault";
import { quoted } from "../headers";
import type { Cell } from "./book";

/** Its sign or currency, the digits before the mark, the mark, three digits, and what follows. */
const AMBIGUOUS = /^([^\d.,]*[1-9]\d{0,2})([.,])(\d{3})([^\d.,]*)$/;
const PROOFS: Record<DecimalMark, RegExp> = {
  point: /^[^\d.,]*(?:[\d,'’\s]*\.\d+|\d{1,3}(?:,\d{3}){2,})[^\d.,]*$/,
  comma: /^[^\d.,]*(?:[\d.'’\s]*,(?:\d+|-)|\d{1,3}(?:\.\d{3}){2,})[^\d.,]*$/,
};

/** What the cells of a file's numeric columns say of its decimal mark. */
export class DecimalMarks {
  private hasStoredFraction = false;
  private readonly proven = new Map<ContractColumn, Set<DecimalMark>>();

  constructor(private readonly contract: Contract) {}

  observe(cell: Cell | undefined, column?: ContractColumn): void {
    if (cell === undefined || !column || !isNumeric(column)) return;
    if (typeof cell !== "string") {
      this.hasStoredFraction ||= typeof cell === "number" ? !Number.isInteger(cell) : cell.kind === "percent";
    } else if (cell.length < 60 && !AMBIGUOUS.test(cell)) {
      for (const mark of ["point", "comma"] as const) {
        if (PROOFS[mark].test(cell))
          this.proven.set(column, (this.proven.get(column) ?? new Set()).add(mark));
      }
    }
  }

  /** The text, respelled if need be so that it has one reading. Nothing, if the file does not tell which. */
  settled(text: string, column?: ContractColumn): string | undefined {
    const match = this.hasStoredFraction && column && isNumeric(column) && AMBIGUOUS.exec(text);
    if (!match) return text;
    const [, before, sign, digits, after] = match;
    const only = (marks: DecimalMark[]): DecimalMark | undefined =>
      new Set(marks).size === 1 ? marks[0] : undefined;
    const mark =
      only([...(this.proven.get(column) ?? [])]) ??
      column.decimal ??
      only([...this.proven.values()].flatMap((marks) => [...marks]));
    // In a column of whole numbers, 1.234 is thousands, but 5.000 could as well be five.
    if (!mark && (column.type !== "integer" || digits === "000")) return undefined;
    const isFraction = mark === (sign === "." ? "point" : "comma");
    return isFraction ? `${before}${sign}${digits}0${after}` : `${before}${digits}${after}`;
  }

  doubt(text: string, address: string): FileFault {
    return new FileFault(
      `has the text ${quoted(text)} in ${address}, among cells that are numbers. Its mark could separate thousands or decimals.`,
      `Make the cell a number, or set "decimal: point" or "decimal: comma" in ${this.contract.file}.`,
    );
  }
}
