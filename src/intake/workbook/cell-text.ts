import { isNumeric, numberText, withoutNoise } from "../cells";
import type { ContractColumn } from "../contract";
import { MAX_HEADER_ROWS } from "../limits";
import { isBlank, type TableRow } from "../table/header";
import type { Cell } from "./book";
import type { SheetRow } from "./rows";

/** A cell as bronze holds it, in a column of the contract or in none. */
export function cellText(cell: Cell | undefined, column?: ContractColumn): string {
  if (typeof cell !== "object") return typeof cell === "number" ? plain(cell, column) : (cell ?? "");
  switch (cell.kind) {
    case "error":
    case "uncalculated":
      return "";
    case "zero":
      return cellText(cell.cell, column);
    case "percent":
      if (column?.type !== "percent") return plain(cell.value, column);
      return `${numberText(Number((cell.value * 100).toPrecision(15)), true)}%`;
    case "code":
      return isNumeric(column) ? plain(cell.value, column) : cell.text;
    default:
      return cell.text;
  }
}

function plain(value: number, column?: ContractColumn): string {
  if (Number.isSafeInteger(value)) return String(value);
  return numberText(withoutNoise(value), isNumeric(column));
}

/** A row as the search for a header sees it, with merged ranges filled downwards. */
export function tableRow({ line, cells: own, crossings }: SheetRow): TableRow {
  const cells = own.map((cell) => cellText(cell));
  const continued = cells.every(isBlank) ? [] : crossings.filter(({ isContinued }) => isContinued);
  for (const { cell, first } of continued) cells[first] = cellText(cell);
  // A taller range, such as a note in the margin, is no part of a header.
  const continuesAbove = continued.some(({ height }) => height <= MAX_HEADER_ROWS);
  const spans = new Map(crossings.flatMap(({ first, last }) => (last > first ? [[first, last]] : [])));
  return { line, cells, text: cells.join("\t"), spans, continuesAbove };
}
