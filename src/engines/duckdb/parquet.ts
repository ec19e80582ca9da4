import { rowCount, type Column, type TableData } from "../engine";
import { identifier, literal, pathLiteral } from "./spelling";
import { fromStored, storedExactly, storedType } from "./types";

/** A merge rewrites whole files, so these bound what one changed row can cost. */
const BYTES_PER_FILE = "32MB";
export const ROWS_PER_FILE = 2_000_000;

/** Columns to add to a table's own. */
export interface FileColumns {
  /** The base name of each row's file. */
  fileColumn?: string;
  /** Its place in the list of files, from 1. The table must have a file. */
  placeColumn?: string;
}

/** A query, in DuckDB's spelling, for a table's rows. */
export function readSql({ columns, files }: TableData, { fileColumn, placeColumn }: FileColumns): string {
  const outputs = columns.map((column) => {
    const { name, type } = column;
    const stored = files.length > 0 ? identifier(name) : `CAST(NULL AS ${storedType(type)})`;
    return `${fromStored(stored, column)} AS ${identifier(name)}`;
  });
  if (fileColumn) {
    outputs.push(`${files.length > 0 ? "parse_filename(__path)" : "''"} AS ${identifier(fileColumn)}`);
  }
  if (placeColumn) outputs.push(`CAST(file_index AS BIGINT) + 1 AS ${identifier(placeColumn)}`);
  if (files.length === 0) return `SELECT ${outputs.join(", ")} WHERE false`;

  const schema = columns.map(
    ({ name, type }) =>
      `${literal(name)}: {name: ${literal(name)}, type: ${literal(storedType(type))}, default_value: NULL}`,
  );
  // Given a schema, DuckDB opens no file to plan. It would take every table for empty, and hash the wrong side of joins.
  return `SELECT ${outputs.join(", ")} FROM read_parquet([${files.map((file) => pathLiteral(file.path)).join(", ")}],
    explicit_cardinality = ${rowCount({ files })}, hive_partitioning = false, schema = MAP {${schema.join(", ")}}${fileColumn ? ", filename = '__path'" : ""})`;
}

/**
 * A statement that writes a query as Parquet and returns a row per file.
 * DuckDB cannot both split by a column and cap a file's size, so a large split numbers its rows
 * from the sequence `counter` and splits by that too.
 */
export function writeSql(
  sql: string,
  columns: Column[],
  folder: string,
  split?: { column: string; counter?: string },
): string {
  const outputs = columns.map((column) => `${storedExactly(column)} AS ${identifier(column.name)}`);
  let layout = `FILE_SIZE_BYTES '${BYTES_PER_FILE}'`;
  if (split) {
    outputs.push(`${identifier(split.column)} AS __split`);
    if (split.counter) outputs.push(`nextval(${literal(split.counter)}) // ${ROWS_PER_FILE} AS __batch`);
    layout = `PARTITION_BY (__split${split.counter ? ", __batch" : ""})`;
  }
  return `COPY (SELECT ${outputs.join(", ")} FROM (\n${sql}\n)) TO ${literal(folder)}
    (FORMAT parquet, ${layout}, FILENAME_PATTERN 'part-{uuid}', OVERWRITE_OR_IGNORE, RETURN_STATS)`;
}
