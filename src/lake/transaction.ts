import { randomBytes } from "node:crypto";
import { mkdirSync } from "node:fs";
import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { DuckDb } from "../engines/duckdb/duckdb";
import type { ClusterStorage, TableData } from "../engines/engine";
import { messageOf } from "../errors";
import { compact, dueForCompaction } from "./compaction";
import { writeCheckpoint } from "./delta/checkpoint";
import { type Author, type Commit, planCommit } from "./delta/commit";
import { toLogPath } from "./delta/paths";
import { isCheckpointDue, type Snapshot } from "./delta/snapshot";
import { explainDiskError } from "./disk";
import { FORMAT_VERSION } from "./format";
import type { LakeState, Manifest, RunRecord } from "./manifest";
import { lastVersion, stateOf } from "./runs";
import type { Store, Writer } from "./store";

/** What a transaction needs of its lake. */
export interface Means {
  store: Store;
  local(): Promise<DuckDb>;
  snapshot(name: string, version: number): Promise<Snapshot>;
}

/** The wanted content of each changed table; null drops it. */
export type Changes = Map<string, TableData | null>;

/** The right to write the lake's next run. Get one from Lake.begin, and always close it. */
export class Transaction {
  readonly runId: number;
  /** For this run's unpublished files. It is on the file system of the lake, or of its local copies. */
  readonly scratch: string;
  /** For a lake in a bucket: how a cluster reaches this run's files. */
  readonly clusterStorage?: ClusterStorage;
  /** Upkeep that `commit` had to leave undone. None of it harms the run. */
  readonly warnings: string[] = [];
  private folders = 0;

  constructor(
    private readonly lake: Means,
    private readonly writer: Writer,
    readonly previous: Manifest | undefined,
  ) {
    this.runId = (previous?.runId ?? 0) + 1;
    // A name of its own, as a dead run's Spark may still be writing to that run's.
    this.scratch = join(writer.scratch, randomBytes(4).toString("hex"));
    mkdirSync(this.scratch);
    this.clusterStorage = writer.clusterStorage?.(this.runId);
  }

  /** A path in scratch that does not exist yet. */
  newFolder(): string {
    return join(this.scratch, String(++this.folders));
  }

  /**
   * Publishes the run, with one Delta commit for each changed table. Files in scratch stay readable there.
   * If it throws, the lake is as it was, and it may be called again to record the failure.
   */
  async commit(record: Omit<RunRecord, "runId">, state: LakeState, changes: Changes): Promise<Manifest> {
    const author = { runId: this.runId, restoredRun: record.restoredRun, timestamp: Date.now() };
    const planned = await Promise.all(
      [...changes].map(([table, wanted]) => this.plan(table, wanted, author)),
    );
    const commits = planned.filter((commit) => commit !== undefined);
    const manifest: Manifest = {
      formatVersion: FORMAT_VERSION,
      ...record,
      runId: this.runId,
      ...this.versionsAfter(commits, changes),
      ...stateOf(state),
    };

    try {
      await this.writer.publish(manifest, commits, `${this.newFolder()}.json`);
    } catch (error) {
      await this.upkeep("Could not clear away this run's files", () => this.writer.abandon());
      throw explainDiskError(error, this.lake.store.layout.root);
    }

    await this.upkeep("Delta readers will not see all of this run until the next one starts", async () => {
      await this.writer.finish(commits);
      await Promise.all(
        commits.filter(({ version }) => isCheckpointDue(version)).map((due) => this.checkpoint(due)),
      );
    });
    return manifest;
  }

  async close(): Promise<void> {
    // What cannot be removed now, the next run removes.
    await this.upkeep("Could not clear scratch", () => rm(this.scratch, { recursive: true, force: true }));
    await this.upkeep("Could not unlock the lake", () => this.writer.release());
  }

  private async plan(table: string, data: TableData | null, author: Author): Promise<Commit | undefined> {
    const folder = this.lake.store.layout.table(table);
    if (!data && this.previous?.tables[table] === undefined) return undefined;
    const version = lastVersion(this.previous, table);
    const current = version === undefined ? undefined : await this.lake.snapshot(table, version);
    const rearranged = new Set<string>();
    const wanted = data && current ? await this.compacted(table, data, current, rearranged) : data;
    return planCommit({ table, folder, current, wanted, rearranged }, author);
  }

  /** Adds the files that it takes out and puts in to `rearranged`. */
  private async compacted(
    table: string,
    data: TableData,
    current: Snapshot,
    rearranged: Set<string>,
  ): Promise<TableData> {
    const folder = this.lake.store.layout.table(table);
    // A file that a restore brings back is a change to the rows, and must not hide in a compaction.
    const files = data.files.filter((file) => current.files.has(toLogPath(folder, file.path)));
    let result = data;
    for (const group of dueForCompaction({ ...data, files }, folder)) {
      await this.upkeep(`Could not compact ${table}`, async () => {
        const before = new Set(result.files);
        result = await compact(result, group, await this.lake.local(), this.newFolder());
        for (const file of [...group, ...result.files.filter((each) => !before.has(each))])
          rearranged.add(file.path);
      });
    }
    return result;
  }

  private versionsAfter(commits: Commit[], changes: Changes): Pick<Manifest, "tables" | "dropped"> {
    const [tables, dropped] = [{ ...this.previous?.tables }, { ...this.previous?.dropped }];
    for (const { table, version } of commits) {
      const [into, outOf] = changes.get(table) ? [tables, dropped] : [dropped, tables];
      into[table] = version;
      delete outOf[table];
    }
    return { tables, dropped };
  }

  private checkpoint(commit: Commit): Promise<void> {
    return this.upkeep(`Could not write a checkpoint of ${commit.table}`, async () =>
      writeCheckpoint(this.lake.store, this.writer, commit, await this.lake.local(), this.newFolder()),
    );
  }

  /** Does work that the run's outcome does not depend on. */
  private async upkeep(consequence: string, work: () => Promise<void> | void): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.warnings.push(`${consequence}: ${messageOf(error)}`);
    }
  }
}
