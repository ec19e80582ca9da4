// How a cell becomes bronze text.
import type { ContractColumn } from "./contract";

/** Nothing below U+0300 changes under NFC. */
const NEEDS_CARE = /[^\x01-\u02ff]/; // eslint-disable-line no-control-regex

/** In NFC, without the NULs that pad fixed-width exports, and with no half of a surrogate pair. */
export function cleanText(text: string): string {
  return NEEDS_CARE.test(text) ? Buffer.from(text.replaceAll("\0", "")).toString().normalize() : text;
}

export function isNumeric(column?: ContractColumn): boolean {
  return column?.type === "decimal" || column?.type === "integer" || column?.type === "percent";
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

/** A currency or a sign: R$, EUR, kr., zł, 円. */
const UNIT = String.raw`(?:\p{Lu}{1,3}\$?|kr|zł|Kč|Ft|lei|лв|руб|грн|Rp|Rs|Fr|[円元원])`;
const NUMBER = new RegExp(
  String.raw`^[^\p{L}\d]*(?:${UNIT}[^\p{L}\d]*)?\d[\d\s.,'’]*(?:e[+-]?\d+)?[^\p{L}\d]*(?:(?:\p{Lu}{3}|(?!\p{Lu}{1,2}\b)${UNIT})\.?)?\s*$`,
  "u",
);
const DATE = /^\s*(\d{1,4}[-/. 年년]|\d{5}|\p{L}{3,}\.? \d)/u;

/** A loose test, for telling kinds of row apart. What a value means is for the models to say. */
export function looksLikeNumber(text: string): boolean {
  return text.length < 60 && NUMBER.test(text.normalize("NFKC"));
}

export function looksLikeDate(text: string): boolean {
  return DATE.test(text.slice(0, 60).normalize("NFKC"));
}
