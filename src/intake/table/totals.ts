import { looksLikeNumber } from "../cells";
import type { Layout } from "./layout";

/** What reports and spreadsheets call a total, beside the forms of that word itself. */
const WORDS = [
  "sum|soma|suma|summa|somma|somme|summe|gesamt|gesamtsumme|gesamtbetrag|gesamtergebnis|ergebnis|insgesamt",
  "zwischensumme|endsumme|eindtotaal|yhteensä|i alt|razem|ogółem|celkem|összesen|toplam|genel toplam|σύνολο",
  "итого|всего|общий итог|разом|合計|総計|小計|總計|合计|总计|小计|합계|총계|소계",
].join("|");
const TOTAL = "(?:grand |sub[ -]?|sous[ -])?tota(?:l|ls|is|les|le|al|lt|ux)";
const GENERAL = "geral|general|gerais|général|generale|complessivo";

/** How every label that opens a cell starts, for a quick test of a whole line. */
const PREFIX = `tota|sub[ -]?tota|sous[ -]tota|grand tota|${WORDS}`;
/** How a spreadsheet ends the label of a group's subtotal, as in "East Total". */
export const TOTAL_SUFFIX = " (?:total|ergebnis)";

/** In a contract's `totals`, it stands for a row of numbers alone. */
export const NO_LABEL = "(none)";

const BARE = new RegExp(
  String.raw`^[\s*=-]*(?:${TOTAL}(?: (?:${GENERAL}))?|${WORDS})` +
    String.raw`(?: (?:de |of )?(?:registros|linhas|rows|records))?[\s:：*=-]*` +
    String.raw`(?:\(?\d[\d.,]*(?: (?:registros|linhas|itens|rows|records|items))?\)?\s*)?$`,
  "i",
);
const OF_GROUP = new RegExp(
  String.raw`^[\s*=-]*(?:${TOTAL}|${WORDS})(?: for | für | pour | voor |: )\S`,
  "i",
);
const OPENS = new RegExp(String.raw`^[\s*=-]*(?:${TOTAL}|summe) \S`, "i");
const ENDS = new RegExp(`${TOTAL_SUFFIX}$`, "i");

export const isTotalsLabel = (cell: string): boolean =>
  [BARE, OF_GROUP, ENDS].some((form) => form.test(cell));

/** A pattern for how the first filled cell starts in a row of totals, unless its label is at the end or absent. */
export function totalsPrefix({ totalsLabels }: Layout): string {
  const stated = totalsLabels.map((label) => label.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  return [PREFIX, ...stated].join("|");
}

/** Whether a row of numbers alone is unusual enough here to be taken for totals. */
export function mayLackLabel({ totalsLabels, descriptive }: Layout): boolean {
  return descriptive.length >= (totalsLabels.includes(NO_LABEL) ? 1 : 2);
}

/**
 * A totals row opens with a label, such as "Total", and has only numbers after it. That is `certain` when
 * the row also differs in shape from data: the label is where no text belongs, or the row is mostly blank and
 * lacks a date or an identity of its own. Otherwise it could as well be a customer called Total.
 */
export function totalsLikeness(cells: string[], layout: Layout): "certain" | "possible" | undefined {
  const { columns, totalsLabels } = layout;
  const label = cells.findIndex((cell) => cell.trim() !== "");
  const words = cells[label] ?? "";
  const isFiller = (field: number): boolean => /^[\s-]*$/.test(cells[field] ?? "");
  const isDate = (field: number): boolean => ["date", "timestamp"].includes(columns[field]?.type ?? "");
  const isSum = (cell: string, field: number): boolean => looksLikeNumber(cell) && !isDate(field);
  const hasOnlySums = (from: number): boolean =>
    cells.every((cell, field) => field < from || isFiller(field) || isSum(cell, field));

  if (totalsLabels.includes(words.trim().toLowerCase()) && hasOnlySums(label + 1)) return "certain";
  if (mayLackLabel(layout) && layout.descriptive.every(isFiller) && cells.some(isSum) && hasOnlySums(0)) {
    if (totalsLabels.includes(NO_LABEL)) return "certain";
    // A row that keeps its number in the first column is a record with little in it.
    if (isFiller(layout.bindings[0]?.fields[0] ?? 0)) return "possible";
  }
  if (!(isTotalsLabel(words) || (label === 0 && OPENS.test(words))) || !hasOnlySums(label + 1))
    return undefined;

  const descriptive = layout.descriptive.filter((field) => field !== label);
  const blank = descriptive.filter(isFiller);
  if (!BARE.test(words)) {
    // "Colgate Total" is a toothpaste, so a longer label needs more from the rest of its row.
    if (blank.length === 0) return undefined;
    const isSure = OF_GROUP.test(words) || (ENDS.test(words) && blank.some(isDate));
    return isSure && blank.length === descriptive.length ? "certain" : "possible";
  }
  if (columns[label]?.type !== "text") return "certain";
  const identity = layout.bindings[0]?.fields[0] ?? label;
  const isAnonymous = identity === label || isFiller(identity) || blank.some(isDate);
  return isAnonymous && blank.length > 0 && blank.length * 2 >= descriptive.length ? "certain" : "possible";
}
