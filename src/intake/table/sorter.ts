import { FileFault } from "../fault";
import { listed } from "../headers";
import { jsonText, parseJson, valueAt } from "../json/values";
import type { Findings } from "../reader";
import type { Staging } from "../staging";
import { isNumeric } from "../cells";
import { isBlank, type TableRow } from "./header";
import type { Layout } from "./layout";
import { NO_LABEL, totalsLikeness, totalsPrefix } from "./totals";

/** Where sorted rows go. */
export interface RowSink {
  data: Pick<Staging["data"], "add">;
  reject: Staging["reject"];
}

/** The lines that one warning is about. */
export class Lines {
  private readonly first: number[] = [];
  private count = 0;

  add(line: number): void {
    if (this.count++ < 5) this.first.push(line);
  }

  warning(words: (lines: string) => string): string[] {
    return this.count > 0
      ? [words(`line${this.count > 1 ? "s" : ""} ${listed(this.first, this.count)}`)]
      : [];
  }
}

/** A pattern for how the first filled cell starts in any row that might be furniture. */
export function suspectPrefix(layout: Layout): string {
  return `(?:${layout.headerPrefix}|${totalsPrefix(layout)}|${RULE_PREFIX})`;
}

/** Whether a row that fits is data beyond doubt, with nothing to skip or to warn of. */
export function isPlainData(cells: string[], layout: Layout): boolean {
  if (cells.every(isBlank) || isRule(cells) || totalsLikeness(cells, layout)) return false;
  return !layout.isHeaderRow(cells) && !layout.resemblesHeader(cells) && !layout.orderOf(cells);
}

/** Sorts a table's rows into data, malformed records, and the furniture of a report, which is skipped. */
export class RowSorter {
  private skipped = 0;
  private readonly titles = new Set<string>();
  private readonly totals = new Lines();
  private readonly possibleTotals = new Lines();
  private readonly suspect: RegExp;
  /** Set by a repeated header that has the columns in another order. */
  private order?: number[];

  constructor(
    private readonly layout: Layout,
    private readonly staging: RowSink,
  ) {
    this.suspect = new RegExp(`^[\\s*=-]*${suspectPrefix(layout)}`, "i");
  }

  /** Returns whether the row had a place, as data or as furniture. If not, it is the caller's to reject. */
  add(row: TableRow): boolean {
    const { layout, order } = this;
    const { line } = row;
    if (line === layout.header.line) return true;
    const first = row.cells.find((cell) => !isBlank(cell));
    if (first === undefined || layout.isHeaderRow(row.cells)) return this.skip();
    if (line < layout.header.line) return this.addTitle(row);

    const isSuspect = this.suspect.test(first);
    if (isSuspect && this.isHeader(row)) return this.skip();
    const cells = order ? this.reordered(row.cells, order) : row.cells;
    const likeness = totalsLikeness(cells, layout);
    if (likeness === "certain") {
      this.totals.add(line);
      return this.skip();
    }
    if ((this.titles.size > 0 && this.titles.has(row.text)) || (isSuspect && isRule(cells)))
      return this.skip();
    if (!layout.fits(cells)) return false;
    if (likeness) this.possibleTotals.add(line);
    this.staging.data.add(line, layout.nested.length > 0 ? this.withNested(cells) : cells);
    return true;
  }

  findings(): Findings {
    const warnings = [
      ...this.layout.warnings,
      ...this.totals.warning((lines) => `has totals at ${lines}, which were skipped.`),
      ...this.possibleTotals.warning(
        (lines) =>
          `may have totals at ${lines}, kept as data. If so, list the label under totals: in its contract, or ${NO_LABEL}.`,
      ),
    ];
    return { bindings: this.layout.bindings, rowsSkipped: this.skipped, warnings };
  }

  private skip(): true {
    this.skipped++;
    return true;
  }

  private addTitle({ line, cells, text }: TableRow): true {
    if (isStrandedData(cells, this.layout)) {
      this.staging.reject(line, "above_header", text);
      return true;
    }
    // A paged report repeats its title. One that is as full as a row could equal a real row.
    if (cells.filter((cell) => !isBlank(cell)).length * 2 <= this.layout.width) this.titles.add(text);
    return this.skip();
  }

  private isHeader({ line, cells }: TableRow): boolean {
    const order = this.layout.orderOf(cells);
    if (order) this.order = order.every((field, index) => field === index) ? undefined : order;
    else if (this.layout.resemblesHeader(cells)) {
      throw new FileFault(
        `has a second header at line ${line}, with other columns than the one at line ${this.layout.header.line}.`,
        "Save each table as a file of its own.",
      );
    }
    return order !== undefined;
  }

  private reordered(cells: string[], order: number[]): string[] {
    if (order.some((field) => field >= cells.length)) return cells.slice(0, order.length - 1);
    return [...order.map((field) => cells[field]!), ...cells.filter((_, field) => !order.includes(field))];
  }

  private withNested(cells: string[]): (string | undefined)[] {
    const { nested, columns, width } = this.layout;
    const inner = nested.map(({ field, keys }, index) => {
      const cell = cells[field] ?? "";
      const parent = isBlank(cell) ? null : parseJson(cell);
      // What is not JSON stays as it is, for the models to judge.
      return parent === undefined ? cell : jsonText(valueAt(parent, keys), isNumeric(columns[width + index]));
    });
    return [...cells.slice(0, width), ...inner];
  }
}

/** Whether a row above the header is as full as data, and of its types. */
export function isStrandedData(cells: string[], layout: Layout): boolean {
  return (
    cells.filter((cell) => !isBlank(cell)).length * 2 > layout.width && layout.resemblesData(cells) === true
  );
}

/** How a line starts that only decorates: the dashes that database shells put under a header, or a code fence. */
const RULE_PREFIX = "[-=+]{2}|```";

function isRule(cells: string[]): boolean {
  if (cells.length === 1 && /^```\w*\s*$/.test(cells[0]!)) return true;
  return cells.every((cell) => /^\s*[-=+]+\s*$/.test(cell)) && cells.some((cell) => /---|===/.test(cell));
}
