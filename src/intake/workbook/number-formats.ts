// What a number format says that a number is. Rounding, grouping and currency signs are looks alone, and are ignored.
import type { Cell } from "./book";
import { fromSerial, type TimeFormat } from "./times";

export type NumberFormat =
  TimeFormat | { kind: "percent" } | { kind: "code"; sections: Section[] } | { kind: "plain" };

interface Section {
  /** Each is 0, #, or text to show, after a backslash. */
  mask: string[];
  applies(value: number): boolean;
}

const between = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, index) => first + index);
const each = (ids: number[], code: string): [number, string][] => ids.map((id) => [id, code]);

/** Formats that a file uses without spelling them (ECMA-376, 18.8.30), each by one of its kind. From 27 they are Asian. */
export const BUILT_IN_FORMATS: ReadonlyMap<number, string> = new Map([
  ...each([9, 10, 67, 68], "0%"),
  ...each([...between(14, 17), 22, ...between(27, 31), ...between(34, 36), ...between(50, 58)], "yyyy-mm-dd"),
  ...each([...between(71, 74), 77, 81], "yyyy-mm-dd"),
  ...each([...between(18, 21), 32, 33, 45, 47, 75, 76, 78, 80], "h:mm:ss"),
  ...each([46, 79], "[h]:mm:ss"),
]);

const TOKEN = /"[^"]*"?|[\\_*].?|\[[^\]]*\]?|general|am\/pm|a\/p|e[+-]|[^]/gi;
/** Excel's own limit is 255. */
const LONGEST_CODE = 1_000;

export function numberFormat(code = ""): NumberFormat {
  const sections: string[][] = [[]];
  for (const [token] of code.slice(0, LONGEST_CODE).matchAll(TOKEN)) {
    if (token === ";") sections.push([]);
    else sections.at(-1)!.push(token);
  }
  const first = sections[0]!;
  const has = (pattern: RegExp): boolean => first.some((token) => pattern.test(token));
  const signs = first.filter((token) => token.length === 1).join("");
  const showsMilliseconds = /s[.,]000/i.test(signs);
  if (has(/^\[(h+|m+|s+)\]$/i)) return { kind: "duration", showsMilliseconds };
  // Letters beside digit places are a unit that its writer left unquoted: 0.0 days.
  if (!/[0#?]/.test(signs.replace(/s[.,]0+/i, "s")) && !has(/^general$/i)) {
    if (/[yd]/i.test(signs) || has(/^\[\$-(F800|x-sysdate)\]$/i)) return { kind: "date", showsMilliseconds };
    if (/[hs]/i.test(signs)) return { kind: "time", showsMilliseconds };
    if (/m/i.test(signs)) return { kind: "date" };
  }
  if (signs.includes("%")) return { kind: "percent" };
  const chosen = has(CONDITION) ? sections.slice(0, 3) : [first];
  return chosen.every(isCode) ? { kind: "code", sections: chosen.map(toSection) } : { kind: "plain" };
}

/** Whether it pads whole numbers with zeros, or puts a mark between their digits. */
function isCode(tokens: string[]): boolean {
  const shape = tokens
    .filter((token) => !/^[[_*]/.test(token))
    .map((token) => (token.length === 1 ? token : /^["\\]\s"?$/.test(token) ? " " : "-"))
    .join("");
  if (/[.,?@]/.test(shape) || tokens.some((token) => /^(e[+-]|general)$/i.test(token))) return false;
  return /0.*0/.test(shape) || /[0#] *[^0# ]+ *[0#]/.test(shape);
}

const CONDITION = /^\[(<?)(>?)(=?)(-?[\d.]+)\]$/;

function toSection(tokens: string[]): Section {
  const [, less, more, equal, bound] = tokens.map((token) => CONDITION.exec(token)).find(Boolean) ?? [];
  const limit = Number(bound);
  return {
    mask: tokens.flatMap((token) => {
      if (/^[[_*]/.test(token)) return [];
      return /^[0#\\]/.test(token) ? token : `\\${token.replaceAll('"', "")}`;
    }),
    applies: (value) => !bound || Boolean(value < limit ? less : value > limit ? more : equal),
  };
}

function masked(value: number, mask: string[]): string {
  const digits = [...String(value)];
  const firstPlace = mask.findIndex((token) => !token.startsWith("\\"));
  let text = "";
  for (let index = mask.length - 1; index >= 0; index--) {
    const token = mask[index]!;
    if (token.startsWith("\\")) text = token.slice(1) + text;
    else text = (digits.splice(index === firstPlace ? 0 : -1).join("") || (token === "0" ? "0" : "")) + text;
  }
  return text.trim();
}

export function formatted(value: number, format: NumberFormat | undefined, is1904: boolean): Cell {
  if (!format || format.kind === "plain") return value;
  if (format.kind === "percent") return { kind: "percent", value };
  if (format.kind !== "code") return fromSerial(value, format, is1904);
  const isWhole = Number.isSafeInteger(value) && value >= 0;
  const section = isWhole && format.sections.find(({ applies }) => applies(value));
  return section ? { kind: "code", text: masked(value, section.mask), value } : value;
}

/** A number that XML spells. A long whole one keeps digits that a double would lose, and what is no number is text. */
export function spelledNumber(text: string): Cell {
  const value = Number(text);
  if (text.length > 15 && !Number.isSafeInteger(value) && /^-?\d+$/.test(text))
    return { kind: "digits", text };
  return Number.isFinite(value) && text !== "" ? value : text;
}
