import { DuckDBTypeId as Id, type DuckDBType } from "@duckdb/node-api";
import { DecantError } from "../../errors";
import type { Column, DeltaType } from "../engine";
import { identifier, literal } from "./spelling";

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

/** How the native type of text with a collation starts. A cast cannot name one. */
export const COLLATED = "VARCHAR COLLATE ";

/** The type that SQL sees. Delta's timestamps are instants, which models see as plain UTC timestamps. */
export function typeOf({ type, native }: Column): string {
  if (native?.startsWith(COLLATED)) return "VARCHAR";
  return native ?? (type === "timestamp" ? "TIMESTAMP" : storedType(type));
}

/** Spelt as storedType spells it. Nothing for a type whose values cannot be told from their text. */
function spelt(type: DuckDBType): string | undefined {
  const around = (parts: DuckDBType[], spell: (parts: string[]) => string): string | undefined => {
    const inner = parts.map(spelt);
    return inner.every((part) => part !== undefined) ? spell(inner) : undefined;
  };
  switch (type.typeId) {
    case Id.UNION:
    case Id.VARIANT:
      return undefined;
    case Id.LIST:
      return around([type.valueType], ([element]) => `${element}[]`);
    case Id.ARRAY:
      return around([type.valueType], ([element]) => `${element}[${type.length}]`);
    case Id.MAP:
      return around([type.keyType, type.valueType], (parts) => `MAP(${parts.join(", ")})`);
    case Id.STRUCT: {
      const names = type.entryNames;
      if (names.includes("")) return undefined;
      return around(
        [...type.entryTypes],
        (parts) => `STRUCT(${names.map((name, index) => `${identifier(name)} ${parts[index]}`).join(", ")})`,
      );
    }
    case Id.TIMESTAMP_TZ:
      return "TIMESTAMPTZ";
    case Id.SQLNULL:
      return "INTEGER";
    default:
      return type.alias === "JSON" ? "JSON" : type.toString();
  }
}

/** A query's column as a table keeps it. */
export function toColumn(name: string, type: DuckDBType): Column {
  const native = spelt(type);
  if (native === undefined) {
    throw new DecantError(
      `The column ${name} is of type ${type.toString().replaceAll('"" ', "")}, which a Delta table cannot hold.`,
      "Cast it to JSON, to VARCHAR or to a STRUCT with named fields.",
    );
  }
  const column = { name, type: toDeltaType(type) };
  return native === typeOf(column) ? column : { ...column, native };
}

export type Cast = "CAST" | "TRY_CAST";

// Going through microseconds spares the calendar look-up that a cast makes for every row. Infinity has none.

export function toStored(expression: string, type: DeltaType, cast: Cast = "CAST"): string {
  const stored = `${cast}(${expression} AS ${storedType(type)})`;
  return type === "timestamp" ? `coalesce(make_timestamptz(epoch_us(${expression})), ${stored})` : stored;
}

export function fromStored(expression: string, { type, native }: Column, cast: Cast = "CAST"): string {
  if (native?.startsWith(COLLATED)) return `(${expression} COLLATE ${native.slice(COLLATED.length)})`;
  const plain =
    type === "timestamp" && native !== "TIMESTAMPTZ"
      ? `coalesce(make_timestamp(epoch_us(${expression})), CAST(${expression} AS TIMESTAMP))`
      : expression;
  return native ? `${cast}(${plain} AS ${native})` : plain;
}

/** A column's values in their stored type. One that would read back as another stops the statement. */
export function storedExactly(column: Column): string {
  const { name, type, native } = column;
  const [value, stored] = [identifier(name), toStored(identifier(name), type)];
  if (!native || native === "TIMESTAMPTZ" || native.startsWith(COLLATED)) return stored;
  const fault = `concat(${literal(`The column ${name} holds `)}, CAST(${value} AS VARCHAR), ${literal(
    `, of type ${native}, which Delta's ${storedType(type)} cannot hold exactly. Cast the column to another type.`,
  )})`;
  const back = fromStored(toStored(value, type, "TRY_CAST"), column, "TRY_CAST");
  return `CASE WHEN ${back} IS NOT DISTINCT FROM ${value} THEN ${stored} ELSE error(${fault}) END`;
}
