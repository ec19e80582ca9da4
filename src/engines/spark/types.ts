import { DecantError } from "../../errors";
import { name, text } from "../../sql/quote";
import type { Column, DeltaType } from "../engine";
import type { SparkField, SparkType } from "./connect/protocol";

const SAME_IN_DELTA = new Set(
  "binary boolean byte short integer long float double string date timestamp".split(" "),
);

/** DuckDB types a bare NULL as an integer. */
const RENAMED: Record<string, string> = { timestampNtz: "timestamp", void: "integer" };

/** What Delta lacks altogether, such as INTERVAL, counts as text. */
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

function isStorable({ kind, array, map, struct }: SparkType): boolean {
  const parts = [array?.element, map?.key, map?.value, ...(struct?.fields.map((field) => field.type) ?? [])];
  return !!kind && kind !== "dayTimeInterval" && parts.every((part) => !part || isStorable(part));
}

/** A query's columns as a table keeps them. */
export function toTableColumns(fields: SparkField[]): Column[] {
  return fields.map(({ name: column, type }) => {
    if (type.kind === "dayTimeInterval") return { name: column, type: "string", native: "INTERVAL" };
    if (isStorable(type)) return { name: column, type: toDeltaType(type) };
    throw new DecantError(
      `The column ${column} holds a VARIANT, an INTERVAL with months or an INTERVAL within another type, which Spark cannot store.`,
      "Cast it to STRING, or to a number.",
    );
  });
}

// An INTERVAL is stored as text that DuckDB reads, such as `2 days 03:00:00`, so that both engines know its length.

export function toStored({ name: column, type, native }: Column): string {
  if (native !== "INTERVAL") return `CAST(${name(column)} AS ${sqlType(type)})`;
  const printed = `CAST(CAST(${name(column)} AS INTERVAL DAY TO SECOND) AS STRING)`;
  return `regexp_replace(${printed}, ${text("^INTERVAL .(-?)([0-9]+) ([0-9:.]+).*")}, '$1$2 days $1$3')`;
}

const DAYS_AND_TIME = text("^(?:(-?[0-9]+) days? ?)?(?:(-?)([0-9]+):([0-9]+):([0-9.]+))?$");

export function fromStored({ name: column, native }: Column): string {
  const value = name(column);
  if (native !== "INTERVAL") return value;
  const part = (group: number): string => `regexp_extract(${value}, ${DAYS_AND_TIME}, ${group})`;
  const number = (group: number, type: string): string =>
    `CAST(coalesce(nullif(${part(group)}, ''), '0') AS ${type})`;
  const time = `make_dt_interval(0, ${number(3, "INT")}, ${number(4, "INT")}, ${number(5, "DECIMAL(18,6)")})`;
  const fault = `concat(${text(`The column ${column} holds an INTERVAL with months, which Spark cannot read: `)}, ${value})`;
  return `CASE WHEN ${value} RLIKE ${DAYS_AND_TIME}
    THEN make_dt_interval(${number(1, "INT")}) + IF(${part(2)} = '-', -${time}, ${time})
    WHEN ${value} IS NOT NULL THEN raise_error(${fault}) END`;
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
