// What kind of number a column holds, given how it is written.
import type { DecimalMark } from "../contract";
import type { InferredColumn } from "./column";
import { isAmbiguous, type Form } from "./forms";
import { isAmount, isCode } from "./hints";

/** A spreadsheet keeps 15 digits, so a longer whole number is a code. */
const MOST_DIGITS = 15;
/** Later files may have numbers this many digits longer, and sums will. */
const HEADROOM = 4;

const digitsOf = ({ example }: Form): string => /[.,]?\d(?:[\d.,'’\s]*\d)?/.exec(example)?.[0] ?? "";
const isBare = ({ example }: Form): boolean => /^\s*[+-]?\d+(\.0)?\s*$/.test(example);

/** Why these numbers are better kept as text, if they are. */
export function whyCode(name: string, forms: Form[]): string | undefined {
  const whole = forms.filter((form) => /^\s*\+?\d[\d ]*$/.test(form.example));
  const padded = whole.find(({ example }) => /^\s*0\d/.test(example));
  if (padded) return `Text, to keep the zero in ${padded.example.trim()}.`;
  if (whole.length === forms.length && whole.some(({ example }) => /^\s*\+(\d ?){10}/.test(example)))
    return "Text, to keep the + of a phone number.";
  if (whole.some(({ example }) => example.replace(/\D/g, "").length > MOST_DIGITS))
    return `Text, as it has codes of over ${MOST_DIGITS} digits.`;
  if (forms.some(({ example }) => /^\d+e\d+$/i.test(example)))
    return "Text, as it has codes with an E in them.";
  // R12 could be twelve rand.
  if (
    forms.some(({ example }) => /^\s*\p{L}+-?\d+\s*$/u.test(example)) &&
    forms.every(({ example }) => !/[.,]/.test(example))
  )
    return "Text, as it has codes with letters.";
  const isAllWhole = forms.every((form) => isBare(form) || whole.includes(form));
  return isCode(name) && isAllWhole ? "Text, as such codes can start with a zero." : undefined;
}

/** The decimal mark that a number shows: it stands before a fraction, or the other mark stands twice. */
export function provenMark(form: Form): DecimalMark | undefined {
  const marks = digitsOf(form).match(/[.,]/g);
  if (!marks || isAmbiguous(form)) return undefined;
  const last = marks.at(-1);
  return (last === ".") === (marks.at(-2) !== last) ? "point" : "comma";
}

/**
 * The narrowest type that keeps every place of every value.
 * @param mark How the ambiguous ones are read. If that is not sure, there is room for both readings.
 * @param isStored Whether a file stores numbers as numbers, of which intake writes 1.234 as 1.2340.
 */
export function numberType(
  { name, type }: InferredColumn,
  forms: Form[],
  mark: DecimalMark | undefined,
  isStored: boolean,
): Pick<InferredColumn, "type" | "size"> {
  const shift = type === "percent" ? 2 : 0;
  let [scale, digits, isWhole] = [0, 1, true];
  for (const form of forms) {
    const written = digitsOf(form);
    const decimalMark = provenMark(form) ?? mark;
    const marks = decimalMark === "point" ? "." : decimalMark === "comma" ? "," : ".,";
    const fraction = new RegExp(`[${marks}](\\d+)$`).exec(written)?.[1] ?? "";
    const exponent = Number(/\d[eE]([+-]?\d+)/.exec(form.example)?.[1] ?? 0);
    const isPadded = isStored && /^[1-9]\d{0,2}\.\d{3}0$/.test(written);
    const places = fraction.length - exponent - Number(isPadded);
    scale = Math.max(scale, places + shift);
    digits = Math.max(digits, written.replace(/\D/g, "").length - fraction.length + exponent);
    // pandas writes 5 as 5.0 in a column that has gaps.
    isWhole &&= !/[^\d\s.,'’()+−-]/.test(form.example) && (fraction === "" || fraction === "0");
  }
  if (type !== "percent" && isWhole && digits <= MOST_DIGITS && !isAmount(name)) return { type: "integer" };
  scale = Math.max(scale, 2 + shift);
  const precision = [18, 38].find((most) => digits + HEADROOM + scale <= most);
  return { type: type === "percent" ? type : "decimal", size: { scale, precision } };
}

/** The currencies that stand beside the numbers. */
export function currenciesOf(forms: Form[]): string[] {
  const signs = forms.flatMap(({ example }) => /[A-Za-z]{0,3}\p{Sc}|[A-Za-z]{3}/u.exec(example)?.[0] ?? []);
  return [...new Set(signs.map((sign) => sign.toUpperCase()))];
}
