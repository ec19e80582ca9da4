import { join } from "node:path";
import type { DuckDb } from "../engines/duckdb/duckdb";
import type { TableData } from "../engines/engine";
import { DecantError } from "../errors";
import { isAddress, parseBucketAddress, resolveLake } from "./address";
import { foreignStamp, holdsDeltaTables } from "./delta/foreign";
import { LostData, readSnapshot, type Snapshot, tableDataOf, vacuumed } from "./delta/snapshot";
import { explainDiskError } from "./disk";
import { DiskStore } from "./disk-store";
import { isTableName, type Layout, OWN_FOLDER } from "./layout";
import type { Manifest } from "./manifest";
import { once } from "./once";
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
import { runWithoutManifest, salvage, tablesIn } from "./salvage";
import { assertNoForeignCommit } from "./staging";
import type { Store, Writer } from "./store";
import { Transaction } from "./transaction";
import { planVacuum, type VacuumPlan } from "./vacuum";

export type { Transaction };

/** What a file manager, a mount or Git leaves in a folder that its owner would call empty. */
const CLUTTER = new Set([".DS_Store", ".gitignore", ".gitkeep", "Thumbs.db", "desktop.ini", "lost+found"]);

/**
 * A folder or a bucket of Delta tables, read and written one whole run at a time. Reading takes no lock.
 * Of a bucket, the methods that answer at once know the latest run. Ask about any other within `load`.
 */
export class Lake {
  /** Absolute, or the lake's address. */
  readonly folder: string;
  /** On this machine, for anything that can be worked out again. */
  readonly cacheFolder: string;
  readonly layout: Layout;
  readonly store: Store;
  private readonly snapshots = new Map<string, Promise<Snapshot>>();
  private readonly tables = new Map<string, Promise<TableData>>();
  private newest?: Manifest;

  /**
   * @param place A folder. For what may be an address, use `open`.
   * @param local Called only when a run has files to compact or a checkpoint to write.
   */
  constructor(
    place: string | Store,
    private readonly local: () => Promise<DuckDb>,
  ) {
    if (typeof place === "string" && isAddress(place))
      throw new DecantError(`This command needs a lake in a folder, and ${resolveLake(place)} is none.`);
    this.store = typeof place === "string" ? new DiskStore(place) : place;
    this.folder = this.store.location;
    this.layout = this.store.layout;
    this.cacheFolder = this.layout.cache;
  }

  /** @param location What --lake was given. */
  static async open(location: string, local: () => Promise<DuckDb>): Promise<Lake> {
    if (!isAddress(location)) return new Lake(location, local);
    const address = parseBucketAddress(location);
    const lake = new Lake(await (await import("./bucket/store")).BucketStore.open(address), local);
    await lake.load(() => lake.tableFolders().map((name) => lake.foreignStamp(name)));
    return lake;
  }

  /** Calls `read` until all that it asks of this lake has been fetched. It must change nothing. */
  load<T>(read: () => T): Promise<T> {
    return this.store.load(read).catch((error: unknown) => {
      throw explainDiskError(error, this.layout.root);
    });
  }

  latest(): Manifest | undefined {
    return this.explained(() => latestManifest(this.store));
  }

  /** The latest manifest or, if that is lost, what stands in for it: see salvage.ts. */
  salvaged(): Manifest | undefined {
    return this.explained(() => salvage(this.store)) ?? this.latest();
  }

  /** Whether a run's manifest can be read. */
  isWhole(runId: number): boolean {
    return this.explained(() => wholeManifest(this.store, runId)) !== undefined;
  }

  /** For commands that make no sense before a first run. */
  requireLatest(): Manifest {
    const latest = this.latest();
    if (!latest) throw noRunYet(this.store);
    return latest;
  }

  /** The runs that have not been vacuumed, oldest first. */
  retainedRuns(): number[] {
    return runIds(this.store);
  }

  manifest(runId: number): Manifest {
    // A newer format may have rearranged the older runs too.
    this.refuseNewerFormat();
    return this.explained(() => manifestOf(this.store, runId));
  }

  /** A table at a version that some run published. Throws LostData if one of its files is gone. */
  table(name: string, version: number): Promise<TableData> {
    return once(this.tables, `${name}.${version}`, async () => {
      const { whole, left } = await this.remainsOf(name, version);
      if (left.files.length === whole.files.length) return left;
      const present = new Set(left.files.map((file) => file.path));
      const lost = this.store.show(whole.files.find((file) => !present.has(file.path))!.path);
      // A vacuum may have overtaken this reader.
      const now = await Lake.open(this.folder, this.local);
      const oldest = await now.load(() => wholeManifest(now.store, now.retainedRuns()[0] ?? 0));
      throw version < (lastVersion(oldest, name) ?? 0)
        ? vacuumed(name, version, lost)
        : new LostData(name, lost);
    });
  }

