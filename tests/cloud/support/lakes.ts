// Reads and meddles with a lake in the same way wherever it is kept.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { isAddress } from "../../../src/lake/address";
import { Lake } from "../../../src/lake/lake";
import { duckDb, publish, type Step } from "../../lake/writer";
import { bucketAt, keysAt } from "./cloud";

export const open = (location: string) => Lake.open(location, duckDb);

/** One run, by a writer that opens the lake afresh. */
export const write = async (location: string, steps: Record<string, Step>) =>
  publish(await open(location), steps);

export async function rowsIn(lake: Lake, table: string, runId?: number): Promise<string[]> {
  const manifest = await lake.load(() => (runId ? lake.manifest(runId) : lake.requireLatest()));
  const engine = await duckDb();
  await engine.bindTable("test.rows", await lake.table(table, manifest.tables[table]));
  return (await engine.query("SELECT * FROM `test.rows` ORDER BY ALL")).map((row) =>
    Object.values(row).join(" "),
  );
}

export const rowsAt = async (location: string, table: string, runId?: number) =>
  rowsIn(await open(location), table, runId);

export async function filesAt(location: string): Promise<string[]> {
  if (isAddress(location)) return keysAt(location);
  const entries = readdirSync(location, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  return entries.map((entry) => relative(location, join(entry.parentPath, entry.name))).sort();
}

/** Null removes the file. */
export async function tamper(location: string, name: string, content: string | Buffer | null): Promise<void> {
  if (isAddress(location)) {
    const bucket = await bucketAt(location);
    return content === null ? bucket.remove([name]) : bucket.put(name, content);
  }
  mkdirSync(dirname(join(location, name)), { recursive: true });
  if (content === null) rmSync(join(location, name));
  else writeFileSync(join(location, name), content);
}

/** What a run that ended badly may leave: staged commits, claims, scratch, and data files that no run has. */
export async function leftoversAt(location: string): Promise<string[]> {
  const { dataFiles } = await (await open(location)).vacuum(1e6, { dryRun: true });
  return [
    ...(await filesAt(location)).filter((name) => /^_decant\/(staged|locks|scratch)\//.test(name)),
    ...dataFiles,
  ];
}
