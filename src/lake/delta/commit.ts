// Works out the one Delta commit that turns a table into what a run wants it to be. It touches no file.
import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import type { DataFile, TableData } from "../../engines/engine";
import {
  type Action,
  type Add,
  type CommitInfo,
  KEEPS_TYPES,
  type MetaData,
  PROTOCOL,
  type Remove,
} from "./actions";
import { fromLogPath, isInside, newDataPath, toLogPath } from "./paths";
import { checkColumns, formatSchema } from "./schema";
import type { Snapshot } from "./snapshot";

export interface Commit {
  table: string;
  version: number;
  actions: Action[];
  /** The files that must be brought into the table's folder first. */
  arrivals: { from: DataFile; to: string }[];
}

export interface Change {
  table: string;
  folder: string;
  current: Snapshot | undefined;
  /** A dropped table is emptied. */
  wanted: TableData | null;
  /** The paths of the files that compaction takes out and puts in. Streaming readers must pass over them. */
  rearranged: Set<string>;
}

export interface Author {
  runId: number;
  restoredRun?: number;
  timestamp: number;
}

function partitionValues(table: string, file: DataFile, partitionBy: string[]): Record<string, string> {
  const entries = partitionBy.map((column) => {
    const value = file.partition?.[column];
    if (value === undefined) throw new Error(`${file.path} has no value for ${table}'s partition ${column}`);
    return [column, value];
  });
  return Object.fromEntries(entries);
}

function changedMetaData({ table, current, wanted }: Change, timestamp: number): MetaData | undefined {
  if (!wanted) return undefined;
  checkColumns(table, wanted.columns);
  const metaData: MetaData = {
    id: current?.metaData.id ?? randomUUID(),
    name: table,
    format: { provider: "parquet", options: {} },
    schemaString: formatSchema(wanted.columns),
    partitionColumns: wanted.partitionBy ?? [],
    createdTime: current?.metaData.createdTime ?? timestamp,
    configuration: wanted.predatesNativeTypes ? {} : { [KEEPS_TYPES]: "true" },
  };
  return isDeepStrictEqual(metaData, current?.metaData) ? undefined : metaData;
}

function commitInfo({ wanted }: Change, { runId, restoredRun, timestamp }: Author): CommitInfo {
  return {
    timestamp,
    operation: !wanted ? "DELETE" : restoredRun === undefined ? "WRITE" : "RESTORE",
    operationParameters: {},
    engineInfo: "Decant",
    userMetadata: `run ${runId}`,
  };
}

/** The run that made a commit; nothing for another program's. */
export function runOfCommit(info: CommitInfo | undefined): number | undefined {
  const digits = info?.engineInfo === "Decant" ? /^run (\d+)$/.exec(info.userMetadata)?.[1] : undefined;
  return digits === undefined ? undefined : Number(digits);
}

export function planCommit(change: Change, author: Author): Commit {
  const { table, folder, current, wanted, rearranged } = change;
  const { runId, timestamp } = author;
  const metaData = changedMetaData(change, timestamp);
  const arrivals: Commit["arrivals"] = [];
  const adds: Add[] = [];
  const leaving = new Map(current?.files);

  for (const file of wanted?.files ?? []) {
    const values = partitionValues(table, file, wanted?.partitionBy ?? []);
    const home = isInside(folder, file.path) ? file.path : newDataPath(folder, values, runId);
    if (home !== file.path) arrivals.push({ from: file, to: home });
    const path = toLogPath(folder, home);
    leaving.delete(path);
    if (isDeepStrictEqual(current?.files.get(path)?.partitionValues, values)) continue;
    const stats = JSON.stringify({ numRecords: file.rows });
    adds.push({
      path,
      partitionValues: values,
      size: file.size,
      modificationTime: timestamp,
      dataChange: !rearranged.has(file.path),
      stats,
    });
  }

  const removes = Array.from(leaving.values(), ({ path, partitionValues, size }): Remove => {
    return {
      path,
      deletionTimestamp: timestamp,
      dataChange: !rearranged.has(fromLogPath(folder, path)),
      extendedFileMetadata: true,
      partitionValues,
      size,
    };
  });
  const actions: Action[] = [
    { commitInfo: commitInfo(change, author) },
    ...(current ? [] : [{ protocol: PROTOCOL }]),
    ...(metaData ? [{ metaData }] : []),
    ...removes.map((remove) => ({ remove })),
    ...adds.map((add) => ({ add })),
  ];
  return { table, version: current ? current.version + 1 : 0, actions, arrivals };
}
