import { FileFault } from "../fault";
import { MAX_JSON_DEPTH } from "../limits";
import { numberText } from "../cells";

export type Json = string | number | boolean | null | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

export function isObject(value: Json | undefined): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
/** A double holds 15 digits for sure, and what prints a double never writes more than 17. */
const LONG_NUMBER = /\d{16}|\d[\d.]{18}/;
const TOKEN = new RegExp(String.raw`${STRING}|-?\d[\d.eE+-]*`, "g");
/** Python writes NaN for a missing number, and people leave a comma after the last item. */
const LAXITY = new RegExp(String.raw`${STRING}|NaN|-?Infinity|,(?=\s*[}\]])`, "g");

/** Nothing, for text that is not JSON. A number too long for a double becomes a string, and so keeps its digits. */
export function parseJson(text: string): Json | undefined {
  const value = parseStrictly(text);
  return value === undefined ? parseStrictly(mended(text)) : value;
}

function parseStrictly(text: string): Json | undefined {
  if (text.length > 2 * MAX_JSON_DEPTH) checkDepth(text);
  try {
    return JSON.parse(LONG_NUMBER.test(text) ? text.replace(TOKEN, quoteIfLong) : text) as Json;
  } catch {
    return undefined;
  }
}

function mended(text: string): string {
  return text.replace(LAXITY, (token) => {
    if (token.startsWith('"')) return token;
    return token === "," ? "" : token === "NaN" ? "null" : `"${token}"`;
  });
}

function quoteIfLong(token: string): string {
  if (token.startsWith('"')) return token;
  const digits = token.replace(/[eE].*|\D/g, "").replace(/^0+/, "").length;
  return digits > (/[.eE]/.test(token) ? 17 : 15) ? `"${token}"` : token;
}

export function tooDeep(): FileFault {
  return new FileFault(
    `nests JSON over ${MAX_JSON_DEPTH} levels deep, which is the limit.`,
    "Check that the file holds records.",
  );
}

function checkDepth(text: string): void {
  // Most records have too few brackets to be worth a closer look.
  if ((text.match(/[[{]/g)?.length ?? 0) <= MAX_JSON_DEPTH) return;
  let depth = 0;
  for (const [token] of text.matchAll(new RegExp(String.raw`${STRING}|[[\]{}]`, "g"))) {
    if (token === "]" || token === "}") depth--;
    else if (token.length === 1 && ++depth > MAX_JSON_DEPTH) throw tooDeep();
  }
}

export function valueAt(value: Json | undefined, keys: string[]): Json | undefined {
  return keys.reduce(
    (inner, key) => (isObject(inner) && Object.hasOwn(inner, key) ? inner[key] : undefined),
    value,
  );
}

/** A value as bronze text. `numeric` says that it will be read as a number. */
export function jsonText(value: Json | undefined, numeric: boolean): string | undefined {
  if (value === null || value === undefined) return undefined;
  if (typeof value === "string") return value;
  return typeof value === "number" ? numberText(value, numeric) : JSON.stringify(value);
}
