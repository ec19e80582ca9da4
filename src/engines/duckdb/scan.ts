import type { Scan } from "../scan";
import { identifier, literal, pathLiteral } from "./spelling";

/** A query, in DuckDB's spelling, for a scan's text columns and `source_row`. */
export function scanSql(scan: Scan): string {
  const path = pathLiteral(scan.path);
  if (scan.format === "delimited") {
    const quote = literal(scan.quoted ? '"' : "");
    const columns = scan.columns.map((name) => `${literal(name)}: 'VARCHAR'`).join(", ");
    return `SELECT *, row_number() OVER () + ${scan.skipLines} AS source_row
      FROM read_csv(${path}, auto_detect = false, header = false, hive_partitioning = false, columns = {${columns}},
        skip = ${scan.skipLines}, delim = ${literal(scan.delimiter)}, quote = ${quote}, escape = ${quote},
        encoding = ${scan.encoding === "utf-8" ? "'utf-8'" : "'utf-16'"})`;
  }
  if (scan.format === "ndjson") {
    const columns = scan.columns.map(
      ({ name, keys }) =>
        `json${keys
          .slice(0, -1)
          .map((key) => `->${literal(key)}`)
          .join("")}->>${literal(keys.at(-1) ?? "")} AS ${identifier(name)}`,
    );
    return `SELECT ${columns.join(", ")}, row_number() OVER () AS source_row
      FROM read_ndjson_objects(${path}, hive_partitioning = false)`;
  }
  const columns = scan.columns.map(
    ({ name, keys }) => `CAST(${keys.map(identifier).join(".")} AS VARCHAR) AS ${identifier(name)}`,
  );
  return `SELECT ${columns.join(", ")}, file_row_number + 1 AS source_row
    FROM read_parquet(${path}, hive_partitioning = false)`;
}
