import { DuckDBTypeId as Id, type DuckDBType } from "@duckdb/node-api";
import type { DeltaType } from "../engine";
import { identifier } from "./spelling";

/** Delta has no unsigned or 128-bit integers, so each takes the next type that holds it. */
const DELTA_TYPES: Partial<Record<Id, string>> = {
  [Id.BOOLEAN]: "boolean",
  [Id.TINYINT]: "byte",
  [Id.SMALLINT]: "short",
  [Id.INTEGER]: "integer",
  [Id.BIGINT]: "long",
  [Id.HUGEINT]: "decimal(38,0)",
  [Id.UTINYINT]: "short",
  [Id.USMALLINT]: "integer",
  [Id.UINTEGER]: "long",
  [Id.UBIGINT]: "decimal(20,0)",
  [Id.UHUGEINT]: "decimal(38,0)",
  [Id.FLOAT]: "float",
  [Id.DOUBLE]: "double",
  [Id.DATE]: "date",
  [Id.TIMESTAMP]: "timestamp",
  [Id.TIMESTAMP_S]: "timestamp",
  [Id.TIMESTAMP_MS]: "timestamp",
  [Id.TIMESTAMP_NS]: "timestamp",
  [Id.TIMESTAMP_TZ]: "timestamp",
  [Id.BLOB]: "binary",
};

const SQL_TYPES: Record<string, string> = {
  byte: "TINYINT",
  short: "SMALLINT",
  long: "BIGINT",
  string: "VARCHAR",
  binary: "BLOB",
  timestamp: "TIMESTAMPTZ",
};

/** What Delta lacks altogether, such as TIME, UUID and INTERVAL, is stored as text. */
export function toDeltaType(type: DuckDBType): DeltaType {
  switch (type.typeId) {
    case Id.DECIMAL:
      return `decimal(${type.width},${type.scale})`;
    case Id.LIST:
    case Id.ARRAY:
      return { type: "array", elementType: toDeltaType(type.valueType), containsNull: true };
    case Id.MAP: {
      const [keyType, valueType] = [toDeltaType(type.keyType), toDeltaType(type.valueType)];
      return { type: "map", keyType, valueType, valueContainsNull: true };
    }
    case Id.STRUCT:
      return {
        type: "struct",
        fields: type.entryNames.map((name) => ({
          name,
          type: toDeltaType(type.typeForEntry(name)),
          nullable: true,
          metadata: {},
        })),
      };
    default:
      return DELTA_TYPES[type.typeId] ?? "string";
  }
}

/** The DuckDB type that a Delta type has in Parquet. */
export function storedType(type: DeltaType): string {
  if (typeof type === "string") return SQL_TYPES[type] ?? type.toUpperCase();
  switch (type.type) {
    case "array":
      return `${storedType(type.elementType)}[]`;
    case "map":
      return `MAP(${storedType(type.keyType)}, ${storedType(type.valueType)})`;
    case "struct":
      return `STRUCT(${type.fields.map((field) => `${identifier(field.name)} ${storedType(field.type)}`).join(", ")})`;
  }
}

// Delta's timestamps are instants, and models see them as plain UTC timestamps. Going through microseconds
// spares the calendar look-up that a cast makes for every row.

export function toStored(expression: string, type: DeltaType): string {
  return type === "timestamp"
    ? `make_timestamptz(epoch_us(${expression}))`
    : `CAST(${expression} AS ${storedType(type)})`;
}

export function fromStored(expression: string, type: DeltaType): string {
  return type === "timestamp" ? `make_timestamp(epoch_us(${expression}))` : expression;
}
