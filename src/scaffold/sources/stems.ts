// What stays the same in a file's name from one delivery to the next.
import { sanitise } from "../../intake/contract";

export interface Stem {
  /** In snake_case: `Order Lines 2025-03 (1).csv` has `order_lines`. Empty for a name that is only a date. */
  name: string;
  /** A pattern for it and its later deliveries: `order lines*`. */
  glob: string;
}

const MONTH =
  /^(jan(uary|eiro)?|feb(ruary)?|fev(ereiro)?|mar(ch|[cç]o)?|apr(il)?|abr(il)?|may|maio?|jun(e|ho)?|jul(y|ho)?|aug(ust)?|agosto|sept?(ember)?|setembro|oct(ober)?|outubro|nov(ember|embro)?|dec(ember)?|dez(embro)?)$/;
/** Whole names, in the languages of western Europe. Short forms are too often other words. */
const OTHER_MONTHS = new Set(
  `januar februar märz maerz mai juni juli oktober dezember januari februari maart mei augustus augusti marts maj
  enero febrero marzo mayo junio julio septiembre octubre noviembre diciembre janvier février fevrier mars avril juin
  juillet août aout septembre octobre novembre décembre decembre gennaio febbraio aprile maggio giugno luglio
  settembre ottobre dicembre mär mrz okt`.split(/\s+/),
);
/** Short months that are also other words. */
const MONTH_BESIDE_A_NUMBER = /^(ago|set|out|ene|dic)$/;
/** Words that a number follows: Q1, week 9, v2, part-0001, 20250301T0930. */
const COUNTER = /^(q|h|w|wk|week|semana|kw|woche|semaine|fy|v|rev|part|batch|t)$/;
const COPY = /^(copy|c[oó]pia|[ck]opie|final)$/;

/** A file's own name, without its folder or any extension. */
export function baseName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1, path.length - extensionOf(path).length);
}

export function extensionOf(path: string): string {
  return /(?<=[^/])(\.snappy)?(\.[a-z][a-z\d]{1,6})?(\.gz)?$/i.exec(path)?.[0] ?? "";
}

export function stemOf(base: string): Stem {
  const tokens = [...base.matchAll(/[\p{L}\p{M}]+|\d+/gu)];
  const isNumber = (index: number): boolean => /^\d/.test(tokens[index]?.[0] ?? "");
  const varies = ({ 0: text, index: at }: RegExpExecArray, index: number): boolean => {
    const word = text.toLowerCase().normalize();
    if (!isNumber(index)) {
      if (isNumber(index + 1) && (COUNTER.test(word) || MONTH_BESIDE_A_NUMBER.test(word))) return true;
      return MONTH.test(word) || OTHER_MONTHS.has(word) || (index > 0 && COPY.test(word));
    }
    // A short number inside a word, as in b2b, is part of it.
    const isInWord = /\p{L}/u.test(base.charAt(at - 1) + base.charAt(at + text.length));
    const follows = index > 0 && !isNumber(index - 1) && varies(tokens[index - 1]!, index - 1);
    return !isInWord || follows || text.length >= 4 || index === tokens.length - 1;
  };

  let [starred, end] = ["", 0];
  for (const [index, token] of tokens.entries()) {
    starred += base.slice(end, token.index) + (varies(token, index) ? "*" : token[0]);
    end = token.index + token[0].length;
  }
  const glob = `${starred}*`.replace(/[^\p{L}\p{M}\d]*\*[^\p{L}\p{M}\d]*/gu, "*");
  return { name: sanitise(glob), glob: glob.toLowerCase() };
}
