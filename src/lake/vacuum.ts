// Forgets old runs, and removes what only they needed. Age comes from the manifests, never from a file's
// modification time, which a copy resets.
import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { fromLogPath, runOfDataPath } from "./delta/paths";
import { CHECKPOINT_INTERVAL, hasTwin, readCommit, readSnapshot } from "./delta/snapshot";
import { flush, listIfPresent } from "./disk";
import type { Layout } from "./layout";
import type { Manifest } from "./manifest";
import { lastVersion, runIds, wholeManifest } from "./runs";
import { removeDataFile } from "./staging";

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
function oldestToRetain(layout: Layout, latest: Manifest, cutoff: number): Manifest {
  let oldest: Manifest | undefined;
  for (const runId of runIds(layout)) {
    // A run whose manifest is damaged cannot be read, and goes with the one before it.
    const next = wholeManifest(layout, runId);
    if (!next) continue;
    if (oldest && !(Date.parse(next.finishedAt) <= cutoff)) break;
    oldest = next;
  }
  return oldest ?? latest;
}

/** The files that are in the table at any version from `first` to `last`. */
function neededFiles(layout: Layout, table: string, first: number, last: number): Set<string> {
  const paths = [...readSnapshot(layout, table, first).files.keys()];
  for (let version = first + 1; version <= last; version++) {
    for (const { add } of readCommit(layout, table, version, version === last)) if (add) paths.push(add.path);
  }
  return new Set(paths.map((path) => fromLogPath(layout.table(table), path)));
}

/** Only files that the lake named: anything else that someone keeps in a table's folder is theirs. */
function dataFilesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return entry.name.includes("=") ? dataFilesIn(path) : [];
    return runOfDataPath(path) === undefined ? [] : [path];
  });
}

/** As in PROTOCOL.md's metadata cleanup, the log is cut at a checkpoint, whose own commit stays. */
function logFilesBefore(layout: Layout, table: string, firstNeeded: number): string[] {
  let start = firstNeeded - (firstNeeded % CHECKPOINT_INTERVAL);
  while (start > 0 && !(existsSync(layout.checkpoint(table, start)) && hasTwin(layout, table, start))) {
    start -= CHECKPOINT_INTERVAL;
  }
  return [layout.log(table), layout.snapshots(table)].flatMap((folder) =>
    listIfPresent(folder)
      .filter((file) => /^\d{20}\./.test(file) && parseInt(file, 10) < start)
      .sort()
      .map((file) => join(folder, file)),
  );
}

/** Retains the latest run, and each that was the latest at some time after `cutoff`. */
export function planVacuum(layout: Layout, latest: Manifest, cutoff: number): VacuumPlan {
  const oldest = oldestToRetain(layout, latest, cutoff);
  const tables = Object.entries({ ...latest.dropped, ...latest.tables }).map(([table, last]) => {
    const first = lastVersion(oldest, table) ?? 0;
    const needed = neededFiles(layout, table, first, last);
    return {
      data: dataFilesIn(layout.table(table)).filter((path) => !needed.has(path)),
      log: logFilesBefore(layout, table, first),
    };
  });
  const expiredRuns = runIds(layout).filter((runId) => runId < oldest.runId);
  const retainedRuns = runIds(layout).slice(expiredRuns.length);
  const [dataFiles, logFiles] = [tables.flatMap(({ data }) => data), tables.flatMap(({ log }) => log)];
  const doomed = [...expiredRuns.map((runId) => layout.manifest(runId)), ...dataFiles, ...logFiles];
  const bytes = doomed.reduce((sum, path) => sum + (statSync(path, { throwIfNoEntry: false })?.size ?? 0), 0);
  return { expiredRuns, retainedRuns, dataFiles, logFiles, bytes };
}

/** The manifests go first, so that a vacuum that is killed leaves no run with some of its files missing. */
export async function applyVacuum(layout: Layout, plan: VacuumPlan): Promise<void> {
  for (const runId of plan.expiredRuns) rmSync(layout.manifest(runId));
  await flush([layout.runs]);
  for (const path of plan.dataFiles) removeDataFile(layout, path);
  for (const path of plan.logFiles) rmSync(path, { force: true });
}
