import { name, text } from "../../../sql/quote";
import type { DuckDb } from "../../duckdb/duckdb";
import { identifier, pathLiteral } from "../../duckdb/spelling";
import type { ParquetScan } from "../../scan";
import type { Relation } from "../connect/protocol";
import { read, select } from "../relations";
import { respellFloat } from "./floats";

const SPELLED_ALIKE =
  /^(VARCHAR|BLOB|BOOLEAN|U?(TINYINT|SMALLINT|INTEGER|BIGINT)|DECIMAL\(\d+,\d+\)|DATE|TIMESTAMP( WITH TIME ZONE)?)$/;

/** Marks, Hangul letters, and the blocks that hold characters which Unicode's form NFC replaces. */
const MAYBE_NOT_NFC = String.raw`[\p{M}\u0374-\u0387\u0958-\u0FB9\u1100-\u11FF\u1F71-\u2001\u2126-\u212B\u2329\u232A\u2ADC\uF900-\uFB4E\x{1D15E}-\x{1D1C0}\x{2F800}-\x{2FA1D}]`;

export interface ParquetRead {
  rows: Relation;
  /** True of a row of `rows` whose text would need normalising, which Spark cannot do. */
  suspect: string;
}

/** Nothing, if a column has a type that Spark would spell in its own way. */
export async function readParquet(
  scan: ParquetScan,
  path: string,
  local: DuckDb,
): Promise<ParquetRead | undefined> {
  const values = scan.columns.map(({ keys }) => ["file", ...keys].map(identifier).join("."));
  const described = await local.native(`DESCRIBE SELECT ${values.join(", ")}
    FROM read_parquet(${pathLiteral(scan.path)}, hive_partitioning = false) AS "file"`);

  const outputs: string[] = [];
  const suspects: string[] = [];
  for (const [index, column] of scan.columns.entries()) {
    const [type, alias] = [String(described[index]?.column_type), name(column.name)];
    const isFloat = /^(FLOAT|DOUBLE)$/.test(type);
    if ((!isFloat && !SPELLED_ALIKE.test(type)) || column.zone || column.kind === "bytes") return undefined;
    const value = `CAST(${column.keys.map(name).join(".")} AS STRING)`;
    outputs.push(`${isFloat ? respellFloat(value) : value} AS ${alias}`);
    if (type === "VARCHAR" || type === "BLOB") suspects.push(alias);
  }
  const joined = `concat_ws(' ', ${["''", ...suspects].join(", ")})`;
  return {
    rows: select(read("parquet", [path]), [...outputs, "_metadata.row_index + 1 AS source_row"]),
    suspect: `NOT is_valid_utf8(${joined}) OR ${joined} RLIKE ${text(MAYBE_NOT_NFC)}`,
  };
}
