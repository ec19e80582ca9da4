// Writes a lake in a bucket. Creating the manifest, on condition that it does not exist, is the commit. Nothing else
// relies on being the only writer, on a clock, or on a request arriving once or in time. docs/cloud.md has the steps.
import { readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import type { ClusterStorage, DataFile } from "../../engines/engine";
import { DecantError, InDoubt, messageOf } from "../../errors";
import { formatActions } from "../delta/actions";
import type { Commit } from "../delta/commit";
import { fromLogPath, runOfDataPath } from "../delta/paths";
import { flush } from "../disk";
import type { Manifest } from "../manifest";
import { type AttemptedManifest, overtaken, wholeManifest } from "../runs";
import { assertNoForeignCommit, foreignCommit, stagedAs } from "../staging";
import type { Writer } from "../store";
import type { VacuumPlan } from "../vacuum";
import {
  type Attempt,
  attemptNamed,
  formatAttempt,
  newAttempt,
  parseAttempt,
  pathOfAttempt,
  type StagedCommit,
} from "./attempts";
import type { Bucket } from "./bucket";
import { Exchange } from "./exchange";
import { Lease } from "./lease";
import { each } from "./limit";
import type { BucketStore } from "./store";

/** An object beside the manifests says that the runs before this one are vacuumed, whatever lies under their names. */
export const OLDEST = ".oldest";

export class BucketWriter implements Writer {
  readonly scratch: string;
  private readonly bucket: Bucket;
  private readonly since = Date.now();
  private exchange?: Exchange;
  /** The last call of `publish`. Once its manifest has been sent, only the bucket can say that it has failed. */
  private current?: Attempt & { commits: StagedCommit[]; mayStand: boolean };
  /** The attempt of a call that could not learn its outcome. */
  private inDoubt?: string;

  private constructor(
    private readonly store: BucketStore,
    private readonly lease: Lease,
  ) {
    this.bucket = store.bucket;
    this.scratch = store.cache.scratch;
  }

  static async open(store: BucketStore): Promise<BucketWriter> {
    const lease = await Lease.take(store.bucket, store.prefixOf(store.layout.locks));
    try {
      await store.refresh();
      return new BucketWriter(store, lease);
    } catch (error) {
      await lease.release().catch(() => undefined);
      throw error;
    }
  }

  async settle(latest: Manifest | undefined): Promise<void> {
    const { store } = this;
    await this.rollForward(store.unfinished);
    const fromDisk = store.list(store.layout.staged).filter(stagedAs);
    await this.remove(fromDisk.map((file) => join(store.layout.staged, file)));
    await this.sweep(latest?.runId ?? 0);
  }

  clusterStorage(runId: number): ClusterStorage {
    return (this.exchange ??= new Exchange(this.store, runId));
  }

  async publish(manifest: Manifest, commits: Commit[]): Promise<void> {
    const { store, bucket } = this;
    const { layout } = store;
    const attempt = (this.current = { ...newAttempt(manifest.runId), commits, mayStand: false as boolean });
    await bucket.put(store.keyOf(pathOfAttempt(layout, attempt)), formatAttempt(commits));
    const arrivals = commits.flatMap((commit) => commit.arrivals);
    const outcomes = await Promise.allSettled([
      this.refuseForeignCommits(commits),
      each(arrivals, ({ from, to }) => this.bringIn(from, to)),
    ]);
    // This cause comes first: a writer that has been overtaken meets the winner's commits too.
    await this.refuseIfOvertaken(manifest);
    for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;

    const text = `${JSON.stringify({ ...manifest, attempt: attempt.attempt } satisfies AttemptedManifest)}\n`;
    const path = layout.manifest(manifest.runId);
    attempt.mayStand = true;
    let isCreated: boolean;
    let oldest: number;
    try {
      isCreated = await bucket.create(store.keyOf(path), text);
      ({ oldest } = await store.listRuns());
    } catch (error) {
      this.inDoubt = attempt.attempt;
      throw new InDoubt(
        `Could not learn whether run ${manifest.runId} was published. ${messageOf(error)}`,
        "The lake has that run whole or not at all. Run again, which is safe either way.",
      );
    }
    // A vacuum frees the names of old manifests, and a writer that slept through one can take such a name.
    if (oldest > manifest.runId) {
      throw new DecantError(
        `Other writers have published later runs to ${store.location}, and vacuumed run ${manifest.runId}, ` +
          "while this one was held up. The lake is as they left it.",
        "Run it again.",
      );
    }
    if (!isCreated) {
      attempt.mayStand = false;
      throw await this.whyOvertaken(manifest.runId);
    }
    store.wrote(path, text);
    store.unfinished = commits;
    const local = arrivals.filter(({ from }) => !from.remote);
    await flush(local.map(({ from }) => from.path)).then(
      () => local.forEach(({ from, to }) => store.cache.keep(from.path, to)),
      () => undefined,
    );
  }

  async abandon(): Promise<void> {
    if (this.current && !this.current.mayStand) await this.undo(this.current, this.current.commits);
  }

  async finish(commits: Commit[]): Promise<void> {
    const { store, current } = this;
    await this.rollForward(commits);
    await this.remove([pathOfAttempt(store.layout, current!)]);
    await this.sweep(current!.runId);
  }

  async place(moves: Map<string, string>): Promise<void> {
    for (const [from, to] of moves) {
      await this.bucket.put(this.store.keyOf(to), await readFile(from));
      this.store.wrote(to);
    }
  }

  /**
   * A restore brings old files back. It stages its commits and then looks for the mark; this sets the mark and then
   * looks for staged commits. So at least one of the two sees the other.
   */
  async vacuum({ retainedRuns, dataFiles, logFiles }: VacuumPlan): Promise<void> {
    const { store, bucket } = this;
    const { layout } = store;
    const oldest = retainedRuns[0] ?? 0;
    const isOlder = (path: string): boolean => parseInt(basename(path), 10) < oldest;
    const older = [...(await store.walk(layout.runs)).keys()].filter(isOlder);
    if (older.length + dataFiles.length + logFiles.length > 0) {
      await bucket.put(store.keyOf(layout.manifest(oldest).replace(/\.json$/, OLDEST)), "oldest");
      const spared = await this.filesOfAttempts();
      if ((await store.listRuns()).latest !== retainedRuns.at(-1)) {
        throw new DecantError(
          `Another writer has published to ${store.location}, so no file was removed.`,
          "Try again.",
        );
      }
      await this.remove(older);
      await this.remove([...dataFiles.filter((path) => !spared.has(path)), ...logFiles]);
    }
    const scratch = [...(await store.walk(layout.scratch)).keys()];
    await this.remove(scratch.filter((path) => Exchange.runOf(layout, path) <= (retainedRuns.at(-1) ?? 0)));
    store.forgetListings();
  }

  async release(): Promise<void> {
    try {
      await this.exchange?.clear();
    } finally {
      await this.lease.release();
      this.store.cache.trim(this.since);
    }
  }

  /** A file may be in the bucket already: a cluster wrote it, or its table has been renamed. */
  private async bringIn({ path, size, remote }: DataFile, to: string): Promise<void> {
    const { store, bucket } = this;
    if (remote && bucket.canCopy(size))
      return bucket.copy(remote.url.slice(store.location.length + 1), store.keyOf(to));
    await remote?.fetch();
    await bucket.upload(path, size, store.keyOf(to));
  }

  private refuseForeignCommits(commits: Commit[]): Promise<void> {
    const { store } = this;
    return each(commits, async (commit) => {
      const { objects } = await this.bucket.list(store.prefixOf(store.layout.log(commit.table)));
      assertNoForeignCommit(
        store,
        commit,
        objects.map(({ key }) => basename(key)),
      );
    });
  }

  private async refuseIfOvertaken({ runId, restoredRun }: Manifest): Promise<void> {
    const { oldest, latest } = await this.store.listRuns();
    if (latest >= runId) throw await this.whyOvertaken(runId);
    if (restoredRun !== undefined && restoredRun < oldest)
      throw new DecantError(
        `Run ${restoredRun} was vacuumed while it was being restored.`,
        "Choose a later run.",
      );
  }

  private async whyOvertaken(runId: number): Promise<DecantError> {
    const isOwn = this.inDoubt !== undefined && (await this.winnerOf(runId)) === this.inDoubt;
    return isOwn ? new DecantError(`Run ${runId} was published after all.`) : overtaken(this.store, runId);
  }

  private async winnerOf(runId: number): Promise<string | undefined> {
    const manifest: AttemptedManifest | undefined = await this.store.load(() =>
      wholeManifest(this.store, runId),
    );
    return manifest?.attempt;
  }

  /** Another writer may be doing the same, with the same text. */
  private async rollForward(commits: StagedCommit[]): Promise<void> {
    const { store } = this;
    await each(commits, async (commit) => {
      const [path, text] = [store.layout.commit(commit.table, commit.version), formatActions(commit.actions)];
      if (!(await this.bucket.create(store.keyOf(path), text))) throw foreignCommit(store, commit);
      store.wrote(path, text);
    });
    store.unfinished = [];
  }

  /** Clears away the attempts at runs that have been published. One at a later run may yet succeed. */
  private async sweep(latest: number): Promise<void> {
    const { store } = this;
    for (const attempt of store.attempts().filter(({ runId }) => runId <= latest)) {
      const winner = await this.winnerOf(attempt.runId);
      const hasLost = winner !== undefined && winner !== attempt.attempt;
      await this.undo(attempt, hasLost ? await this.commitsOf(attempt) : []);
    }
  }

  private async undo(attempt: Attempt, commits: StagedCommit[]): Promise<void> {
    // A restore adds files of earlier runs, and those stay.
    await this.remove(this.filesOf(commits).filter((path) => runOfDataPath(path) === attempt.runId));
    await this.remove([pathOfAttempt(this.store.layout, attempt)]);
  }

  private async filesOfAttempts(): Promise<Set<string>> {
    const { objects } = await this.bucket.list(this.store.prefixOf(this.store.layout.staged));
    const attempts = objects.flatMap(({ key }) => attemptNamed(basename(key)) ?? []);
    return new Set(
      this.filesOf((await Promise.all(attempts.map((attempt) => this.commitsOf(attempt)))).flat()),
    );
  }

  private async commitsOf(attempt: Attempt): Promise<StagedCommit[]> {
    return parseAttempt(await this.bucket.text(this.store.keyOf(pathOfAttempt(this.store.layout, attempt))));
  }

  private filesOf(commits: StagedCommit[]): string[] {
    return commits.flatMap(({ table, actions }) =>
      actions.flatMap(({ add }) => (add ? fromLogPath(this.store.layout.table(table), add.path) : [])),
    );
  }

  private remove(paths: string[]): Promise<void> {
    return this.bucket.remove(paths.map((path) => this.store.keyOf(path)));
  }
}
