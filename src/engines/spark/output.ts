import { randomUUID } from "node:crypto";
import { readdir, rename, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { name } from "../../sql/quote";
import type { DuckDb } from "../duckdb/duckdb";
import type { Column, Written } from "../engine";
import type { Plan, Relation } from "./connect/protocol";
import { location, select } from "./relations";
import { toStored } from "./types";

/** A merge rewrites whole files, so this bounds what one changed row can cost. */
const ROWS_PER_FILE = 2_000_000;
const SPLIT = "__split";
/** Spark's name for the folder of a NULL or empty value. */
const NO_VALUE = "__HIVE_DEFAULT_PARTITION__";

/** Spark wants a folder that does not exist yet. */
export function stagingIn(folder: string): string {
  return join(folder, `spark-${randomUUID()}`);
}

export function writePlan(query: Relation, columns: Column[], staging: string, splitBy?: string): Plan {
  const outputs = columns.map((each) => `${toStored(each)} AS ${name(each.name)}`);
  if (splitBy) outputs.push(`${name(splitBy)} AS ${SPLIT}`);
  const write = {
    input: select(query, outputs),
    format: "parquet",
    path: location(staging),
    partitionBy: splitBy ? [SPLIT] : [],
    options: {
      compression: "snappy",
      maxRecordsPerFile: String(ROWS_PER_FILE),
      // Version 2 can leave part of a dead worker's output among the results.
      "mapreduce.fileoutputcommitter.algorithm.version": "1",
      "mapreduce.fileoutputcommitter.marksuccessfuljobs": "false",
    },
  };
  return { command: { write } };
}

/** @param entry A path below the folder that Spark wrote. */
export function isOutput(entry: string): boolean {
  return /^part-.*\.parquet$/.test(basename(entry)) && !entry.includes("_temporary");
}

export function splitOf(entry: string): string | undefined {
  return new RegExp(`^${SPLIT}=(\\w*)`).exec(entry)?.[1]?.replace(NO_VALUE, "");
}

/** Moves what Spark wrote up out of `staging`, under new names: one task's files share a name across splits. */
export async function collectFiles(staging: string, local: DuckDb): Promise<Written["files"]> {
  const splits = new Map<string, string | undefined>();
  for (const entry of (await readdir(staging, { recursive: true })).sort()) {
    if (!isOutput(entry)) continue;
    const path = join(dirname(staging), `part-${randomUUID()}.parquet`);
    await rename(join(staging, entry), path);
    splits.set(path, splitOf(entry));
  }
  await rm(staging, { recursive: true, force: true });

  const files: Written["files"] = [];
  for (const file of await local.describeFiles([...splits.keys()])) {
    const split = splits.get(file.path);
    if (file.rows === 0) await rm(file.path);
    else files.push(split === undefined ? file : { ...file, split });
  }
  return files;
}
