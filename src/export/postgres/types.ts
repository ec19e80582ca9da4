// Each DuckDB type's PostgreSQL type, and the DuckDB expression that spells a value as PostgreSQL reads it.
import { DuckDBTypeId as Id, type DuckDBType } from "@duckdb/node-api";
import { identifier, literal } from "../../engines/duckdb/spelling";
import { fromStored } from "../../engines/duckdb/types";

/** Spelt as PostgreSQL's format_type spells them. Any other is text. */
const SCALARS: Partial<Record<Id, string>> = {
  [Id.BOOLEAN]: "boolean",
  [Id.TINYINT]: "smallint",
  [Id.UTINYINT]: "smallint",
  [Id.SMALLINT]: "smallint",
  [Id.USMALLINT]: "integer",
  [Id.INTEGER]: "integer",
  [Id.UINTEGER]: "bigint",
  [Id.BIGINT]: "bigint",
  [Id.UBIGINT]: "numeric(20,0)",
  [Id.HUGEINT]: "numeric(39,0)",
  [Id.UHUGEINT]: "numeric(39,0)",
  [Id.BIGNUM]: "numeric",
  [Id.FLOAT]: "real",
  [Id.DOUBLE]: "double precision",
  [Id.DATE]: "date",
  [Id.TIMESTAMP]: "timestamp without time zone",
  [Id.TIMESTAMP_S]: "timestamp without time zone",
  [Id.TIMESTAMP_MS]: "timestamp without time zone",
  [Id.TIMESTAMP_NS]: "timestamp without time zone",
  [Id.TIMESTAMP_TZ]: "timestamp with time zone",
  [Id.TIME]: "time without time zone",
  [Id.TIME_NS]: "time without time zone",
  [Id.TIME_TZ]: "time with time zone",
  [Id.INTERVAL]: "interval",
  [Id.UUID]: "uuid",
  [Id.BLOB]: "bytea",
  [Id.BIT]: "bit varying",
};

const isList = (type: DuckDBType) => type.typeId === Id.LIST || type.typeId === Id.ARRAY;
const isNested = (type: DuckDBType): boolean =>
  isList(type) || type.typeId === Id.MAP || type.typeId === Id.STRUCT;

/** PostgreSQL's arrays of arrays must be rectangular, so a list of lists is JSON too. */
export function postgresType(type: DuckDBType): string {
  if (isList(type) && !isNested(type.valueType)) return `${postgresType(type.valueType)}[]`;
  if (isNested(type)) return "jsonb";
  if (type.typeId === Id.DECIMAL) return `numeric(${type.width},${type.scale})`;
  return type.alias === "JSON" ? "json" : (SCALARS[type.typeId] ?? "text");
}

/** A column's values, for a session whose time zone is UTC. One that PostgreSQL cannot hold stops the statement. */
export function forPostgres(name: string, type: DuckDBType): string {
  const refusing = (value: string, condition: string, what: string, mend: string): string =>
    `CASE WHEN ${condition} THEN error(${literal(`The column ${name} holds ${what}, which PostgreSQL cannot store. In its model, ${mend}.`)}) ELSE ${value} END`;

  const scalar = (value: string, { typeId }: DuckDBType): string => {
    if (typeId === Id.BLOB) return `('\\x' || hex(${value}))`;
    if (typeId === Id.TIMESTAMP_TZ) return fromStored(value, { name, type: "timestamp" });
    if (typeId === Id.TIMESTAMP_NS || typeId === Id.TIME_NS) {
      const isFiner = `regexp_matches(CAST(${value} AS VARCHAR), '\\.\\d{7}')`;
      return refusing(value, isFiner, "a time finer than a microsecond", "cast it to TIMESTAMP or TIME");
    }
    if (typeId === Id.DECIMAL || typeId in SCALARS) return value;
    const text = `CAST(${value} AS VARCHAR)`;
    return refusing(text, `contains(${text}, chr(0))`, "a NUL character", "use replace(…, chr(0), '')");
  };
  const text = (value: string, of: DuckDBType): string => `CAST(${scalar(value, of)} AS VARCHAR)`;

  let variables = 0;
  const joined = (list: string, [open, close]: string, spell: (item: string) => string): string => {
    const item = `__item${++variables}`;
    const items = `array_to_string(list_transform(${list}, lambda ${item}: ${spell(item)}), ',')`;
    return `CASE WHEN ${list} IS NOT NULL THEN concat('${open}', ${items}, '${close}') END`;
  };

  // DuckDB's to_json would round a decimal, and write a NaN that is no JSON.
  const json = (value: string, of: DuckDBType): string => {
    const member = (inner: string, its: DuckDBType): string => `coalesce(${json(inner, its)}, 'null')`;
    const string = (inner: string): string => `CAST(to_json(${inner}) AS VARCHAR)`;
    if (isList(of)) return joined(value, "[]", (item) => member(item, of.valueType));
    if (of.typeId === Id.MAP) {
      return joined(`map_entries(${value})`, "{}", (entry) => {
        const key = (isNested(of.keyType) ? json : text)(`(${entry}).key`, of.keyType);
        return `${string(key)} || ':' || ${member(`(${entry}).value`, of.valueType)}`;
      });
    }
    if (of.typeId === Id.STRUCT) {
      const members = of.entryTypes.map((its, index) => {
        const key = literal(`${JSON.stringify(of.entryNames[index] || String(index + 1))}:`);
        return `${key} || ${member(`struct_extract_at(${value}, ${index + 1})`, its)}`;
      });
      return `CASE WHEN ${value} IS NOT NULL THEN '{' || concat_ws(',', ${members.join(", ")}) || '}' END`;
    }
    const [spelt, kind] = [text(value, of), postgresType(of)];
    if (/^(real|double)/.test(kind)) return `IF(isfinite(${value}), ${spelt}, ${string(spelt)})`;
    // A DECIMAL(2, 2) prints as .50.
    if (of.typeId === Id.DECIMAL) return `regexp_replace(${spelt}, '^(-?)\\.', '\\10.')`;
    return /^(boolean|smallint|integer|bigint|numeric|json)/.test(kind) ? spelt : string(spelt);
  };

  const column = identifier(name);
  if (!isList(type) || isNested(type.valueType)) return (isNested(type) ? json : scalar)(column, type);
  return joined(column, "{}", (item) => {
    const escaped = `replace(replace(${text(item, type.valueType)}, '\\', '\\\\'), '"', '\\"')`;
    return `coalesce('"' || ${escaped} || '"', 'NULL')`;
  });
}
