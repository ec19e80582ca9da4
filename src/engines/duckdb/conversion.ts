// How a column's values go into another type, and which types are wider ones of the same kind.
import type { Column, DeltaType } from "../engine";
import { type Cast, typeOf } from "./types";

const INTEGERS = ["byte", "short", "integer", "long"];
const INEXACT = /\b(FLOAT|DOUBLE)\b/;
const FRACTIONAL = /\b(FLOAT|DOUBLE|DECIMAL)\b/;

/** A float goes by the digits that it prints as: cast directly, the FLOAT 12345679 is the DECIMAL 12345679.36. */
export function converted(expression: string, from: Column, to: Column, cast: Cast = "CAST"): string {
  const types = [typeOf(from), typeOf(to)];
  if (types[0] === types[1]) return expression;
  const byDigits = types.some((type) => INEXACT.test(type)) && types.every((type) => FRACTIONAL.test(type));
  return `${cast}(${byDigits ? `CAST(${expression} AS VARCHAR)` : expression} AS ${types[1]})`;
}

/** Whether a column has the type that `NULL` is given when nothing says what it is. */
export function isBareNull(column: Column): boolean {
  return typeOf(column) === "INTEGER";
}

function digitsOf(type: DeltaType): { whole: number; scale: number } | undefined {
  const match = typeof type === "string" && /^decimal\((\d+), ?(\d+)\)$/.exec(type);
  return match ? { whole: Number(match[1]) - Number(match[2]), scale: Number(match[2]) } : undefined;
}

/** Whether two types differ at most in the size of their numbers, and in fields that the second adds. */
function isSameKind(a: DeltaType, b: DeltaType): boolean {
  if (typeof a === "string" || typeof b === "string") {
    const isInteger = (type: DeltaType): boolean => typeof type === "string" && INTEGERS.includes(type);
    return a === b || [a, b].every(isInteger) || [a, b].every(digitsOf);
  }
  if (a.type === "array") return b.type === "array" && isSameKind(a.elementType, b.elementType);
  if (a.type === "map")
    return b.type === "map" && isSameKind(a.keyType, b.keyType) && isSameKind(a.valueType, b.valueType);
  return (
    b.type === "struct" &&
    a.fields.every(({ name, type }) =>
      b.fields.some((own) => own.name === name && isSameKind(type, own.type)),
    )
  );
}

/** A type to try for a stored column that cannot hold what a query yields. Stored values answer in it as before. */
export function widened(stored: Column, yielded: Column): Column | undefined {
  const both = (pattern: RegExp): boolean => [stored, yielded].every((each) => pattern.test(typeOf(each)));
  if (both(/^U?(TINY|SMALL|BIG|HUGE)?INT(EGER)?$/) || both(/^ENUM\(.*\)$/s) || both(/^TIMESTAMP(_M?S)?$/))
    return yielded;
  const [old, fresh] = [digitsOf(stored.type), digitsOf(yielded.type)];
  if (old && fresh) {
    const scale = Math.max(old.scale, fresh.scale);
    const precision = Math.min(38, Math.max(old.whole, fresh.whole) + scale);
    return stored.native ? undefined : { name: stored.name, type: `decimal(${precision},${scale})` };
  }
  const isNested = typeof stored.type !== "string";
  return isNested && isSameKind(stored.type, yielded.type) ? yielded : undefined;
}
