// A check of lineage that shares nothing with it: change a column's values, and see which others change.
import type { DuckDb } from "../../src/engines/duckdb/duckdb";
import { identifier } from "../../src/engines/duckdb/spelling";
import { sideOf, type ColumnGraph } from "../../src/inspect/lineage/columns/graph";

/** For each column of a table, text that changes when its values do. */
export async function digests(duckDb: DuckDb, table: string): Promise<Record<string, string>> {
  const [row] = await duckDb.native(`SELECT count(COLUMNS(*)) || ':' || count(*) || ':' ||
    coalesce(sum(hash(CAST(COLUMNS(*) AS VARCHAR))), 0) FROM ${table}`);
  return row as Record<string, string>;
}

/** A query for a table in which some values of one column are other rows', and some are NULL. */
export function disturbed(table: string, column: string): string {
  const name = identifier(column);
  return `SELECT * REPLACE (CASE WHEN rowid % 5 = 1 THEN NULL WHEN rowid % 2 = 0 THEN lead(${name}, 3) OVER (ORDER BY rowid)
    ELSE ${name} END AS ${name}) FROM ${table} ORDER BY rowid`;
}

/** Every `schema.table.column` that lineage says a column feeds, directly or not. */
export function fedBy(graph: ColumnGraph, table: string, column: string): Set<string> {
  const start = graph.findIndex(
    (node) => node.kind === "column" && node.table === table && node.name === column,
  );
  const { direct, indirect } = sideOf(graph, start, "downstream");
  return new Set([...direct, ...indirect.keys()].map((node) => `${graph[node].table}.${graph[node].name}`));
}
