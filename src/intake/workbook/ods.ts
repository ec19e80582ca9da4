// OpenDocument spreadsheets, zipped or flat. SheetJS makes an object of every repeat, so these are streamed here.
import { tooManyColumns } from "../headers";
import { MAX_COLUMNS, MAX_RECORD_LENGTH } from "../limits";
import { checkLength, Grid, unreadable, type Allowance, type Book, type Cell, type Sheet } from "./book";
import { formatted, spelledNumber } from "./number-formats";
import { OdsStyles } from "./ods-styles";
import { fromIso } from "./times";
import { isTrue, prefixed, type Attributes, type XmlListener } from "./xml";

/** What floats over a sheet, or is kept beside it: comments, drawings, tracked changes and linked data. */
const ASIDES =
  /^(annotation|frame|shapes|custom-shape|g|rect|ellipse|line|caption|tracked-changes|dde-links|ruby-text)$/;
const LAST_COLUMN = 16_384;

interface OpenCell {
  attributes: Attributes;
  /** Nothing until its first paragraph. */
  text?: string;
  isInParagraph: boolean;
}

/** @param read Passes the document's styles and then its content by a listener. */
export async function openOds(
  read: (listener: XmlListener) => Promise<void>,
  allowance: Allowance,
): Promise<Book> {
  const listener = new OdsListener(allowance);
  await read(listener);
  return { sheets: listener.sheets };
}

class OdsListener implements XmlListener {
  readonly sheets: Sheet[] = [];
  private readonly styles = new OdsStyles();
  private isInBody = false;
  private is1904 = false;
  private asideDepth = 0;
  private grid: Grid;
  private columnStyles: (string | undefined)[] = [];
  private row: Attributes = {};
  private line = 1;
  private column = 0;
  private cell?: OpenCell;

  constructor(allowance: Allowance) {
    this.grid = new Grid(allowance);
  }

  open(name: string, attributes: Attributes): void {
    if (!this.isInBody) {
      this.isInBody = name === "spreadsheet";
      this.styles.open(name, attributes);
    } else if (this.asideDepth > 0 || ASIDES.test(name) || (this.cell && name === "table")) {
      this.asideDepth++;
    } else if (this.cell) {
      if (name === "p" || name === "h") {
        this.cell.isInParagraph = true;
        this.cell.text = this.cell.text === undefined ? "" : `${this.cell.text}\n`;
      }
      if (name === "s") this.text(" ".repeat(Math.min(count(attributes, "c"), MAX_RECORD_LENGTH + 1)));
      if (name === "tab") this.text("\t");
      if (name === "line-break") this.text("\n");
    } else if (name === "table-cell" || name === "covered-table-cell") {
      this.cell = { attributes, isInParagraph: false };
    } else if (name === "table-row") {
      [this.row, this.column] = [attributes, 0];
    } else if (name === "table-column") {
      const start = this.columnStyles.length;
      this.columnStyles.length = Math.min(start + count(attributes, "number-columns-repeated"), LAST_COLUMN);
      this.columnStyles.fill(prefixed(attributes, "default-cell-style-name"), start);
    } else if (name === "table") {
      const grid = new Grid(this.grid.allowance);
      const kind = this.styles.isHidden(prefixed(attributes, "style-name")) ? "hidden" : "visible";
      this.sheets.push({ name: prefixed(attributes, "name") ?? "", kind, read: () => Promise.resolve(grid) });
      [this.grid, this.line, this.columnStyles] = [grid, 1, []];
    } else if (name === "null-date") {
      this.is1904 = prefixed(attributes, "date-value")?.startsWith("1904") ?? false;
    }
  }

  text(text: string): void {
    const { cell } = this;
    if (!this.isInBody) this.styles.text(text);
    else if (cell?.isInParagraph && this.asideDepth === 0) cell.text = checkLength(cell.text + text);
  }

  close(name: string): void {
    if (!this.isInBody) {
      this.styles.close(name);
    } else if (this.asideDepth > 0) {
      this.asideDepth--;
    } else if (this.cell && (name === "p" || name === "h")) {
      this.cell.isInParagraph = false;
    } else if (this.cell && (name === "table-cell" || name === "covered-table-cell")) {
      this.place(this.cell);
      this.cell = undefined;
    } else if (name === "table-row") {
      const repeats = count(this.row, "number-rows-repeated");
      this.grid.repeat(this.line, repeats - 1);
      this.line += repeats;
    }
  }

  private place(cell: OpenCell): void {
    const { attributes } = cell;
    const { grid, line, column } = this;
    const repeats = count(attributes, "number-columns-repeated");
    const value = this.valueIn(cell);
    this.column += repeats;
    const isFormula = prefixed(attributes, "formula") !== undefined;
    if (!isFormula && (value === undefined || value === "")) return;
    if (repeats > MAX_COLUMNS) throw tooManyColumns();
    for (let each = column; each < column + repeats; each++) {
      if (isFormula) grid.setFormula(line, each, value, prefixed(attributes, "value") === "0");
      else grid.set(line, each, value);
    }
    const [height, width] = [
      count(attributes, "number-rows-spanned"),
      count(attributes, "number-columns-spanned"),
    ];
    if (height * width === 1) return;
    grid.merges.push({ top: line, left: column, bottom: line + height - 1, right: column + width - 1 });
  }

  private valueIn({ attributes, text }: OpenCell): Cell | undefined {
    if (attributes["calcext:value-type"] === "error") return { kind: "error" };
    const stored = (name: string): string | undefined => prefixed(attributes, name)?.trim();
    const type = stored("value-type");
    if (type === "boolean") return { kind: "boolean", text: String(isTrue(stored("boolean-value"))) };
    if (type === "date" || type === "time") return fromIso(stored(`${type}-value`) ?? text ?? "");
    const spelled = type === "string" ? undefined : stored("value");
    if (spelled === undefined) return prefixed(attributes, "string-value") || text;
    const value = spelledNumber(spelled);
    if (typeof value !== "number") return value;
    if (type === "percentage") return { kind: "percent", value };
    const style =
      stored("style-name") ?? prefixed(this.row, "default-cell-style-name") ?? this.columnStyles[this.column];
    return formatted(value, this.styles.formatOf(style), this.is1904);
  }
}

function count(attributes: Attributes, name: string): number {
  const text = prefixed(attributes, name) ?? "1";
  if (/^\s*\d{1,9}\s*$/.test(text)) return Math.max(Number(text), 1);
  throw unreadable(`its ${name} is ${JSON.stringify(text.slice(0, 20))}, which is no count`);
}
