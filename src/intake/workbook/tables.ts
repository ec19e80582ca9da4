// What a workbook holds, for those who have no contract for it yet.
import { MAX_HEADER_SEARCH } from "../limits";
import { headerWithoutContract, isBlank } from "../table/header";
import { joinedHeaders } from "../table/stacked-header";
import type { Cell } from "./book";
import { cellText, tableRow } from "./cell-text";
import { withBook } from "./open";
import { SheetRows } from "./rows";

export type Stored = "number" | "percent" | "date" | "timestamp" | "time" | "boolean" | "text";

export interface SheetTable {
  sheet: string;
  /** Those of several rows are joined by a space. */
  headers: string[];
  headerRows: number;
  /** The header's last row. */
  line: number;
  /** The first rows below the header, as bronze would hold them. */
  rows: string[][];
  /** How all of a column's filled cells are stored, if in one way. */
  stored: (Stored | undefined)[];
}

/** The visible sheets that have a header and a row below it. */
export function workbookTables(path: string, sampleRows = 1_000): Promise<SheetTable[]> {
  return withBook({ path }, async ({ sheets }) => {
    const tables: SheetTable[] = [];
    for (const sheet of sheets.filter(({ kind }) => kind === "visible")) {
      const typed = [...new SheetRows(await sheet.read()).rows(MAX_HEADER_SEARCH + sampleRows)];
      const rows = typed.map(tableRow);
      let first = headerWithoutContract(rows);
      let last = first;
      if (first < 0) continue;
      const groups = (index: number): boolean =>
        rows[index]!.line + 1 === rows[index + 1]?.line &&
        (rows[index + 1]!.continuesAbove === true ||
          (rows[index]!.spans!.size > 0 && rows[index]!.cells.filter((cell) => !isBlank(cell)).length > 1));
      if (rows[last + 1]?.continuesAbove) last++;
      else if (first > 0 && groups(first - 1)) first--;

      const [start, end] = [last + 1, last + 1 + sampleRows];
      if (start >= rows.length) continue;
      const headers = joinedHeaders(rows.slice(first, start));
      const below = typed.slice(start, end);
      tables.push({
        sheet: sheet.name,
        headers,
        headerRows: start - first,
        line: rows[last]!.line,
        rows: rows.slice(start, end).map(({ cells }) => cells),
        stored: headers.map((_, field) => {
          const kinds = new Set(below.flatMap(({ cells }) => storedAs(cells[field]) ?? []));
          if (kinds.has("timestamp")) kinds.delete("date");
          return kinds.size === 1 ? [...kinds][0] : undefined;
        }),
      });
    }
    return tables;
  });
}

function storedAs(cell: Cell | undefined): Stored | undefined {
  if (cell === undefined || isBlank(cellText(cell))) return undefined;
  if (typeof cell !== "object") return typeof cell === "number" ? "number" : "text";
  switch (cell.kind) {
    case "zero":
      return storedAs(cell.cell);
    case "code":
    case "digits":
    case "error":
    case "uncalculated":
      return "text";
    default:
      return cell.kind;
  }
}
