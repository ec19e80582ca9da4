// Reads the latest version of a Delta table that another program keeps in the lake's folder. Decant never writes one.
import { join } from "node:path";
import type { DuckDb } from "../../engines/duckdb/duckdb";
import { pathLiteral } from "../../engines/duckdb/spelling";
import { asStored, type DataFile, fetchFiles, type TableData } from "../../engines/engine";
import { DecantError, messageOf } from "../../errors";
import type { Store } from "../store";
import { parseActions, type Add, type MetaData } from "./actions";
import { fromLogPath } from "./paths";
import { parseSchema } from "./schema";

interface Entry {
  protocol?: { minReaderVersion: number; readerFeatures?: string[] | null } | null;
  metaData?: MetaData | null;
  add?: (Add & { deletionVector?: object | null }) | null;
  remove?: { path: string } | null;
}

/** Reader features that change nothing here, or whose use shows in the log and is refused there. */
const HARMLESS = ["timestampNtz", "vacuumProtocolCheck", "deletionVectors", "columnMapping"];

const logOf = (folder: string): string => join(folder, "_delta_log");
const commitsIn = (log: string[]): string[] => log.filter((file) => /^\d{20}\.json$/.test(file)).sort();

/** Text that changes with every commit; nothing if the folder is no Delta table. */
export function foreignStamp(store: Store, folder: string): string | undefined {
  const log = store.list(logOf(folder));
  const checkpoints = log.filter((file) => /^\d{20}\.checkpoint\./.test(file));
  const last = commitsIn(log).at(-1) ?? checkpoints.sort().at(-1);
  return last && `${parseInt(last, 10)}@${store.stamp(join(logOf(folder), last))}`;
}

/** Whether a folder is a schema of Delta tables, which someone may put in place before the first run. */
export function holdsDeltaTables(store: Store, folder: string): boolean {
  const entries = store.list(folder);
  return (
    entries.length > 0 && entries.every((entry) => store.list(join(folder, entry)).includes("_delta_log"))
  );
}

/** The files need not hold the partition columns: each has its values in `partition`, less those that are NULL. */
export async function readForeignTable(store: Store, folder: string, duckDb: DuckDb): Promise<TableData> {
  try {
    const entries = await readLog(store, folder, duckDb);
    const live = new Map<string, NonNullable<Entry["add"]>>();
    for (const commit of entries) {
      for (const { remove } of commit) if (remove) live.delete(remove.path);
      for (const { add } of commit) if (add) live.set(add.path, add);
    }
    const { metaData } = entries.flat().findLast((entry) => entry.metaData) ?? {};
    const { protocol } = entries.flat().findLast((entry) => entry.protocol) ?? {};
    if (!metaData || !protocol) throw new Error("its log has no schema");

    const adds = [...live.values()];
    const feature = [
      protocol.minReaderVersion > 3 && `reader version ${protocol.minReaderVersion}`,
      protocol.readerFeatures?.find((each) => !HARMLESS.includes(each)),
      (metaData.configuration?.["delta.columnMapping.mode"] ?? "none") !== "none" && "column mapping",
      adds.some((add) => add.deletionVector) && "deletion vectors",
      adds.some((add) => /^(\/|\w+:)/.test(add.path)) && "files outside its folder",
    ].find(Boolean);
    if (feature) throw new Error(`it uses ${feature}, which is not supported`);

    const files = await filesOf(store, folder, adds, duckDb);
    const partitionOf = (add?: Add) =>
      Object.entries(add?.partitionValues ?? {}).filter(([, value]) => value);
    return {
      columns: asStored(parseSchema(metaData.schemaString.replaceAll(/(ype":\s*"timestamp)_ntz"/g, '$1"'))),
      files: files.map((file, index) => ({
        ...file,
        partition: Object.fromEntries(partitionOf(adds[index])),
      })),
      partitionBy: metaData.partitionColumns,
    };
  } catch (error) {
    throw new DecantError(
      `The Delta table in ${store.show(folder)} cannot be read: ${messageOf(error)}.`,
      "Write a plain copy of it there, or load it with an operation.",
    );
  }
}

/** Footers are read only if the log lacks a count, as there may be thousands. */
async function filesOf(store: Store, folder: string, adds: Add[], duckDb: DuckDb): Promise<DataFile[]> {
  const places = await store.reachForeign(
    folder,
    adds.map(({ path }) => fromLogPath(folder, path)),
  );
  const files = adds.map(({ size, stats }, index) => ({
    ...places[index]!,
    size,
    rows: Number(JSON.parse(stats || "{}").numRecords),
  }));
  if (files.every((file) => file.rows >= 0)) return files;
  await fetchFiles(files);
  const described = await duckDb.describeFiles(files.map((file) => file.path));
  return described.map((file, index) => ({ ...places[index], ...file }));
}

/** The newest whole checkpoint, if there is one, and then each later commit. */
async function readLog(store: Store, folder: string, duckDb: DuckDb): Promise<Entry[][]> {
  const log = logOf(folder);
  const listed = await store.load(() => store.list(log));
  const parts = listed.flatMap((file) => {
    const match = /^(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10}))?\.parquet$/.exec(file);
    return match ? [{ file, version: Number(match[1]), count: Number(match[2] ?? 1) }] : [];
  });
  const [checkpoint = []] = parts
    .map(({ version, count }) => parts.filter((each) => each.version === version && each.count === count))
    .filter((set) => set.length === set[0]?.count)
    .sort((a, b) => (b[0]?.version ?? 0) - (a[0]?.version ?? 0));
  const first = (checkpoint[0]?.version ?? -1) + 1;

  const entries: Entry[][] = [];
  const pieces = await store.reachForeign(
    folder,
    checkpoint.map(({ file }) => join(log, file)),
  );
  await fetchFiles(pieces);
  for (const { path } of pieces) {
    const rows = await duckDb.native(
      `SELECT to_json(entry) AS json FROM read_parquet(${pathLiteral(path)}) AS entry`,
    );
    // A checkpoint's tombstones are of files that are already out of the table.
    entries.push(rows.map((row) => ({ ...(JSON.parse(String(row.json)) as Entry), remove: null })));
  }
  const commits = commitsIn(listed).filter((file) => parseInt(file, 10) >= first);
  const texts = await store.load(() => commits.map((file) => store.read(join(log, file))));
  for (const [index, file] of commits.entries()) {
    const text = texts[index];
    if (text === undefined || parseInt(file, 10) !== first + index)
      throw new Error(`version ${first + index} is missing from its log`);
    entries.push(parseActions(text));
  }
  return entries;
}
