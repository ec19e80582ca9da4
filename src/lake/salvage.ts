// A run whose manifest is damaged or gone has still left its commits in the tables' logs, each with the run's
// number. They give the versions from which the logs must go on, though not the run's views or what it had built.
import { join } from "node:path";
import { type CommitInfo, parseActions } from "./delta/actions";
import { runOfCommit } from "./delta/commit";
import { isTableName, OWN_FOLDER } from "./layout";
import type { Manifest } from "./manifest";
import { lastVersion, newestWholeManifest, runIds } from "./runs";
import { stagedAs } from "./staging";
import type { Store } from "./store";

/** The `commitInfo` of a commit that a run after `base` made. */
function laterCommit(
  store: Store,
  path: string,
  base: Manifest,
): (CommitInfo & { runId: number }) | undefined {
  const text = store.read(path) ?? "";
  try {
    const info = parseActions(text)[0]?.commitInfo;
    const runId = runOfCommit(info) ?? 0;
    return info && runId > base.runId ? { ...info, runId } : undefined;
  } catch {
    return undefined;
  }
}

/** Every run logs itself in this table. */
const WITNESS = "control.runs";

/** A run after `latest` that reached the logs, and so once had a manifest. Ask only while holding the lock. */
export function runWithoutManifest(store: Store, latest: Manifest): number | undefined {
  const asksOne = store.isRemote && WITNESS in latest.tables;
  for (const [table, version] of Object.entries(latest.tables)) {
    if (asksOne && table !== WITNESS) continue;
    const commit = laterCommit(store, store.layout.commit(table, version + 1), latest);
    if (commit) return commit.runId;
  }
  return undefined;
}

/** The name of everything that lies where a table would. */
export function tablesIn(store: Store): Set<string> {
  const folders = store
    .list(store.layout.root)
    .filter((schema) => schema !== OWN_FOLDER)
    .flatMap((schema) => store.list(join(store.layout.root, schema)).map((table) => `${schema}.${table}`));
  const staged = store.list(store.layout.staged).flatMap((file) => stagedAs(file)?.table ?? []);
  return new Set([...folders, ...staged].filter(isTableName));
}

/**
 * The newest whole manifest, with the number and the table versions of the newest run. Its views and builds do not
 * go with those tables, so it is fit only for reading the logs of runs, and for a restore to follow.
 */
export function salvage(store: Store): Manifest | undefined {
  const base = newestWholeManifest(store);
  if (!base) return undefined;
  const newest = Math.max(runIds(store).at(-1) ?? 0, runWithoutManifest(store, base) ?? 0);
  if (newest === base.runId) return base;

  const [tables, dropped] = [{ ...base.tables }, { ...base.dropped }];
  let runId = newest;
  for (const table of tablesIn(store)) {
    for (let version = (lastVersion(base, table) ?? -1) + 1; ; version++) {
      const staged = laterCommit(store, store.layout.stagedCommit(table, version), base);
      const commit =
        laterCommit(store, store.layout.commit(table, version), base) ??
        (staged && staged.runId <= newest ? staged : undefined);
      // A table copied in from another lake has run numbers too, but not of this time.
      if (!commit || (version === 0 && commit.timestamp < Date.parse(base.finishedAt))) break;
      const [into, outOf] = commit.operation === "DELETE" ? [dropped, tables] : [tables, dropped];
      into[table] = version;
      delete outOf[table];
      if (table in base.tables) runId = Math.max(runId, commit.runId);
    }
  }
  return { ...base, runId, tables, dropped };
}
