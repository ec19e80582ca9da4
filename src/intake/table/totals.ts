import type { ContractColumn } from "../contract";
import { isNumeric, looksLikeNumber } from "../cells";

/** How every label below starts, for a quick test of a whole line. */
export const TOTAL_PREFIX = "tota|sub[ -]?tota|grand tota|sum|soma";

const LABEL = new RegExp(
  String.raw`^[\s*=-]*(?:(?:grand |sub[ -]?)?tota(?:l|ls|is|les)(?: geral| general| gerais)?|sum|soma|suma)` +
    String.raw`(?: (?:de |of )?(?:registros|linhas|rows|records))?[\s:*=-]*` +
    String.raw`(?:\(?\d[\d.,]*(?: (?:registros|linhas|itens|rows|records|items))?\)?\s*)?$`,
  "i",
);

/**
 * A totals row opens with a bare label, such as "Total", and has only numbers after it. That is `certain` when
 * the row also differs in shape from data: the label is where no text belongs, or the other descriptive columns
 * are blank. In a table of one name and some amounts, it could as well be a customer called Total.
 */
export function totalsLikeness(
  cells: string[],
  columns: (ContractColumn | undefined)[],
): "certain" | "possible" | undefined {
  const first = cells.findIndex((cell) => cell.trim() !== "");
  if (!LABEL.test(cells[first] ?? "")) return undefined;
  const isFiller = (cell = ""): boolean => /^[\s-]*$/.test(cell);
  const isDate = (field: number): boolean => ["date", "timestamp"].includes(columns[field]?.type ?? "");
  const isSum = (cell: string, field: number): boolean => looksLikeNumber(cell) && !isDate(field);
  if (!cells.every((cell, field) => field <= first || isFiller(cell) || isSum(cell, field))) return undefined;

  const misplaced = columns[first]?.type !== "text";
  const described = columns.flatMap((column, field) =>
    column && !isNumeric(column) && field !== first ? field : [],
  );
  const blank = described.filter((field) => isFiller(cells[field]));
  return misplaced || (blank.length > 0 && blank.length * 2 >= described.length) ? "certain" : "possible";
}
