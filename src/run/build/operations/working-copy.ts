import { DuckDb } from "../../../engines/duckdb/duckdb";
import { literal, qualified, toDuckDb } from "../../../engines/duckdb/spelling";
import type { TableData } from "../../../engines/engine";
import { DecantError } from "../../../errors";
import { checkColumns } from "../../../lake/delta/schema";
import { name as quoted } from "../../../sql/quote";
import type { Statement } from "../../../sql/statements";
import { outermost, sourceOf, tokenize } from "../../../sql/tokens";
import { haveSameRows } from "../changes";
import type { Context } from "../../context";

/**
 * Runs a statement on a real DuckDB table that has the target's name and rows, and then writes that table whole.
 * `data` is missing when the statement creates the table.
 */
export async function onWorkingCopy(
  context: Context,
  { verb, sql, head, tail }: Statement,
  target: string,
  data: TableData | undefined,
): Promise<void> {
  const { catalog, engine } = context;
  // These two hold no query, so the local DuckDB can do them for Spark.
  if (!(engine instanceof DuckDb) && verb !== "CREATE TABLE" && verb !== "ALTER TABLE")
    throw notOnSpark(`This ${verb}`);
  const duckDb = engine instanceof DuckDb ? engine : context.local;
  await catalog.bindFor(sql);
  await duckDb.forget("VIEW", target);
  try {
    if (data) await fill(duckDb, target, data, catalog.constraints[target]);
    const [result] = await duckDb.native(toDuckDb(`${head}${quoted(target)} ${sourceOf(tail)}`));
    if (data && result?.Count === "0" && verb !== "ALTER TABLE") return;

    const written = await duckDb.write(`SELECT * FROM ${quoted(target)}`, context.newFolder());
    checkColumns(target, written.columns);
    const isSame = data !== undefined && (await haveSameRows(context, target, data, written));
    if (!isSame) context.changes.delete(target);
    catalog.setTable(target, isSame ? data : written, await constraintsOf(duckDb, target));
  } finally {
    await duckDb.forget("TABLE", target);
    catalog.unbind(target);
  }
}

export function notOnSpark(what: string): DecantError {
  return new DecantError(
    `${what} is not supported on Spark.`,
    "Run it with --engine duckdb, or write it as CREATE OR REPLACE TABLE … AS.",
  );
}

async function fill(duckDb: DuckDb, target: string, data: TableData, constraints?: string): Promise<void> {
  await duckDb.bindTable(`${target}$stored`, data);
  const [table, stored] = [qualified(target), qualified(`${target}$stored`)];
  await duckDb.native(
    constraints
      ? `CREATE TABLE ${table} ${constraints}; INSERT INTO ${table} FROM ${stored}`
      : `CREATE TABLE ${table} AS FROM ${stored}`,
  );
}

/** The bracketed part of a table's CREATE TABLE, if it has any key, check or default for later statements to obey. */
async function constraintsOf(duckDb: DuckDb, target: string): Promise<string | undefined> {
  const [table] = await duckDb.native(
    `SELECT sql FROM duckdb_tables() WHERE NOT temporary AND schema_name || '.' || table_name = ${literal(target)}
    AND table_oid IN (
      SELECT table_oid FROM duckdb_constraints()
      UNION ALL SELECT table_oid FROM duckdb_columns() WHERE column_default IS NOT NULL
    )`,
  );
  if (!table) return undefined;
  const tokens = tokenize(String(table.sql), "standard");
  const [open, close] = outermost(tokens).filter((token) => token.source === "(" || token.source === ")");
  return open && close && sourceOf(tokens.slice(tokens.indexOf(open), tokens.indexOf(close) + 1));
}
