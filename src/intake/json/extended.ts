// Values that MongoDB and pandas write in their own ways.
import { AMBIGUOUS_NUMBER } from "../cells";
import type { Json, JsonObject } from "./values";

const DAY = 86_400_000;

/** ISO text in UTC. A number too large for a date is left for the models to find unusable. */
export function instantText(milliseconds: number): string {
  const instant = new Date(milliseconds);
  return Number.isNaN(instant.getTime()) ? String(milliseconds) : instant.toISOString().replace(".000Z", "Z");
}

/**
 * Whether a number in a date column counts milliseconds, as pandas does, to a moment before September 2001.
 * `parse` knows the later ones by their 13 digits. Twelve digits could also spell 2024-01-26 10:30.
 */
export function isEarlyInstant(value: number): boolean {
  if (value % 1_000 !== 0 || value >= 1e12 || (value > -DAY && value < 1e10)) return false;
  return value % DAY === 0 || !/^(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d[0-2]\d[0-5]\d$/.test(String(value));
}

/** The key of an object that stands for one value in MongoDB's Extended JSON, such as {"$oid": "…"}. */
export function wrapperKey(value: JsonObject): string | undefined {
  for (const key in value) {
    const isWrapper =
      key[0] === "$" &&
      /^\$(oid|date|number(Int|Long|Double|Decimal)|uuid|symbol|binary|undefined)$/.test(key);
    return isWrapper && Object.keys(value).length === 1 ? key : undefined;
  }
  return undefined;
}

/** The value in such an object. `numeric` says that it will be read as a number. */
export function unwrapped(wrapper: JsonObject, key: string, numeric: boolean): Json {
  const inner = wrapper[key] ?? null;
  const part = (name: string): Json | undefined => (inner as JsonObject | null)?.[name];
  if (key === "$undefined" || inner === "NaN") return null;
  if (key === "$binary") return part("base64") ?? inner;
  if (key === "$date" && typeof inner !== "string" && inner !== null) {
    const milliseconds = Number(part("$numberLong") ?? inner);
    return Number.isNaN(milliseconds) ? inner : instantText(milliseconds);
  }
  const isTyped = key.startsWith("$number") && typeof inner === "string";
  return isTyped && numeric && AMBIGUOUS_NUMBER.test(inner) ? `${inner}0` : inner;
}
