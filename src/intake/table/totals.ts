import { isNumeric, looksLikeNumber } from "../cells";
import type { Layout } from "./layout";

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
 * the row also differs in shape from data: the label is where no text belongs, or the row is mostly blank and
 * lacks a date or an identity of its own. Otherwise it could as well be a customer called Total.
 */
export function totalsLikeness(cells: string[], layout: Layout): "certain" | "possible" | undefined {
  const { columns } = layout;
  const label = cells.findIndex((cell) => cell.trim() !== "");
  if (!LABEL.test(cells[label] ?? "")) return undefined;
  const isFiller = (field: number): boolean => /^[\s-]*$/.test(cells[field] ?? "");
  const isDate = (field: number): boolean => ["date", "timestamp"].includes(columns[field]?.type ?? "");
  const isSum = (cell: string, field: number): boolean => looksLikeNumber(cell) && !isDate(field);
  if (!cells.every((cell, field) => field <= label || isFiller(field) || isSum(cell, field)))
    return undefined;
  if (columns[label]?.type !== "text") return "certain";

  const descriptive = columns.flatMap((column, field) =>
    column && !isNumeric(column) && field !== label ? field : [],
  );
  const blank = descriptive.filter(isFiller);
  const identity = layout.bindings[0]?.fields[0] ?? label;
  const isAnonymous = identity === label || isFiller(identity) || blank.some(isDate);
  return isAnonymous && blank.length > 0 && blank.length * 2 >= descriptive.length ? "certain" : "possible";
}
