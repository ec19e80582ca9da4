// How a cell becomes bronze text.
import type { ContractColumn } from "./contract";

/** Nothing below U+0300 changes under NFC. */
const NEEDS_CARE = /[^\x01-\u02ff]/; // eslint-disable-line no-control-regex

/** In NFC, without the NULs that pad fixed-width exports, and with no half of a surrogate pair. */
export function cleanText(text: string): string {
  return NEEDS_CARE.test(text) ? Buffer.from(text.replaceAll("\0", "")).toString().normalize() : text;
}

export function isNumeric(column?: ContractColumn): boolean {
  return column?.type === "decimal" || column?.type === "integer";
}

/** As text, 1.234 could be a thousand and more. */
export const AMBIGUOUS_NUMBER = /^-?[1-9][0-9]{0,2}\.[0-9]{3}$/;

/**
 * A number that its file stores as a number, without an exponent. Where it will be read as a number,
 * 1.234 becomes 1.2340, which has only one reading.
 */
export function numberText(value: number, numeric: boolean): string {
  const shortest = String(value);
  const text = shortest.includes("e") ? withoutExponent(shortest) : shortest;
  return numeric && AMBIGUOUS_NUMBER.test(text) ? `${text}0` : text;
}

/** The number that a spreadsheet shows. Its binary arithmetic leaves a long run of zeros or nines, then noise. */
export function withoutNoise(value: number): number {
  const rounded = Number(value.toPrecision(15));
  return !Number.isInteger(value) && rounded === Number(value.toPrecision(11)) ? rounded : value;
}

function withoutExponent(text: string): string {
  const [, sign = "", first = "", rest = "", exponent] = /^(-?)(\d)\.?(\d*)e(.+)$/.exec(text) ?? [];
  if (!exponent) return text;
  const power = Number(exponent);
  return sign + (power < 0 ? `0.${"0".repeat(-power - 1)}${first}${rest}` : first + rest.padEnd(power, "0"));
}

/** ISO text for a workbook's date, which has no time zone. Serial numbers fall a hair short, so it is rounded. */
export function dateText(date: Date): string {
  const rounded = new Date(Math.round(date.getTime() / 10) * 10);
  if (Number.isNaN(rounded.getTime())) return "#DATE!";
  const iso = rounded.toISOString().replace("T", " ");
  // A time of day alone is stored as a moment on day zero.
  return iso.startsWith("1899-12-30") ? iso.slice(11, 19) : iso.replace(/(( 00:00:00)?\.000)?Z$/, "");
}

const NUMBER =
  /^[^\p{L}\d]*(?:\p{Lu}{1,3}\$?[^\p{L}\d]*)?\d[\d\s.,']*(?:e[+-]?\d+)?[^\p{L}\d]*(?:\p{Lu}{3})?\s*$/u;
const DATE = /^\s*(\d{1,4}[-/. ]|\d{5}|\p{L}{3,}\.? \d)/u;

/** A loose test, for telling kinds of row apart. What a value means is for the models to say. */
export function looksLikeNumber(text: string): boolean {
  return text.length < 60 && NUMBER.test(text);
}

export function looksLikeDate(text: string): boolean {
  return DATE.test(text);
}
