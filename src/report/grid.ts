import type { DeltaType, Value } from "../engines/engine";
import type { Cell, Grid } from "./data";

/** A value can be a whole document. The lake has all of it. */
export function clipped(value: Value | undefined, most = 200): Cell {
  if (value === null || value === undefined) return null;
  const text = String(value);
  return text.length > most ? `${text.slice(0, most).replace(/\p{Cs}$/u, "")}…` : text;
}

export function kindOf(type: DeltaType): Grid["columns"][number]["kind"] {
  if (typeof type !== "string") return "text";
  if (/^(byte|short|integer|long|decimal\(\d+,0\))$/.test(type)) return "integer";
  if (/^(float|double|decimal)/.test(type)) return "decimal";
  return type === "date" || type === "timestamp" ? "time" : "text";
}

export function isNumeric({ kind }: Grid["columns"][number]): boolean {
  return kind === "integer" || kind === "decimal";
}
