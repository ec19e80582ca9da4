import type { DelimitedScan, NdjsonScan, ParquetScan, Scan } from "../scan";
import { identifier, literal, pathLiteral } from "./spelling";

/** A query, in DuckDB's spelling, for a scan's text columns and `source_row`. */
export function scanSql(scan: Scan): string {
  switch (scan.format) {
    case "delimited":
      return delimitedSql(scan);
    case "ndjson":
      return ndjsonSql(scan);
    case "parquet":
      return parquetSql(scan);
  }
}

/** Every option is given, because DuckDB's sniffer can lose rows. */
function delimitedSql(scan: DelimitedScan): string {
  const quote = literal(scan.quoted ? '"' : "");
  const columns = scan.columns.map((name) => `${literal(name)}: 'VARCHAR'`).join(", ");
  return `SELECT *, row_number() OVER () + ${scan.skipLines} AS source_row
    FROM read_csv(${pathLiteral(scan.path)}, auto_detect = false, header = false, hive_partitioning = false,
      compression = 'none', encoding = ${scan.encoding === "utf-8" ? "'utf-8'" : "'utf-16'"},
      delim = ${literal(scan.delimiter)}, quote = ${quote}, escape = ${quote}, nullstr = ['', '\\N'],
      new_line = ${scan.newline === "\n" ? "'\\n'" : "'\\r\\n'"}, skip = ${scan.skipLines}, columns = {${columns}})`;
}

/** Room for the longest record that intake allows, were every character of it escaped. */
const MAX_OBJECT_BYTES = 25_000_000;

function ndjsonSql({ path, columns }: NdjsonScan): string {
  const file = `${pathLiteral(path)}, hive_partitioning = false, compression = 'uncompressed',
    maximum_object_size = ${MAX_OBJECT_BYTES}`;
  const select = (value: (keys: string[], index: number) => string, from: string): string => {
    const outputs = columns.map(({ name, keys }, index) => `${value(keys, index)} AS ${identifier(name)}`);
    return `SELECT ${outputs.join(", ")}, row_number() OVER () AS source_row FROM ${from}`;
  };

  // Flat records go straight into columns, with no second parsing, if DuckDB can name a column after each key.
  const tops = [...new Set(columns.map(({ keys }) => keys[0] ?? ""))];
  const canName = new Set(tops.map((key) => key.toLowerCase())).size === tops.length && !tops.includes("");
  if (canName && columns.every(({ keys }) => keys.length === 1)) {
    const types = tops.map((key) => `${literal(key)}: 'VARCHAR'`).join(", ");
    return select(
      ([key = ""]) => `k${tops.indexOf(key)}`,
      `read_json(${file}, format = 'newline_delimited', records = true, columns = {${types}})
        AS records(${tops.map((_, index) => `k${index}`).join(", ")})`,
    );
  }

  const pointer = (keys: string[]): string =>
    literal(keys.map((key) => `/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`).join(""));
  return select(
    (_, index) => `found[${index + 1}]`,
    `(SELECT json_extract_string(json, [${columns.map(({ keys }) => pointer(keys)).join(", ")}]) AS found
      FROM read_ndjson_objects(${file}))`,
  );
}

function zonedSql(instant: string, zone: string): string {
  const utc = `CAST(${instant} AS TIMESTAMP)`;
  const [, sign, hours, minutes] = /^([+-])(\d\d):(\d\d)$/.exec(zone) ?? [];
  const offset = sign
    ? `(${sign}${Number(hours) * 60 + Number(minutes)})`
    : `(date_diff('second', ${utc}, timezone(${literal(zone)}, timezone('UTC', ${utc}))) // 60)`;
  return `CAST(${utc} + to_minutes(${offset}) AS VARCHAR)
    || printf('%s%02d:%02d', IF(${offset} < 0, '-', '+'), abs(${offset}) // 60, abs(${offset}) % 60)`;
}

function parquetSql({ path, columns }: ParquetScan): string {
  const outputs = columns.map(({ name, keys, kind = "plain", zone }) => {
    const value = ["file", ...keys].map(identifier).join(".");
    const readable = {
      plain: value,
      instant: `CAST(${value} AS TIMESTAMP)`,
      nested: `to_json(${value})`,
      binary: `decode(${value})`,
      bytes: `lower(hex(${value}))`,
    }[kind];
    return `nfc_normalize(CAST(${zone ? zonedSql(value, zone) : readable} AS VARCHAR)) AS ${identifier(name)}`;
  });
  return `SELECT ${outputs.join(", ")}, file_row_number + 1 AS source_row
    FROM read_parquet(${pathLiteral(path)}, hive_partitioning = false) AS "file"`;
}
