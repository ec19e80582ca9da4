import type { ContractColumn } from "../contract";
import { isIdentifier } from "./hints";
import type { Call } from "./includes";

/** Something that the files cannot settle, and that the user is told of. */
export interface Doubt {
  /** The setting that it is about. */
  setting: "type" | "dateOrder" | "decimal" | "encoding" | "extraFields" | "totals" | "key" | "columns";
  text: string;
}

export interface InferredColumn extends ContractColumn {
  /** For a decimal or a percentage. With no precision, no DECIMAL holds its values. */
  size?: { scale: number; precision?: number };
  /** Whether its files differ in date order or decimal mark, so that each must show its own. */
  isPerFile?: boolean;
  /** Whether any of its numbers is read otherwise with the other decimal mark. */
  needsMark?: boolean;
  /** Why its type is not what it seems. */
  remark?: string;
  doubts: Doubt[];
}

/** How a model reads it. */
export function callOf({ name, type, size }: InferredColumn): Call {
  if (type === "text") return ["text", isIdentifier(name) ? "id" : "clean"];
  if (type === "json") return ["text", "compactJson"];
  if (!size) return ["parse", type];
  const { scale, precision } = size;
  if (!precision) return ["parse", "double"];
  if (precision > 18) return ["parse", type, { scale, precision }];
  return type === "decimal" && scale === 2 ? ["parse", type] : ["parse", type, { scale }];
}
