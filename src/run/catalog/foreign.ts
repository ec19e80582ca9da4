import { DuckDb } from "../../engines/duckdb/duckdb";
import { storedType } from "../../engines/duckdb/types";
import type { DataFile, Engine } from "../../engines/engine";
import { location } from "../../engines/spark/relations";
import { readForeignTable } from "../../lake/delta/foreign";
import type { Lake } from "../../lake/lake";
import { name as quoted, names, text } from "../../sql/quote";

/** Binds another program's Delta table. Its partition values are in its log only, so each row looks up its file's. */
export async function bindForeignTable(engine: Engine, name: string, { store }: Lake): Promise<void> {
  const duckDb = engine instanceof DuckDb ? engine : await DuckDb.open();
  const {
    columns,
    files,
    partitionBy = [],
  } = await readForeignTable(store, store.layout.table(name), duckDb).finally(() =>
    duckDb === engine ? undefined : duckDb.close(),
  );
  if (partitionBy.length === 0 || files.length === 0) return engine.bindTable(name, { columns, files });

  const rows = `${name}$rows`;
  const stored = { columns: columns.filter((column) => !partitionBy.includes(column.name)), files };
  const outputs = (valueOf: (column: string) => string): string =>
    columns
      .map(({ name: column, type }) => {
        if (!partitionBy.includes(column)) return quoted(column);
        const sqlType =
          type === "string" || type === "timestamp" || type === "binary" ? type : storedType(type);
        return `CAST(${valueOf(column)} AS ${sqlType}) AS ${quoted(column)}`;
      })
      .join(", ");

  if (engine instanceof DuckDb) {
    await engine.bindTable(rows, stored, { placeColumn: "__place" });
    const valueOf = (column: string): string =>
      `[${files.map((file) => valueIn(file, column)).join(", ")}][__place]`;
    return engine.bindView(name, `SELECT ${outputs(valueOf)} FROM ${quoted(rows)}`);
  }

  // Spark knows a row's file only by its URL: that of the local copy or, for a cluster, the bucket's.
  await engine.bindTable(rows, stored);
  const path = "regexp_replace(url_decode(replace(input_file_name(), '+', '%2B')), '^file:/*', 'file:/')";
  const listed = files.flatMap((file) =>
    [file.path, ...(file.remote ? [file.remote.url] : [])].map(
      (place) =>
        `(${[text(location(place)), ...partitionBy.map((column) => valueIn(file, column))].join(", ")})`,
    ),
  );
  const valueOf = (column: string): string =>
    `IF(__listed IS NULL, raise_error(concat('No partition is known for ', __path)), ${quoted(column)})`;
  await engine.bindView(
    name,
    `SELECT ${outputs(valueOf)} FROM (SELECT *, ${path} AS __path FROM ${quoted(rows)})
    LEFT JOIN (VALUES ${listed.join(", ")}) AS listed(__listed, ${names(partitionBy)}) ON __path = __listed`,
  );
}

function valueIn(file: DataFile, column: string): string {
  const value = file.partition?.[column];
  return value === undefined ? "CAST(NULL AS STRING)" : text(value);
}
