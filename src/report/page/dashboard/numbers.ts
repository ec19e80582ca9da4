// Numbers stay text until they are shown. Intl takes such text exactly, however many digits it has.
import type { Cell, Unit } from "../../data";
import { grouped, NOTHING } from "../text";

const DECIMAL = /^(-?\d+)(?:\.(\d+))?(?:e([+-]?\d+))?$/;

const formats = new Map<string, Intl.NumberFormat>();

function formatOf(locale = "en", options: Intl.NumberFormatOptions): Intl.NumberFormat {
  const key = JSON.stringify([locale, options]);
  if (!formats.has(key))
    formats.set(
      key,
      new Intl.NumberFormat(locale, { numberingSystem: "latn", signDisplay: "negative", ...options }),
    );
  return formats.get(key)!;
}

function labelled(text: string, { prefix, suffix }: Unit): string {
  return text.replace(/^[-−]?/, (sign) => sign + prefix) + suffix;
}

/** Every digit, with the locale's separators. */
export function allDigits(value: string, locale?: string): string {
  const [, whole, fraction, exponent] = DECIMAL.exec(value) ?? [];
  if (!locale || !whole || exponent) return grouped(value);
  const mark = formatOf(locale, {}).format(1.5).charAt(1);
  const sign = whole.startsWith("-") ? "-" : "";
  const start = formatOf(locale, { useGrouping: "always" }).format(BigInt(whole.slice(sign.length)));
  return sign + start + (fraction ? mark + fraction : "");
}

/** In its format, rounded half away from zero as DuckDB rounds. With no format, every digit. */
export function formatted(value: Cell, unit: Unit): string {
  if (value === null) return NOTHING;
  const [, whole, fraction = "0", exponent = "0"] = DECIMAL.exec(value) ?? [];
  const { digits, locale } = unit;
  if (!digits || !whole) return labelled(allDigits(value, locale), unit);
  const format = formatOf(locale, {
    minimumIntegerDigits: digits.whole,
    minimumFractionDigits: digits.places[0],
    maximumFractionDigits: digits.places[1],
    useGrouping: digits.isGrouped && "always",
  });
  return labelled(
    format.format(`${whole}.${fraction}e${Number(exponent) + digits.shift}` as `${number}`),
    unit,
  );
}

/** For an axis: `$1.25M`. */
export function compact(value: number, unit: Unit): string {
  const shift = unit.digits?.shift ?? 0;
  const format = formatOf(unit.locale, {
    notation: shift < 0 ? "standard" : "compact",
    maximumSignificantDigits: 3,
  });
  return labelled(format.format(value * 10 ** shift), unit);
}

/** For the end of a bar, where there is little room. Small counts and amounts are short enough as they are. */
export function brief(value: number, unit: Unit): string {
  if (unit.digits?.shift) return compact(value, unit);
  if (Number.isInteger(value) && Math.abs(value) < 10_000) return formatted(String(value), unit);
  const hasCents = unit.prefix !== "" && Math.abs(value) >= 0.01 && Math.abs(value) < 100;
  return hasCents ? formatted(value.toFixed(2), unit) : compact(value, unit);
}

/** The exact sum of those that are finite numbers. */
export function sumOf(values: Cell[]): string {
  const terms = values.flatMap((value) => {
    const [, whole, fraction = "", exponent = "0"] = DECIMAL.exec(value ?? "") ?? [];
    return whole ? { units: BigInt(whole + fraction), places: fraction.length - Number(exponent) } : [];
  });
  const places = Math.max(0, ...terms.map((term) => term.places));
  const sum = terms.reduce((so, term) => so + term.units * 10n ** BigInt(places - term.places), 0n);
  const text = String(sum < 0n ? -sum : sum).padStart(places + 1, "0");
  return (sum < 0n ? "-" : "") + (places > 0 ? `${text.slice(0, -places)}.${text.slice(-places)}` : text);
}
