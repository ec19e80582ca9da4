// A run's Delta commits wait in _decant/staged until its manifest exists. So Delta readers never see a run
// that is not published, and whatever a dead run left can be finished or undone from this folder alone.
import { readFileSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { DecantError } from "../errors";
import { type Action, formatActions, parseActions } from "./delta/actions";
import type { Commit } from "./delta/commit";
import { fromLogPath, isInside, runOfDataPath } from "./delta/paths";
import { flush, listIfPresent, makeFolder, putIfAbsent } from "./disk";
import type { Layout } from "./layout";
import type { Manifest } from "./manifest";
import { lastVersion } from "./runs";
import type { Store } from "./store";

export type Staged = Pick<Commit, "table" | "version">;

export function foreignCommit(store: Store, { table, version }: Staged): DecantError {
  const { layout } = store;
  if (version === 0) {
    return new DecantError(
      `${table} is the name of another program's Delta table, in ${store.show(layout.table(table))}.`,
      "Give the model another name or schema. To read that table, declare it.",
    );
  }
  return new DecantError(
    `Another program has written to ${table}: ${store.show(layout.commit(table, version))} is not Decant's.`,
    `Only Decant may write to a lake. To discard that change, remove the files of version ${version} and ` +
      "later from that folder, and its _last_checkpoint; then try again.",
  );
}

/** Any later entry counts too, since a log's early commits expire. */
export function assertNoForeignCommit(
  store: Store,
  { table, version }: Staged,
  log = store.list(store.layout.log(table)),
): void {
  const isAhead = (file: string): boolean => /^\d{20}\./.test(file) && parseInt(file, 10) >= version;
  if (log.some(isAhead)) throw foreignCommit(store, { table, version });
}

/** Writes the commits and brings their data files in. Returns the files and folders to flush. */
export function stage(layout: Layout, commits: Commit[]): string[] {
  const written = [layout.staged];
  for (const { table, version, actions, arrivals } of commits) {
    // The commit comes first: it is the list of the files to take out again if the run dies.
    const path = layout.stagedCommit(table, version);
    writeFileSync(path, formatActions(actions), { flag: "wx" });
    written.push(path);
    for (const { from, to } of arrivals) {
      written.push(to, ...makeFolder(dirname(to)));
      if (!putIfAbsent(from.path, to)) throw new Error(`${to} already exists`);
    }
  }
  return written;
}

/** Puts a published run's commits into their tables' logs. It can be repeated. */
export async function rollForward(store: Store, commits: Staged[]): Promise<void> {
  const { layout } = store;
  const folders = commits.flatMap((commit) => {
    const { table, version } = commit;
    const [staged, target] = [layout.stagedCommit(table, version), layout.commit(table, version)];
    const changed = makeFolder(layout.log(table));
    if (putIfAbsent(staged, target) || readFileSync(staged).equals(readFileSync(target))) return changed;
    throw foreignCommit(store, commit);
  });
  await flush(folders);
  for (const { table, version } of commits) rmSync(layout.stagedCommit(table, version));
}

/** Removes a file, and then each folder above it that is left empty. */
export function removeDataFile(layout: Layout, path: string): void {
  rmSync(path, { force: true });
  try {
    for (let folder = dirname(path); isInside(layout.root, folder); folder = dirname(folder))
      rmdirSync(folder);
  } catch {
    // This folder holds something else.
  }
}

function readWhole(path: string): Action[] {
  try {
    return parseActions(readFileSync(path, "utf8"));
  } catch {
    // The run died while writing it, and so before bringing in any of its files.
    return [];
  }
}

function rollBack(layout: Layout, { table, version }: Staged, runId: number): void {
  const staged = layout.stagedCommit(table, version);
  for (const { add } of readWhole(staged)) {
    // A restore adds files of earlier runs, and those stay.
    if (add && runOfDataPath(add.path) === runId)
      removeDataFile(layout, fromLogPath(layout.table(table), add.path));
  }
  rmSync(staged);
}

/** The commit that a file in the staging folder holds. */
export function stagedAs(file: string): Staged | undefined {
  const [, table, digits] = /^([^.]+\.[^.]+)\.(\d+)\.json$/.exec(file) ?? [];
  return table ? { table, version: Number(digits) } : undefined;
}

/** Empties the staging folder: what `latest` published is finished, and the rest is undone. */
export async function settle(store: Store, latest: Manifest | undefined): Promise<void> {
  const { layout } = store;
  const published: Staged[] = [];
  for (const file of listIfPresent(layout.staged)) {
    const commit = stagedAs(file);
    if (!commit) rmSync(join(layout.staged, file), { force: true, recursive: true });
    else if (commit.version <= (lastVersion(latest, commit.table) ?? -1)) published.push(commit);
    else rollBack(layout, commit, (latest?.runId ?? 0) + 1);
  }
  if (published.length === 0) return;
  // The dead run may not have flushed its manifest, and no log may get ahead of that.
  await flush([layout.runs]);
  await rollForward(store, published);
}
