// Reads a table's log. Each checkpoint has a twin in JSON, so that reading needs neither DuckDB nor more than
// a few commits. Where a run died before its checkpoint, the replay starts from the one before.
import type { TableData } from "../../engines/engine";
import { DecantError } from "../../errors";
import { readIfPresent } from "../disk";
import type { Layout } from "../layout";
import { type Action, type Add, KEEPS_TYPES, type MetaData, parseActions, type Remove } from "./actions";
import { fromLogPath } from "./paths";
import { parseSchema } from "./schema";

export const CHECKPOINT_INTERVAL = 10;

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

export function readCommit(layout: Layout, name: string, version: number, mayBeStaged: boolean): Action[] {
  const path = layout.commit(name, version);
  // A staged commit is removed only once it is in the log, so in this order it cannot slip between the two.
  const staged = mayBeStaged ? readIfPresent(layout.stagedCommit(name, version)) : undefined;
  const text = staged ?? readIfPresent(path);
  if (text === undefined) throw vacuumed(name, version, path);
  if (text === "") throw damaged(path, "is empty");
  try {
    return parseActions(text);
  } catch {
    throw damaged(path, "is not a Delta commit");
  }
}

function readTwin(path: string): Action[] | undefined {
  try {
    return JSON.parse(readIfPresent(path) ?? "");
  } catch {
    return undefined;
  }
}

export function hasTwin(layout: Layout, name: string, version: number): boolean {
  return (["files", "tombstones"] as const).every((part) => readTwin(layout.snapshot(name, version, part)));
}

/** The actions that add up to a version: those of the nearest twin, then those of each later commit. */
function actionsUpTo(layout: Layout, name: string, version: number, withTombstones: boolean): Action[] {
  const newestFirst: Action[][] = [];
  for (let at = version; at >= 0; at--) {
    const files = at % CHECKPOINT_INTERVAL === 0 && readTwin(layout.snapshot(name, at, "files"));
    const tombstones = files && (withTombstones ? readTwin(layout.snapshot(name, at, "tombstones")) : []);
    if (files && tombstones) {
      newestFirst.push(files, tombstones);
      break;
    }
    newestFirst.push(readCommit(layout, name, at, at === version));
  }
  return newestFirst.reverse().flat();
}

/** `version` must be one that a run has published. */
export function readSnapshot(
  layout: Layout,
  name: string,
  version: number,
  withTombstones = false,
): Snapshot {
  let metaData: MetaData | undefined;
  const files = new Map<string, Add>();
  const tombstones = new Map<string, Remove>();
  for (const action of actionsUpTo(layout, name, version, withTombstones)) {
    metaData = action.metaData ?? metaData;
    if (action.add) {
      files.set(action.add.path, action.add);
      tombstones.delete(action.add.path);
    } else if (action.remove) {
      files.delete(action.remove.path);
      tombstones.set(action.remove.path, action.remove);
    }
  }
  if (!metaData) throw damaged(layout.commit(name, 0), "has no metaData");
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
