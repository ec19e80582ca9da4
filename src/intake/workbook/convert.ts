import type { Contract } from "../contract";
import { FileFault } from "../fault";
import { quoted, type Binding } from "../headers";
import { MAX_SHEET_ROW } from "../limits";
import type { Findings } from "../reader";
import type { Staging } from "../staging";
import { chooseSheets, isPattern } from "./choose";
import { DecimalMarks } from "./marks";
import { withBook } from "./open";
import { SheetTable } from "./sheet-table";

/** Under a pattern, each row gets the name of its sheet in this column. */
const SHEET_COLUMN = "source_sheet";

export function convertWorkbook(
  { path, contract, signal }: { path: string; contract: Contract; signal?: AbortSignal },
  staging: Staging,
): Promise<Findings> {
  return withBook({ path, encoding: contract.encoding, signal }, async (book) => {
    const choice = await chooseSheets(book.sheets, contract);
    const isMany = isPattern(contract.sheet);
    const about = (sheet: string, words: string): string =>
      isMany ? `(sheet ${quoted(sheet)}) ${words}` : words;
    const within = <T>(sheet: string, work: () => T): T => {
      try {
        return work();
      } catch (error) {
        throw error instanceof FileFault ? new FileFault(about(sheet, error.message), error.nextStep) : error;
      }
    };
    const marks = new DecimalMarks(contract);
    const tables = choice.chosen.map((sheet) => ({
      ...sheet,
      table: within(sheet.name, () => new SheetTable(sheet, contract, marks, book.isCalculated)),
    }));

    const columns = new Columns();
    const warnings = [...(book.warnings ?? []), ...choice.warnings];
    let rowsSkipped = 0;
    for (const { name, position, table } of tables) {
      signal?.throwIfAborted();
      const moves = columns.movesFor(table.layout.bindings);
      const sheetField = isMany ? columns.fieldOf({ name: SHEET_COLUMN, fields: [] }) : undefined;
      // Row 5 of the second sheet is 20000005, so that a file and a row still name one record.
      const offset = isMany ? position * (MAX_SHEET_ROW + 1) : 0;
      const add = (line: number, cells: (string | undefined)[]): void => {
        const moved: (string | undefined)[] = [];
        if (sheetField !== undefined) moved[sheetField] = name;
        for (const [from, to] of moves) moved[to] = cells[from];
        staging.data.add(offset + line, moved);
      };
      const findings = within(name, () =>
        table.sort({
          data: { add },
          reject: (line, rule, record) => staging.reject(offset + line, rule, record),
        }),
      );
      rowsSkipped += findings.rowsSkipped;
      warnings.push(...findings.warnings.map((warning) => about(name, warning)));
    }
    return { bindings: columns.bindings, rowsSkipped, warnings };
  });
}

/** The columns of all the sheets together. Each sheet may have them in another order, and some of its own. */
class Columns {
  readonly bindings: Binding[] = [];

  /** From which of a sheet's fields to which of the file's. */
  movesFor(bindings: Binding[]): [from: number, to: number][] {
    return bindings.flatMap((binding) => {
      const [from] = binding.fields;
      if (from !== undefined) return [[from, this.fieldOf(binding)]];
      this.placeOf(binding);
      return [];
    });
  }

  fieldOf(binding: Binding): number {
    const field = this.placeOf(binding);
    this.bindings[field]!.fields = [field];
    return field;
  }

  private placeOf(binding: Binding): number {
    const known = this.bindings.findIndex(({ name }) => name === binding.name);
    return known >= 0 ? known : this.bindings.push({ ...binding, fields: [] }) - 1;
  }
}
