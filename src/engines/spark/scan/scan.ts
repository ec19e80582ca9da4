import { randomUUID } from "node:crypto";
import { copyFile, mkdir, stat, symlink } from "node:fs/promises";
import { basename, join, resolve } from "node:path";
import { name } from "../../../sql/quote";
import type { DuckDb } from "../../duckdb/duckdb";
import { rowCount, SqlError, type Row } from "../../engine";
import type { DelimitedScan, NdjsonScan, ParquetScan, Scan } from "../../scan";
import type { Relation } from "../connect/protocol";
import type { SparkFiles } from "../files";
import { readTable } from "../relations";
import { SPLIT_BYTES } from "../settings";
import type { Binding } from "../workspace";
import { CUT_MID_CHARACTER, readDelimited, readLines } from "./delimited";
import { countLines, lineNumber, ONE_SPLIT, type Tally } from "./lines";
import { readJsonLines, readNdjson } from "./ndjson";
import { readParquet } from "./parquet";

/** A guess that errs towards many rows. It only chooses how the work is scheduled. */
const BYTES_PER_LINE = 50;

/** Spark passes over names that start with `_` or `.`, trips on a colon, and unpacks by extension. */
const MISREAD_NAME = /^[_.]|:|\._COPYING_$|\.(gz|bz2|deflate|lz4|snappy|zst)$/i;

export interface ScanContext {
  local: DuckDb;
  scratch: string;
  files: SparkFiles;
  /** Runs `SELECT outputs FROM input rest` on Spark. */
  query(outputs: string, input: Binding, rest: string): Promise<Row[]>;
}

async function readablePath(path: string, scratch: string): Promise<string> {
  if (!MISREAD_NAME.test(basename(path))) return path;
  const alias = join(scratch, `landing-${randomUUID()}`);
  await mkdir(scratch, { recursive: true });
  await symlink(resolve(path), alias).catch(() => copyFile(path, alias));
  return alias;
}

function binding(relation: Relation, rows: number): Binding {
  return { kind: "scan", relation, reads: [], rows };
}

/** Nothing, if Spark's executors cannot read the file as DuckDB would. */
async function scanParquet(
  scan: ParquetScan,
  path: string,
  context: ScanContext,
): Promise<Binding | undefined> {
  const read = await readParquet(scan, path, context.local);
  if (!read) return undefined;
  const rows = binding(read.rows, rowCount({ files: await context.local.describeFiles([scan.path]) }));
  try {
    const [found] = await context.query("count(*) AS suspects", rows, `WHERE ${read.suspect}`);
    return found?.suspects === "0" ? rows : undefined;
  } catch (error) {
    // Spark refuses a whole file for one column that it has no type for, such as a time in nanoseconds.
    if (error instanceof SqlError) return undefined;
    throw error;
  }
}

/** Nothing, if Spark's executors cannot tell where the lines end. */
async function scanLines(
  scan: DelimitedScan | NdjsonScan,
  path: string,
  context: ScanContext,
): Promise<Binding | undefined> {
  const bytes = (await stat(scan.path)).size;
  const rows = Math.ceil(bytes / BYTES_PER_LINE);
  const tally: Tally = (input, outputs) => context.query(outputs, binding(input, rows), "GROUP BY split");
  const lines = scan.format === "ndjson" ? readJsonLines(path) : readLines(scan, path);
  const suspect = scan.format === "delimited" && scan.encoding === "utf-16le" ? CUT_MID_CHARACTER : undefined;
  const census = suspect || bytes > SPLIT_BYTES ? await countLines(lines, bytes, tally, suspect) : ONE_SPLIT;
  if (census.suspect) return undefined;
  const number = lineNumber(census, bytes);
  return binding(
    scan.format === "ndjson" ? readNdjson(scan, lines, number) : readDelimited(scan, lines, number),
    rows,
  );
}

/** DuckDB streams the file into Parquet on this machine. */
async function convertFirst(scan: Scan, { local, scratch, files }: ScanContext): Promise<Binding> {
  const id = randomUUID().replaceAll("-", "");
  await local.bindScan(`converted.scan_${id}`, scan);
  const data = await local.write(
    `SELECT * FROM ${name(`converted.scan_${id}`)}`,
    join(scratch, `converted-${id}`),
  );
  const relation = readTable({ ...data, files: await files.reachable(data.files) });
  return { kind: "table", relation, reads: [], rows: rowCount(data) };
}

export async function scanBinding(scan: Scan, context: ScanContext): Promise<Binding> {
  const path = await context.files.share(await readablePath(scan.path, context.scratch));
  const inPlace =
    scan.format === "parquet" ? scanParquet(scan, path, context) : scanLines(scan, path, context);
  return (await inPlace) ?? convertFirst(scan, context);
}