  /** A table as its log has it, and with only the files that are `left`. */
  async remainsOf(name: string, version: number): Promise<{ whole: TableData; left: TableData }> {
    const folder = this.layout.table(name);
    const whole = tableDataOf(await this.snapshot(name, version), folder);
    return { whole, left: { ...whole, files: await this.store.reach(folder, whole.files) } };
  }

  /** The name of everything that lies where a table would, whoever put it there. */
  tableFolders(): string[] {
    return [...tablesIn(this.store)];
  }

  /** For a Delta table that another program keeps here: text that changes with it. */
  foreignStamp(name: string): string | undefined {
    if (!isTableName(name)) return undefined;
    // A reader of an old run does not know the tables that came later, and they are no strangers.
    const isOwn = lastVersion((this.newest ??= newestWholeManifest(this.store)), name) !== undefined;
    return isOwn ? undefined : foreignStamp(this.store, this.layout.table(name));
  }

  /** Refuses any of these names that another program's Delta table has. */
  refuseForeignTables(names: string[], latest: Manifest | undefined): void {
    for (const table of names.filter(isTableName)) {
      if (lastVersion(latest, table) === undefined) assertNoForeignCommit(this.store, { table, version: 0 });
    }
  }

  /**
   * Creates the lake if need be, locks it, and clears up after a run that died.
   * @param restoring The run will replace the lake's whole state, so it can follow one whose manifest is lost.
   */
  begin({ restoring = false } = {}): Promise<Transaction> {
    const means = { store: this.store, local: this.local, snapshot: this.snapshot.bind(this) };
    return this.locked((writer, previous) => new Transaction(means, writer, previous), restoring);
  }

  /** Forgets the runs that were replaced more than `retainHours` ago. It needs no free space. */
  async vacuum(retainHours: number, { dryRun = false } = {}): Promise<VacuumPlan> {
    const plan = (): Promise<VacuumPlan> =>
      planVacuum(this.store, this.requireLatest(), Date.now() - retainHours * 3_600_000);
    if (dryRun) return plan();
    this.requireLatest();
    return this.locked(async (writer) => {
      const planned = await plan();
      await writer.vacuum(planned);
      await writer.release();
      return planned;
    });
  }

  /** Hands `work` the lock, on a lake with nothing left of a dead run. Takes it back if `work` throws. */
  private async locked<T>(
    work: (writer: Writer, latest: Manifest | undefined) => T | Promise<T>,
    restoring = false,
  ): Promise<T> {
    const { store } = this;
    let writer: Writer | undefined;
    try {
      await store.load(() => this.refuseNewerFormat());
      await store.load(() => this.refuseStrangers());
      writer = await store.lock();
      this.snapshots.clear();
      this.tables.clear();
      this.newest = undefined;
      const latest = await store.load(() => {
        const found = restoring ? this.salvaged() : this.latest();
        const lost = found && runWithoutManifest(store, found);
        if (lost) throw lostManifest(store, lost, `is gone, though run ${lost} was published`);
        return found;
      });
      await writer.settle(latest);
      return await work(writer, latest);
    } catch (error) {
      await writer?.release().catch(() => undefined);
      throw explainDiskError(error, this.layout.root);
    }
  }

  private refuseNewerFormat(): void {
    this.explained(() => newestWholeManifest(this.store));
  }

  private refuseStrangers(): void {
    const { store } = this;
    const entries = store.list(store.layout.root);
    if (entries.includes(OWN_FOLDER)) return;
    const stranger = entries.find(
      (entry) => !CLUTTER.has(entry) && !holdsDeltaTables(store, join(store.layout.root, entry)),
    );
    if (!stranger) return;
    throw new DecantError(
      `${this.folder} is not a lake, and it is not empty: it holds ${stranger}.`,
      `Give --lake a new or empty ${store.isRemote ? "prefix" : "folder"}.`,
    );
  }

  private snapshot(name: string, version: number): Promise<Snapshot> {
    return once(this.snapshots, `${name}.${version}`, () =>
      readSnapshot(this.store, name, version).catch((error: unknown) => {
        throw explainDiskError(error, this.layout.root);
      }),
    );
  }

  private explained<T>(read: () => T): T {
    try {
      return read();
    } catch (error) {
      throw explainDiskError(error, this.layout.root);
    }
  }
}
