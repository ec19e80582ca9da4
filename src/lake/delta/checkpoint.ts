// Writes a classic single-file checkpoint, its JSON twin (see snapshot.ts) and _last_checkpoint.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { DuckDb } from "../../engines/duckdb/duckdb";
import type { Store, Writer } from "../store";
import { type Action, PROTOCOL } from "./actions";
import { readSnapshot } from "./snapshot";

/** Delta's default for `delta.deletedFileRetentionDuration`. */
const TOMBSTONE_LIFE_MS = 7 * 24 * 3_600_000;

const TEXT_MAP = "MAP(VARCHAR, VARCHAR)";
const FILE_FIELDS = { path: "VARCHAR", partitionValues: TEXT_MAP, size: "BIGINT", dataChange: "BOOLEAN" };

/** PROTOCOL.md's checkpoint schema, as DuckDB's from_json takes it. */
const ROW = {
  txn: { appId: "VARCHAR", version: "BIGINT", lastUpdated: "BIGINT" },
  add: { ...FILE_FIELDS, modificationTime: "BIGINT", stats: "VARCHAR", tags: TEXT_MAP },
  remove: { ...FILE_FIELDS, deletionTimestamp: "BIGINT", extendedFileMetadata: "BOOLEAN" },
  metaData: {
    id: "VARCHAR",
    name: "VARCHAR",
    description: "VARCHAR",
    format: { provider: "VARCHAR", options: TEXT_MAP },
    schemaString: "VARCHAR",
    partitionColumns: "VARCHAR[]",
    createdTime: "BIGINT",
    configuration: TEXT_MAP,
  },
  protocol: { minReaderVersion: "INTEGER", minWriterVersion: "INTEGER" },
};

const literal = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** Each file is made in `workFolder` and then moved, so that no reader meets half of one. */
export async function writeCheckpoint(
  store: Store,
  writer: Writer,
  { table, version }: { table: string; version: number },
  duckDb: DuckDb,
  workFolder: string,
): Promise<void> {
  const { layout } = store;
  const snapshot = await readSnapshot(store, table, version, true);
  const live: Action[] = [
    { protocol: PROTOCOL },
    { metaData: snapshot.metaData },
    ...Array.from(snapshot.files.values(), (add) => ({ add: { ...add, dataChange: false } })),
  ];
  const tombstones = [...snapshot.tombstones.values()]
    .filter((remove) => remove.deletionTimestamp > Date.now() - TOMBSTONE_LIFE_MS)
    .map((remove) => ({ remove: { ...remove, dataChange: false } }));
  const actions = [...live, ...tombstones];

  mkdirSync(workFolder);
  const draft = (name: string, content: object): string => {
    writeFileSync(join(workFolder, name), JSON.stringify(content));
    return join(workFolder, name);
  };
  const parquet = join(workFolder, "checkpoint.parquet");
  const rows = `from_json(${literal(JSON.stringify(actions))}, ${literal(JSON.stringify([ROW]))})`;
  await duckDb.native(
    `COPY (SELECT entry.* FROM (SELECT unnest(${rows}) AS entry)) TO ${literal(parquet)} (FORMAT parquet)`,
  );
  // The pointer comes last, so that it never names a checkpoint that is not there.
  const moves = new Map([
    [draft("tombstones", tombstones), layout.snapshot(table, version, "tombstones")],
    [draft("files", live), layout.snapshot(table, version, "files")],
    [parquet, layout.checkpoint(table, version)],
    [draft("pointer", { version, size: actions.length }), join(layout.log(table), "_last_checkpoint")],
  ]);
  // Vacuum cuts the log at a checkpoint, which must then outlast a power cut.
  await writer.place(moves);
}
