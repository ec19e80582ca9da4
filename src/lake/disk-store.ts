// A lake in a folder. Hard links and flushes make its commits; docs/lake.md has the steps.
import { existsSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { DataFile } from "../engines/engine";
import type { Commit } from "./delta/commit";
import { flush, listIfPresent, makeFolder, putIfAbsent, readIfPresent } from "./disk";
import { Layout } from "./layout";
import { Lock } from "./lock";
import type { Manifest } from "./manifest";
import { overtaken } from "./runs";
import { salvage } from "./salvage";
import { assertNoForeignCommit, removeDataFile, rollForward, settle, stage } from "./staging";
import type { Store, Writer } from "./store";
import type { VacuumPlan } from "./vacuum";

export class DiskStore implements Store {
  readonly location: string;
  readonly layout: Layout;
  readonly isRemote = false;
  readonly read = readIfPresent;
  readonly list = listIfPresent;

  constructor(folder: string) {
    this.location = resolve(folder);
    this.layout = new Layout(this.location);
  }

  show(path: string): string {
    return path;
  }

  stamp(path: string): string | undefined {
    return statSync(path, { throwIfNoEntry: false })?.mtimeMs.toString();
  }

  async load<T>(work: () => T): Promise<T> {
    return work();
  }

  async walk(folder: string): Promise<Map<string, number>> {
    return new Map(existsSync(folder) ? filesBelow(folder) : []);
  }

  async reach(_: string, files: DataFile[]): Promise<DataFile[]> {
    return files.filter((file) => existsSync(file.path));
  }

  async reachForeign(_: string, paths: string[]): Promise<{ path: string }[]> {
    return paths.map((path) => ({ path }));
  }

  async lock(): Promise<Writer> {
    // Git and object stores drop empty folders, so a copied lake may lack some of these.
    const { runs, staged, locks, scratch, cache } = this.layout;
    const missing = [runs, staged, locks, scratch, cache].filter((folder) => !existsSync(folder));
    await flush(missing.flatMap(makeFolder));
    return new DiskWriter(this, await Lock.take(this.layout));
  }
}

function filesBelow(folder: string): [path: string, size: number][] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return [[path, statSync(path, { throwIfNoEntry: false })?.size ?? 0]];
    // Any other folder is somebody's own, and may be closed to this user.
    return entry.name.includes("=") || entry.name === "_delta_log" ? filesBelow(path) : [];
  });
}

class DiskWriter implements Writer {
  readonly scratch: string;

  constructor(
    private readonly store: Store,
    private readonly lock: Lock,
  ) {
    this.scratch = store.layout.scratch;
  }

  settle(latest: Manifest | undefined): Promise<void> {
    for (const entry of listIfPresent(this.scratch)) {
      try {
        rmSync(join(this.scratch, entry), { recursive: true, force: true });
      } catch {
        // A dead run's Spark may still be writing here. A later run will try again.
      }
    }
    return settle(this.store, latest);
  }

  async publish(manifest: Manifest, commits: Commit[], draft: string): Promise<void> {
    const { store, lock } = this;
    for (const commit of commits) assertNoForeignCommit(store, commit);
    lock.assertHeld();
    writeFileSync(draft, `${JSON.stringify(manifest)}\n`);
    await flush([draft, ...stage(store.layout, commits)]);
    for (const commit of commits) assertNoForeignCommit(store, commit);
    lock.assertHeld();
    if (!putIfAbsent(draft, store.layout.manifest(manifest.runId))) throw overtaken(store, manifest.runId);
  }

  async abandon(): Promise<void> {
    if (this.lock.isHeld) await settle(this.store, salvage(this.store));
  }

  async finish(commits: Commit[]): Promise<void> {
    await flush([this.store.layout.runs]);
    await rollForward(this.store, commits);
  }

  async place(moves: Map<string, string>): Promise<void> {
    await flush(moves.keys());
    const folders = [...new Set([...moves.values()].map(dirname))].flatMap(makeFolder);
    for (const [from, to] of moves) renameSync(from, to);
    await flush(folders);
  }

  /** The manifests go first, so that a vacuum that is killed leaves no run with some of its files missing. */
  async vacuum(plan: VacuumPlan): Promise<void> {
    const { layout } = this.store;
    this.lock.assertHeld();
    for (const runId of plan.expiredRuns) rmSync(layout.manifest(runId));
    await flush([layout.runs]);
    for (const path of plan.dataFiles) removeDataFile(layout, path);
    for (const path of plan.logFiles) rmSync(path, { force: true });
  }

  async release(): Promise<void> {
    this.lock.release();
  }
}
