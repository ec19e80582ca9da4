import type { Contract, ContractColumn } from "../contract";
import { FileFault } from "../fault";
import { bindHeaders, headerKey, quoted, type Binding } from "../headers";
import { isNumeric, looksLikeDate, looksLikeNumber } from "../cells";
import { isBlank, nestedHeaders, type Header, type NestedHeader, type TableRow } from "./header";

/** Which field is which column, as a header row and the rows below it show. */
export class Layout {
  readonly bindings: Binding[];
  readonly warnings: string[];
  /** By field. */
  readonly columns: (ContractColumn | undefined)[];
  /** Read from inside other fields, and placed after the last one. */
  readonly nested: NestedHeader[];
  /** Fields up to the last that is a column. */
  readonly width: number;
  /** Fields in most rows. Trailing delimiters make it more than `width`. */
  readonly usualWidth: number;
  /** Fields that are no column, and so must be blank. */
  readonly gaps: number[];
  /** Fields of the contract's columns that hold no numbers. */
  readonly descriptive: number[];
  /** The contract's own, in lower case. */
  readonly totalsLabels: string[];
  private readonly keys: string[];
  private readonly lastIsEverBlank: boolean;

  /** @param isGrid Whether cells have fixed places, as in a sheet, so that no stray delimiter can shift them. */
  constructor(
    readonly header: Header,
    sample: TableRow[],
    contract: Contract,
    isGrid: boolean,
  ) {
    const rows = sample.map(({ cells }) => cells).filter((cells) => !cells.every(isBlank));
    const names = header.cells.map((cell, field) => {
      if (!isBlank(cell)) return cell;
      const filled = rows.filter((cells) => !isBlank(cells[field] ?? "")).length;
      const isTrailing = header.cells.slice(field).every(isBlank);
      return filled > (isTrailing && !isGrid ? rows.length / 2 : 0) ? "" : undefined;
    });
    this.width = names.findLastIndex((name) => name !== undefined) + 1;
    names.length = this.width;
    this.gaps = names.flatMap((name, field) => (name === undefined ? field : []));
    this.keys = names.map((name) => headerKey(name ?? ""));

    this.nested = nestedHeaders(header.cells.slice(0, this.width), contract);
    for (const { field } of this.nested) names[field] = undefined;
    const bound = bindHeaders([...names, ...this.nested.map((inner) => inner.header)], contract);
    ({ bindings: this.bindings, warnings: this.warnings } = bound);
    const twice = this.bindings.find(({ fields }) => fields.length > 1);
    if (twice) {
      throw new FileFault(
        `has the column ${quoted(twice.column?.header ?? "")} more than once, as fields ${twice.fields.map((field) => field + 1).join(" and ")} of line ${header.line}.`,
        "Rename or remove all but one.",
      );
    }
    this.columns = names.map((_, field) => this.bindings.find(({ fields }) => fields[0] === field)?.column);
    this.descriptive = this.columns.flatMap((column, field) => (column && !isNumeric(column) ? field : []));
    this.totalsLabels = (contract.totals ?? []).map((label) => label.trim().toLowerCase());

    const plausible = rows.filter(
      (cells) => cells.length >= this.width && cells.slice(this.width).every(isBlank),
    );
    this.usualWidth = commonest(plausible.map((cells) => cells.length)) ?? header.cells.length;
    this.lastIsEverBlank = plausible.some(
      (cells) => cells.length === this.usualWidth && isBlank(cells[this.width - 1] ?? ""),
    );
  }

  /**
   * Whether each cell can be trusted to be in its column. A blank surplus field is a trailing delimiter,
   * unless a stray delimiter earlier in the row could have pushed a blank last column there.
   */
  fits(cells: string[]): boolean {
    const { width, usualWidth } = this;
    if (cells.length < width) return false;
    for (let field = width; field < cells.length; field++) if (!isBlank(cells[field]!)) return false;
    if (this.gaps.some((field) => !isBlank(cells[field]!))) return false;
    if (cells.length === usualWidth) return true;
    if (cells.length < usualWidth) return !isBlank(cells[width - 1]!);
    return !this.lastIsEverBlank || isBlank(cells[width - 1]!);
  }

  /** Whether cells fit, and have numbers and dates where the contract expects them. Nothing, if it expects none. */
  resemblesData(cells: string[]): boolean | undefined {
    if (!this.fits(cells)) return false;
    const verdicts = this.columns.flatMap((column, field) => {
      const cell = cells[field] ?? "";
      if (!column || ["text", "json", "boolean"].includes(column.type) || isBlank(cell)) return [];
      if (column.formats?.length || column.missing?.includes(cell.trim())) return [];
      return isNumeric(column) ? looksLikeNumber(cell) : looksLikeDate(cell);
    });
    return verdicts.length > 0 ? verdicts.every(Boolean) : undefined;
  }

  /** A pattern for how any of the headers starts, whatever its case, spacing or accents. */
  get headerPrefix(): string {
    const loosely = (key: string): string =>
      [...key.slice(0, 6)]
        .map((letter) => (/[a-z]/.test(letter) ? `[${letter}\xc0-\u024f]` : letter))
        .join("[ _.-]*");
    const labels = [this.header.cells, ...(this.header.stack ?? [])].flat();
    const starts = [...this.keys.filter(Boolean).map(loosely), ...labels.flatMap(literalStart)];
    return [...new Set(starts)].join("|");
  }

  /** Whether these cells are one of the rows of a header that has several. */
  isHeaderRow(cells: string[]): boolean {
    const within = (some: string[], others: string[]): boolean =>
      some.every((cell, field) => cell.trim() === (others[field] ?? "").trim());
    return this.header.stack?.some((row) => within(row, cells) && within(cells, row)) ?? false;
  }

  /** If these cells repeat the header, in any order: where each of the first header's fields now is. */
  orderOf(cells: string[]): number[] | undefined {
    const keys = cells.map(headerKey);
    const taken = new Set<number>();
    const order = this.keys.map((key) => {
      const field = keys.findIndex((other, index) => other === key && !taken.has(index));
      taken.add(field);
      return field;
    });
    return order.includes(-1) || keys.some((key, field) => key && !taken.has(field)) ? undefined : order;
  }

  /** Whether most of these cells are headers, as when an export with other columns was appended. */
  resemblesHeader(cells: string[]): boolean {
    const keys = new Set(cells.map(headerKey));
    const found = this.keys.filter((key) => key && keys.has(key)).length;
    return found > 2 && found * 2 > this.width;
  }
}

function literalStart(header: string): string[] {
  return isBlank(header)
    ? []
    : [
        header
          .trim()
          .slice(0, 8)
          .replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"),
      ];
}

function commonest(values: number[]): number | undefined {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0])[0]?.[0];
}
