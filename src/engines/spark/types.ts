import { name } from "../../sql/quote";
import type { Column, DeltaType } from "../engine";
import type { SparkField, SparkType } from "./connect/protocol";

const SAME_IN_DELTA = new Set(
  "binary boolean byte short integer long float double string date timestamp".split(" "),
);

/** DuckDB types a bare NULL as an integer. */
const RENAMED: Record<string, string> = { timestampNtz: "timestamp", void: "integer" };

/** What Delta lacks altogether, such as INTERVAL and VARIANT, is stored as text. */
function toDeltaType({ kind = "", decimal, array, map, struct }: SparkType): DeltaType {
  if (decimal) return `decimal(${decimal.precision},${decimal.scale})`;
  if (array) return { type: "array", elementType: toDeltaType(array.element), containsNull: true };
  if (map) {
    return {
      type: "map",
      keyType: toDeltaType(map.key),
      valueType: toDeltaType(map.value),
      valueContainsNull: true,
    };
  }
  if (struct) {
    const fields = toColumns(struct.fields).map((column) => ({ ...column, nullable: true, metadata: {} }));
    return { type: "struct", fields };
  }
  return SAME_IN_DELTA.has(kind) ? kind : (RENAMED[kind] ?? "string");
}

export function toColumns(fields: SparkField[]): Column[] {
  return fields.map((field) => ({ name: field.name, type: toDeltaType(field.type) }));
}

/** Spark's SQL knows Delta's plain types by Delta's names. */
export function sqlType(type: DeltaType): string {
  if (typeof type === "string") return type;
  switch (type.type) {
    case "array":
      return `array<${sqlType(type.elementType)}>`;
    case "map":
      return `map<${sqlType(type.keyType)}, ${sqlType(type.valueType)}>`;
    case "struct":
      return `struct<${type.fields.map((field) => `${name(field.name)}: ${sqlType(field.type)}`).join(", ")}>`;
  }
}

export function schemaOf(columns: Column[]): string {
  return columns.map((column) => `${name(column.name)} ${sqlType(column.type)}`).join(", ");
}
