import { existsSync, rmSync } from "node:fs";
import { join, resolve } from "node:path";
import type { DuckDb } from "../engines/duckdb/duckdb";
import type { TableData } from "../engines/engine";
import { DecantError } from "../errors";
import { holdsDeltaTables } from "./delta/foreign";
import { LostData, readSnapshot, type Snapshot, tableDataOf, vacuumed } from "./delta/snapshot";
import { explainDiskError, flush, listIfPresent, makeFolder } from "./disk";
import { isTableName, Layout, OWN_FOLDER } from "./layout";
import { Lock } from "./lock";
import type { Manifest } from "./manifest";
import {
  lastVersion,
  latestManifest,
  lostManifest,
  manifestOf,
  newestWholeManifest,
  noRunYet,
  runIds,
  wholeManifest,
} from "./runs";
import { runWithoutManifest, salvage } from "./salvage";
import { assertNoForeignCommit, settle } from "./staging";
import { Transaction } from "./transaction";
import { applyVacuum, planVacuum, type VacuumPlan } from "./vacuum";

export type { Transaction };

/** What a file manager, a mount or Git leaves in a folder that its owner would call empty. */
const CLUTTER = new Set([".DS_Store", ".gitignore", ".gitkeep", "Thumbs.db", "desktop.ini", "lost+found"]);

/** A folder of Delta tables, read and written one whole run at a time. Reading takes no lock. */
export class Lake {
  /** Absolute. */
  readonly folder: string;
  /** For anything that can be worked out again. */
  readonly cacheFolder: string;
  readonly layout: Layout;
  private readonly versions = new Map<string, { snapshot: Snapshot; data?: TableData }>();

  /** @param local Called only when a run has files to compact or a checkpoint to write. */
  constructor(
    folder: string,
    private readonly local: () => Promise<DuckDb>,
  ) {
    this.folder = resolve(folder);
    this.layout = new Layout(this.folder);
    this.cacheFolder = this.layout.cache;
  }

  latest(): Manifest | undefined {
    return this.explained(() => latestManifest(this.layout));
  }

  /** The latest manifest or, if that is lost, what stands in for it: see salvage.ts. */
  salvaged(): Manifest | undefined {
    return this.explained(() => salvage(this.layout)) ?? this.latest();
  }

  /** Whether a run's manifest can be read. */
  isWhole(runId: number): boolean {
    return this.explained(() => wholeManifest(this.layout, runId)) !== undefined;
  }

  /** For commands that make no sense before a first run. */
  requireLatest(): Manifest {
    const latest = this.latest();
    if (!latest) throw noRunYet(this.layout);
    return latest;
  }

  /** The runs that have not been vacuumed, oldest first. */
  retainedRuns(): number[] {
    return runIds(this.layout);
  }

  manifest(runId: number): Manifest {
    // A newer format may have rearranged the older runs too.
    this.refuseNewerFormat();
    return this.explained(() => manifestOf(this.layout, runId));
  }

  /** A table at a version that some run published. Throws LostData if one of its files is gone. */
  async table(name: string, version: number): Promise<TableData> {
    const entry = this.version(name, version);
    if (entry.data) return entry.data;
    const data = tableDataOf(entry.snapshot, this.layout.table(name));
    const lost = data.files.find((file) => !existsSync(file.path));
    if (lost) {
      // A vacuum may have overtaken this reader.
      const oldest = wholeManifest(this.layout, this.retainedRuns()[0] ?? 0);
      const isVacuumed = version < (lastVersion(oldest, name) ?? 0);
      throw isVacuumed ? vacuumed(name, version, lost.path) : new LostData(name, lost.path);
    }
    return (entry.data = data);
  }

  /** Refuses any of these names that another program's Delta table has. */
  refuseForeignTables(names: string[], latest: Manifest | undefined): void {
    for (const table of names.filter(isTableName)) {
      if (lastVersion(latest, table) === undefined) assertNoForeignCommit(this.layout, { table, version: 0 });
    }
  }

  /**
   * Creates the lake if need be, locks it, and clears up after a run that died.
   * @param restoring The run will replace the lake's whole state, so it can follow one whose manifest is lost.
   */
  begin({ restoring = false } = {}): Promise<Transaction> {
    const { layout, local } = this;
    const snapshot = (name: string, version: number): Snapshot => this.version(name, version).snapshot;
    return this.locked(
      (lock, previous) => new Transaction({ layout, local, snapshot }, lock, previous),
      restoring,
    );
  }

  /** Forgets the runs that were replaced more than `retainHours` ago. It needs no free space. */
  async vacuum(retainHours: number, { dryRun = false } = {}): Promise<VacuumPlan> {
    const plan = (): VacuumPlan =>
      planVacuum(this.layout, this.requireLatest(), Date.now() - retainHours * 3_600_000);
    if (dryRun) return plan();
    this.requireLatest();
    return this.locked(async (lock) => {
      const planned = plan();
      lock.assertHeld();
      await applyVacuum(this.layout, planned);
      lock.release();
      return planned;
    });
  }

  /** Hands `work` the lock, on a lake with nothing left of a dead run. Takes it back if `work` throws. */
  private async locked<T>(
    work: (lock: Lock, latest: Manifest | undefined) => T | Promise<T>,
    restoring = false,
  ): Promise<T> {
    let lock: Lock | undefined;
    try {
      this.refuseNewerFormat();
      await this.create();
      lock = await Lock.take(this.layout);
      this.versions.clear();
      this.clearScratch();
      const latest = restoring ? this.salvaged() : this.latest();
      const lost = latest && runWithoutManifest(this.layout, latest);
      if (lost) throw lostManifest(this.layout, lost, `is gone, though run ${lost} was published`);
      await settle(this.layout, latest);
      return await work(lock, latest);
    } catch (error) {
      lock?.release();
      throw explainDiskError(error, this.folder);
    }
  }

  private refuseNewerFormat(): void {
    this.explained(() => newestWholeManifest(this.layout));
  }

  private version(name: string, version: number): { snapshot: Snapshot; data?: TableData } {
    const key = `${name}.${version}`;
    const entry = this.versions.get(key) ?? {
      snapshot: this.explained(() => readSnapshot(this.layout, name, version)),
    };
    this.versions.set(key, entry);
    return entry;
  }

  private async create(): Promise<void> {
    const entries = listIfPresent(this.folder);
    const stranger = entries.find(
      (entry) => !CLUTTER.has(entry) && !holdsDeltaTables(join(this.folder, entry)),
    );
    if (stranger && !entries.includes(OWN_FOLDER)) {
      throw new DecantError(
        `${this.folder} is not a lake, and it is not empty: it holds ${stranger}.`,
        "Give --lake a new or empty folder.",
      );
    }
    // Git and object stores drop empty folders, so a copied lake may lack some of these.
    const { runs, staged, locks, scratch, cache } = this.layout;
    const missing = [runs, staged, locks, scratch, cache].filter((folder) => !existsSync(folder));
    await flush(missing.flatMap(makeFolder));
  }

  private clearScratch(): void {
    for (const entry of listIfPresent(this.layout.scratch)) {
      try {
        rmSync(join(this.layout.scratch, entry), { recursive: true, force: true });
      } catch {
        // A dead run's Spark may still be writing here. A later run will try again.
      }
    }
  }

  private explained<T>(read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw explainDiskError(error, this.folder);
    }
  }
}
