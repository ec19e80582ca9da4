import { DuckDb } from "../../engines/duckdb/duckdb";
import { storedType } from "../../engines/duckdb/types";
import type { DataFile, Engine } from "../../engines/engine";
import { readForeignTable } from "../../lake/delta/foreign";
import { name as quoted, text } from "../../sql/quote";

/** Binds another program's Delta table. Its partition values are in its log only, so each partition adds its own. */
export async function bindForeignTable(engine: Engine, name: string, folder: string): Promise<void> {
  const duckDb = engine instanceof DuckDb ? engine : await DuckDb.open();
  const {
    columns,
    files,
    partitionBy = [],
  } = await readForeignTable(folder, duckDb).finally(() => (duckDb === engine ? undefined : duckDb.close()));
  if (partitionBy.length === 0 || files.length === 0) return engine.bindTable(name, { columns, files });

  const partitions = new Map<string, DataFile[]>();
  for (const file of files) {
    const key = JSON.stringify(file.partition);
    partitions.set(key, [...(partitions.get(key) ?? []), file]);
  }
  const stored = columns.filter((column) => !partitionBy.includes(column.name));
  const queries: string[] = [];
  for (const files of partitions.values()) {
    const part = `${name}$${queries.length}`;
    await engine.bindTable(part, { columns: stored, files });
    const outputs = columns.map(({ name: column, type }) => {
      if (!partitionBy.includes(column)) return quoted(column);
      const value = files[0]?.partition?.[column];
      const sqlType =
        type === "string" || type === "timestamp" || type === "binary" ? type : storedType(type);
      return `CAST(${value === undefined ? "NULL" : text(value)} AS ${sqlType}) AS ${quoted(column)}`;
    });
    queries.push(`SELECT ${outputs.join(", ")} FROM ${quoted(part)}`);
  }
  await engine.bindView(name, unionOf(queries));
}

/** In halves, since a chain of a thousand unions is deeper than an engine will parse. */
function unionOf(queries: string[]): string {
  const half = queries.length >> 1;
  return half === 0
    ? queries.join("")
    : `(${unionOf(queries.slice(0, half))}) UNION ALL (${unionOf(queries.slice(half))})`;
}
