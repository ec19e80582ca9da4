// A web page saved as .xls. Its tables make one sheet, each below the last, as they do in Excel.
import { Parser } from "htmlparser2";
import { FileFault, truncated } from "../fault";
import { tooManyColumns } from "../headers";
import { MAX_COLUMNS } from "../limits";
import { Allowance, checkLength, Grid, unreadable, type Book, type Cell } from "./book";
import type { Attributes } from "./xml";

interface PageCell {
  value: Cell;
  width: number;
  height: number;
}

/** Each unclosed tag is a level, and slows the parser. */
const MAX_DEPTH = 10_000;
const UNSHOWN = new Set(["script", "style", "title", "xml", "template"]);
const BREAKS = new Set(["br", "p", "div", "li"]);

class Table {
  readonly rows: PageCell[][] = [];
  /** The rows of tables inside this one, by the row that holds them. Pages use tables for layout too. */
  readonly inner = new Map<PageCell[], Table[]>();
  isInRow = false;
  private cell?: { attributes: Attributes; text: string };

  startRow(): void {
    this.endRow();
    this.rows.push([]);
    this.isInRow = true;
  }

  endRow(): void {
    this.endCell();
    this.isInRow = false;
  }

  startCell(attributes: Attributes): void {
    if (this.isInRow) this.endCell();
    else this.startRow();
    this.cell = { attributes, text: "" };
  }

  append(text: string): void {
    if (this.cell) this.cell.text = checkLength(this.cell.text + text);
  }

  endCell(): void {
    if (!this.cell) return;
    const { attributes, text } = this.cell;
    const size = (stated = ""): number => Math.max(parseInt(stated, 10) || 1, 1);
    // A rowspan of 0 reaches the table's end.
    const height = attributes.rowspan === "0" ? Infinity : size(attributes.rowspan);
    const width = Math.min(size(attributes.colspan), MAX_COLUMNS);
    this.rows.at(-1)!.push({ value: valueOf(text, attributes), width, height });
    this.cell = undefined;
  }

  /** A table of one value only dresses the cell that holds it. */
  hold(table: Table): void {
    const [only, ...more] = table.rows.flat().filter(({ value }) => value !== "");
    if (more.length === 0 && table.inner.size === 0 && this.cell)
      return this.append(` ${String(only?.value ?? "")} `);
    if (!this.isInRow) this.startRow();
    const row = this.rows.at(-1)!;
    if (!this.inner.has(row)) this.inner.set(row, []);
    this.inner.get(row)!.push(table);
  }
}

export async function openHtml(page: AsyncIterable<string> | string[], allowance: Allowance): Promise<Book> {
  const grid = new Grid(allowance);
  // A table is held whole before it reaches the grid, so its cells are counted as they come.
  const held = new Allowance();
  const open: Table[] = [];
  let [line, depth, unshown] = [1, 0, 0];
  const endTable = (): void => {
    const table = open.pop()!;
    table.endRow();
    if (open.length > 0) open.at(-1)!.hold(table);
    else line = lay(table, grid, line);
  };
  const parser = new Parser({
    onopentag(name, attributes) {
      if (++depth > MAX_DEPTH || open.length > 100) throw unreadable("its tags are nested too deeply");
      const table = open.at(-1);
      if (name === "td" || name === "th" || name === "tr") held.spend(1, 0);
      if (name === "table") open.push(new Table());
      else if (name === "tr") table?.startRow();
      else if (name === "td" || name === "th") table?.startCell(attributes);
      else if (BREAKS.has(name)) table?.append("\n");
      else if (UNSHOWN.has(name)) unshown++;
    },
    ontext(text) {
      if (unshown === 0) open.at(-1)?.append(text.replace(/[ \t\r\n\f]+/g, " "));
    },
    onclosetag(name) {
      depth--;
      if (name === "table" && open.length > 0) endTable();
      else if (name === "tr") open.at(-1)?.endRow();
      else if (name === "td" || name === "th") open.at(-1)?.endCell();
      else if (UNSHOWN.has(name)) unshown--;
    },
  });
  for await (const piece of page) parser.write(piece);
  if (open.at(-1)?.isInRow) throw truncated("it stops inside a row of its table");
  const warnings = open.length > 0 ? ["stops before the end of its table. Check that it is whole."] : [];
  while (open.length > 0) endTable();
  if (grid.rows.size === 0) {
    throw new FileFault("is a web page with no table in it.", "Export it again, as CSV or .xlsx.");
  }
  return { sheets: [{ name: "Sheet1", kind: "visible", read: () => Promise.resolve(grid) }], warnings };
}

/** Puts a table on the sheet from a line, and gives the line after it. */
function lay({ rows, inner }: Table, grid: Grid, line: number): number {
  /** By column, the last row that a cell from above takes up. */
  const takenTo: number[] = [];
  for (const [index, row] of rows.entries()) {
    for (const table of inner.get(row) ?? []) line = lay(table, grid, line);
    if (inner.has(row) && row.every(({ value }) => value === "")) continue;
    let column = 0;
    for (const { value, width, height } of row) {
      while ((takenTo[column] ?? -1) >= index) column++;
      if (column > MAX_COLUMNS) throw tooManyColumns();
      const below = Math.min(height, rows.length - index) - 1;
      grid.set(line, column, value);
      if (below > 0 || width > 1) {
        grid.merges.push({ top: line, left: column, bottom: line + below, right: column + width - 1 });
      }
      if (below > 0) for (let each = column; each < column + width; each++) takenTo[each] = index + below;
      column += width;
    }
    line++;
  }
  return line;
}

function valueOf(raw: string, attributes: Attributes): Cell {
  const text = raw
    .replace(/ {2,}/g, " ")
    .replace(/ ?\n ?/g, "\n")
    .replaceAll("\xa0", " ")
    .trim()
    .replace(/^="([^"]*)"$/, "$1");
  // Excel and LibreOffice add the number in full. They do so for dates and codes too, whose text says more.
  const stored = attributes["x:num"] || attributes.sdval;
  if (!stored || /^\D*0\d|\d[-/:)] ?\d|%/.test(text)) return text;
  const digits = text.replace(/\D/g, "");
  const isRounding = (places: number): boolean =>
    Math.abs(Number(stored)).toFixed(places).replace(".", "") === digits;
  return [0, 1, 2, 3, 4, 5, 6].some(isRounding) ? Number(stored) : text;
}
