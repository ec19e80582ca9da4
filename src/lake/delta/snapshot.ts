// Reads a table's log. Each checkpoint has a twin in JSON, so that reading needs neither DuckDB nor more than
// a few commits. Where a run died before its checkpoint, the replay starts from the one before.
import type { TableData } from "../../engines/engine";
import { DecantError } from "../../errors";
import type { Store } from "../store";
import { type Action, type Add, KEEPS_TYPES, type MetaData, parseActions, type Remove } from "./actions";
import { fromLogPath } from "./paths";
import { parseSchema } from "./schema";

export const CHECKPOINT_INTERVAL = 10;

export function isCheckpointDue(version: number): boolean {
  return version > 0 && version % CHECKPOINT_INTERVAL === 0;
}

/** A table at one version. Files go by their path in the log. */
export interface Snapshot {
  version: number;
  metaData: MetaData;
  files: Map<string, Add>;
  /** Complete only if they were asked for. */
  tombstones: Map<string, Remove>;
}

function damaged(path: string, fault: string): DecantError {
  return new DecantError(
    `The lake is damaged: ${path} ${fault}.`,
    "Put it back from a copy of the lake, or build a new lake from the landing files.",
  );
}

/** A data file of a published table is gone. The log is whole, so a commit can still replace the table's rows. */
export class LostData extends DecantError {
  constructor(
    readonly table: string,
    path: string,
  ) {
    super(
      `${table} has lost a data file: ${path} is gone.`,
      "Put the file back from a copy of the lake, or rebuild the table with `dataform run --full-refresh`.",
    );
  }
}

export function vacuumed(name: string, version: number, path: string): DecantError {
  return new DecantError(
    `Version ${version} of ${name} has been vacuumed or damaged: ${path} is gone.`,
    "Use a later run, or put the file back from a copy of the lake.",
  );
}

export function readCommit(store: Store, name: string, version: number, mayBeStaged: boolean): Action[] {
  const path = store.layout.commit(name, version);
  // A staged commit is removed only once it is in the log, so in this order it cannot slip between the two.
  const staged = mayBeStaged ? store.read(store.layout.stagedCommit(name, version)) : undefined;
  const text = staged ?? store.read(path);
  if (text === undefined) throw vacuumed(name, version, store.show(path));
  if (text === "") throw damaged(store.show(path), "is empty");
  try {
    return parseActions(text);
  } catch {
    throw damaged(store.show(path), "is not a Delta commit");
  }
}

function readTwin(store: Store, path: string): Action[] | undefined {
  try {
    return JSON.parse(store.read(path) ?? "");
  } catch {
    return undefined;
  }
}

export function hasTwin(store: Store, name: string, version: number): boolean {
  return (["files", "tombstones"] as const).every((part) =>
    readTwin(store, store.layout.snapshot(name, version, part)),
  );
}

/** The actions that add up to a version: those of the nearest twin, then those of each later commit. */
function actionsUpTo(store: Store, name: string, version: number, withTombstones: boolean): Action[] {
  const newestFirst: Action[][] = [];
  for (let at = version; at >= 0; at--) {
    const files = isCheckpointDue(at) && readTwin(store, store.layout.snapshot(name, at, "files"));
    const tombstones =
      files && (withTombstones ? readTwin(store, store.layout.snapshot(name, at, "tombstones")) : []);
    if (files && tombstones) {
      newestFirst.push(files, tombstones);
      break;
    }
    newestFirst.push(readCommit(store, name, at, at === version));
  }
  return newestFirst.reverse().flat();
}

/** The paths of the commits after one version, up to another. */
export function commitsAfter({ layout }: Store, name: string, after: number, last: number): string[] {
  return Array.from({ length: last - after }, (_, index) => layout.commit(name, after + 1 + index));
}

/** `version` must be one that a run has published. */
export function readSnapshot(
  store: Store,
  name: string,
  version: number,
  withTombstones = false,
): Promise<Snapshot> {
  const start = version - (version % CHECKPOINT_INTERVAL);
  const first = start > 0 ? store.layout.snapshot(name, start, "files") : store.layout.commit(name, 0);
  const likely = [first, ...commitsAfter(store, name, start, version)];
  return store.load(() => replay(store, name, version, withTombstones), likely);
}

function replay(store: Store, name: string, version: number, withTombstones: boolean): Snapshot {
  let metaData: MetaData | undefined;
  const files = new Map<string, Add>();
  const tombstones = new Map<string, Remove>();
  for (const action of actionsUpTo(store, name, version, withTombstones)) {
    metaData = action.metaData ?? metaData;
    if (action.add) {
      files.set(action.add.path, action.add);
      tombstones.delete(action.add.path);
    } else if (action.remove) {
      files.delete(action.remove.path);
      tombstones.set(action.remove.path, action.remove);
    }
  }
  if (!metaData) throw damaged(store.show(store.layout.commit(name, 0)), "has no metaData");
  return { version, metaData, files, tombstones };
}

export function tableDataOf({ metaData, files }: Snapshot, tableFolder: string): TableData {
  const isPartitioned = metaData.partitionColumns.length > 0;
  return {
    columns: parseSchema(metaData.schemaString),
    files: Array.from(files.values(), (add) => ({
      path: fromLogPath(tableFolder, add.path),
      size: add.size,
      rows: JSON.parse(add.stats).numRecords,
      ...(isPartitioned && { partition: add.partitionValues }),
    })),
    ...(isPartitioned && { partitionBy: metaData.partitionColumns }),
    ...(!metaData.configuration[KEEPS_TYPES] && { predatesNativeTypes: true }),
  };
}
