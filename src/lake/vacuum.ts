// Forgets old runs, and removes what only they needed. Age comes from the manifests, never from a file's
// modification time, which a copy resets.
import { basename, dirname } from "node:path";
import { fromLogPath, isInside, runOfDataPath } from "./delta/paths";
import { CHECKPOINT_INTERVAL, commitsAfter, hasTwin, readCommit, readSnapshot } from "./delta/snapshot";
import type { Manifest } from "./manifest";
import { lastVersion, runIds, wholeManifest } from "./runs";
import type { Store } from "./store";

export interface VacuumPlan {
  /** The runs to forget, oldest first. */
  expiredRuns: number[];
  retainedRuns: number[];
  dataFiles: string[];
  /** Commits and checkpoints from before the checkpoint that the oldest retained run starts from. */
  logFiles: string[];
  bytes: number;
}

/** A run ages from when the next one replaced it, since until then a reader could have started on it. */
function oldestToRetain(store: Store, latest: Manifest, cutoff: number): Manifest {
  let oldest: Manifest | undefined;
  for (const runId of runIds(store)) {
    // A run whose manifest is damaged cannot be read, and goes with the one before it.
    const next = wholeManifest(store, runId);
    if (!next) continue;
    if (oldest && !(Date.parse(next.finishedAt) <= cutoff)) break;
    oldest = next;
  }
  return oldest ?? latest;
}

/** The files that are in the table at any version from `first` to `last`. */
async function neededFiles(store: Store, table: string, first: number, last: number): Promise<Set<string>> {
  const versions = Array.from({ length: last - first }, (_, index) => first + 1 + index);
  const [{ files }, later] = await Promise.all([
    readSnapshot(store, table, first),
    store.load(
      () => versions.flatMap((version) => readCommit(store, table, version, version === last)),
      commitsAfter(store, table, first, last),
    ),
  ]);
  const paths = [...files.keys(), ...later.flatMap(({ add }) => add?.path ?? [])];
  return new Set(paths.map((path) => fromLogPath(store.layout.table(table), path)));
}

/**
 * Only files that the lake named: anything else that someone keeps in a table's folder is theirs. And only those of
 * runs up to the latest: in a bucket, a writer may be about to publish the others.
 */
function isSettledData(folder: string, path: string, latest: Manifest): boolean {
  for (let above = dirname(path); isInside(folder, above); above = dirname(above)) {
    if (!basename(above).includes("=")) return false;
  }
  return (runOfDataPath(path) ?? Infinity) <= latest.runId;
}

/** As in PROTOCOL.md's metadata cleanup, the log is cut at a checkpoint, whose own commit stays. */
function logFilesBefore(
  store: Store,
  table: string,
  firstNeeded: number,
  present: Map<string, number>,
): string[] {
  const { layout } = store;
  let start = firstNeeded - (firstNeeded % CHECKPOINT_INTERVAL);
  while (start > 0 && !(present.has(layout.checkpoint(table, start)) && hasTwin(store, table, start))) {
    start -= CHECKPOINT_INTERVAL;
  }
  const isEarlier = (file: string): boolean => /^\d{20}\./.test(file) && parseInt(file, 10) < start;
  return [layout.log(table), layout.snapshots(table)].flatMap((folder) =>
    [...present.keys()].filter((path) => dirname(path) === folder && isEarlier(basename(path))).sort(),
  );
}

/** Retains the latest run, and each that was the latest at some time after `cutoff`. */
export async function planVacuum(store: Store, latest: Manifest, cutoff: number): Promise<VacuumPlan> {
  const { layout } = store;
  const oldest = await store.load(() => oldestToRetain(store, latest, cutoff));
  const sizes = await store.walk(layout.runs);
  const tables = await Promise.all(
    Object.entries({ ...latest.dropped, ...latest.tables }).map(async ([table, last]) => {
      const [folder, first] = [layout.table(table), lastVersion(oldest, table) ?? 0];
      const [needed, own, twins] = await Promise.all([
        neededFiles(store, table, first, last),
        store.walk(folder),
        first < CHECKPOINT_INTERVAL ? [] : store.walk(layout.snapshots(table)),
      ]);
      const present = new Map([...own, ...twins]);
      for (const [path, size] of present) sizes.set(path, size);
      return {
        data: [...own.keys()].filter((path) => isSettledData(folder, path, latest) && !needed.has(path)),
        log: await store.load(() => logFilesBefore(store, table, first, present)),
      };
    }),
  );
  const expiredRuns = runIds(store).filter((runId) => runId < oldest.runId);
  const retainedRuns = runIds(store).slice(expiredRuns.length);
  const [dataFiles, logFiles] = [tables.flatMap(({ data }) => data), tables.flatMap(({ log }) => log)];
  const doomed = [...expiredRuns.map((runId) => layout.manifest(runId)), ...dataFiles, ...logFiles];
  const bytes = doomed.reduce((sum, path) => sum + (sizes.get(path) ?? 0), 0);
  return { expiredRuns, retainedRuns, dataFiles, logFiles, bytes };
}
