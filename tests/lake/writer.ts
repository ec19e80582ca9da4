// Drives a lake directly, with no project: each call to `publish` is one run.
import { join } from "node:path";
import { DuckDb } from "../../src/engines/duckdb/duckdb";
import type { TableData } from "../../src/engines/engine";
import { Lake } from "../../src/lake/lake";
import { temporaryFolder } from "../support/files";

export const STATE = { views: {}, builds: {}, sources: {} };

let opened: Promise<DuckDb> | undefined;

export const duckDb = () => (opened ??= DuckDb.open());
export const newPath = (name = "lake") => join(temporaryFolder(), name);
export const openLake = (folder = newPath()) => new Lake(folder, duckDb);

export function record(finishedAt = new Date()) {
  const time = finishedAt.toISOString();
  return { status: "published", startedAt: time, finishedAt: time, engine: "duckdb" } as const;
}

/** SQL replaces a table's rows, `append` adds to them, and null drops the table. */
export type Step = string | null | { append: string; partition?: Record<string, string> };

export async function publish(lake: Lake, steps: Record<string, Step>, finishedAt?: Date) {
  const transaction = await lake.begin();
  try {
    const changes = new Map<string, TableData | null>();
    for (const [name, step] of Object.entries(steps)) {
      if (step === null) {
        changes.set(name, null);
        continue;
      }
      const { append: sql, partition } =
        typeof step === "string" ? { append: step, partition: undefined } : step;
      const written = await (await duckDb()).write(sql, transaction.newFolder());
      const version = typeof step === "string" ? undefined : transaction.previous?.tables[name];
      const kept = version === undefined ? [] : (await lake.table(name, version)).files;
      changes.set(name, {
        columns: written.columns,
        files: [...kept, ...written.files.map((file) => ({ ...file, partition }))],
        partitionBy: partition && Object.keys(partition),
      });
    }
    const manifest = await transaction.commit(record(finishedAt), STATE, changes);
    return { ...manifest, warnings: transaction.warnings };
  } finally {
    await transaction.close();
  }
}

/** A table's rows as of a run, or the latest, in order. It opens the lake afresh, as a query would. */
export async function rowsOf({ folder }: Lake, name: string, runId?: number) {
  const lake = openLake(folder);
  const manifest = runId ? lake.manifest(runId) : lake.latest();
  const engine = await duckDb();
  await engine.bindTable("test.rows", await lake.table(name, manifest.tables[name]));
  return (await engine.query("SELECT * FROM `test.rows` ORDER BY ALL")).map((row) =>
    Object.values(row).join(" "),
  );
}
