import { tooManyColumns } from "../headers";
import { MAX_COLUMNS } from "../limits";
import { address, lengthOf, type Cell, type Grid, type Range } from "./book";

/** A merged range, as it crosses one row. */
export interface Crossing {
  cell: Cell;
  first: number;
  last: number;
  /** Its rows in all. */
  height: number;
  /** Whether it starts in a row above. */
  isContinued: boolean;
}

export interface SheetRow {
  line: number;
  /** By field. A merged range has its value in its first cell only. */
  cells: (Cell | undefined)[];
  crossings: Crossing[];
}

/** A run of empty columns that is wider than this is left out, so that a stray far cell does not widen every row. */
const WIDEST_GAP = 16;

/** A grid's filled rows, in order and of one width. */
export class SheetRows {
  /** The sheet's column, by field. */
  readonly columns: number[] = [];
  readonly lines: number[];
  private readonly fields = new Map<number, number>();
  private readonly merges: Range[];

  constructor(readonly grid: Grid) {
    const used = new Set<number>();
    for (const { columns } of grid.rows.values()) for (const column of columns) used.add(column);
    for (const column of [...used].sort((a, b) => a - b)) {
      const next = (this.columns.at(-1) ?? -1) + 1;
      if (column - next <= WIDEST_GAP) for (let gap = next; gap < column; gap++) this.columns.push(gap);
      this.fields.set(column, this.columns.push(column) - 1);
    }
    this.lines = [...grid.rows.keys()].sort((a, b) => a - b);
    this.merges = grid.merges.toSorted((a, b) => a.top - b.top);
  }

  /** Holds the rows to the limits as a table, in which the empty cells count too. */
  checkSize(): void {
    if (this.columns.length > MAX_COLUMNS) throw tooManyColumns();
    let filled = 0;
    for (const { cells } of this.grid.rows.values()) filled += cells.length;
    this.grid.allowance.spend(this.lines.length * this.columns.length - filled, 0);
  }

  address(line: number, field: number): string {
    return address(line, this.columns[field]!);
  }

  /** A row that only merged ranges cross is no row: they make the one above it taller. */
  *rows(limit = Infinity): Generator<SheetRow> {
    const { columns, fields, merges, grid } = this;
    let open: (Crossing & { bottom: number })[] = [];
    let next = 0;
    for (const line of this.lines) {
      if (limit-- <= 0) return;
      const filled = grid.rows.get(line)!;
      const cells = new Array<Cell | undefined>(columns.length).fill(undefined);
      filled.columns.forEach((column, index) => (cells[fields.get(column)!] = filled.cells[index]));

      open = open.filter(({ bottom }) => bottom >= line).map((each) => ({ ...each, isContinued: true }));
      // What lies under a merged range does not show.
      for (const { cell, first, last } of open) {
        cells.fill(undefined, first, last + 1);
        grid.allowance.spend(0, lengthOf(cell));
      }
      const started = new Set<number>();
      for (; (merges[next]?.top ?? Infinity) <= line; next++) {
        const { top, left, bottom, right } = merges[next]!;
        const first = fields.get(left) ?? -1;
        const cell = cells[first];
        if (top < line || cell === undefined || started.has(first)) continue;
        let last = first;
        while ((columns[last + 1] ?? Infinity) <= right) cells[++last] = undefined;
        started.add(first);
        open.push({ cell, first, last, bottom, height: bottom - top + 1, isContinued: false });
      }
      yield { line, cells, crossings: open };
    }
  }
}
