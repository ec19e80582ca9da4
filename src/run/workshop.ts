import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Project } from "../compile/project";
import { Engines } from "../engines/engines";
import { DecantError } from "../errors";
import { noteProject } from "../lake/cache-folder";
import { Lake, type Transaction } from "../lake/lake";
import type { Manifest } from "../lake/manifest";
import { Catalog } from "./catalog/catalog";
import type { Context } from "./context";
import { Draft } from "./draft";
import type { Journal } from "./journal";
import type { RunOptions } from "./options";
import type { Deliveries } from "./survey/landing";

/** A run that plans opens no engine. One that rehearses does all the work in a temporary folder, with no lock. */
export type Purpose = "publish" | "plan" | "rehearse";

/** What a run holds while it works: the lake with its lock, and the engines. Always close it. */
export class Workshop {
  readonly engines: Engines;
  /** From `open` on. */
  lake!: Lake;
  /** Only a run that publishes has one. */
  transaction?: Transaction;
  previous?: Manifest;
  private newFolder?: () => string;
  private removeScratch?: () => void;
  private readonly interrupt = (): void => this.engines.interrupt();

  constructor(
    readonly project: Project,
    readonly options: RunOptions,
    readonly journal: Journal,
  ) {
    this.engines = new Engines(options);
  }

  get runId(): number {
    return this.transaction?.runId ?? (this.previous?.runId ?? 0) + 1;
  }

  async open(purpose: Purpose): Promise<void> {
    const { engines, options } = this;
    const lake = (this.lake = await Lake.open(options.lake, engines.local));
    options.signal?.addEventListener("abort", this.interrupt);
    const transaction = (this.transaction = purpose === "publish" ? await lake.begin() : undefined);
    this.previous = transaction ? transaction.previous : lake.latest();
    if (transaction) {
      engines.scratch = transaction.scratch;
      engines.clusterStorage = transaction.clusterStorage;
      if (lake.store.isRemote) noteProject(lake.folder, this.project.folder);
      this.newFolder = () => transaction.newFolder();
    } else if (purpose === "rehearse") {
      if (lake.store.isRemote && options.sparkUrl) {
        throw new DecantError(
          "diff does not work with --spark-url on a lake in a bucket, as the cluster would have to write there.",
          "Leave out --spark-url.",
        );
      }
      const scratch = (engines.scratch = mkdtempSync(join(tmpdir(), "decant-")));
      let folders = 0;
      this.newFolder = () => join(scratch, String(++folders));
      this.removeScratch = () => rmSync(scratch, { recursive: true, force: true });
    }
  }

  /** The lake as the run found it, to work on. */
  newDraft(): Draft {
    const { project, lake, engines, previous, runId } = this;
    const spellings = project.actions.flatMap(({ storedSql, script }) =>
      storedSql === undefined ? [] : [[storedSql, script.query] as const],
    );
    const catalog = new Catalog(lake, previous, engines.main, new Map(spellings));
    return new Draft(catalog, previous, runId);
  }

  /** A function that opens the engines when it is first called. A dry run has none. */
  contextFor({ catalog, state }: Draft, deliveries: Deliveries): (() => Promise<Context>) | undefined {
    const { project, options, runId, newFolder, engines, journal } = this;
    if (!newFolder) return undefined;
    const { result } = journal;
    const today = result.startedAt.slice(0, 10);
    const open = async (): Promise<Context> => ({
      runId,
      project,
      engine: await engines.main(),
      local: await engines.local(),
      catalog,
      newFolder,
      deliveries,
      sources: state.sources,
      stamps: {
        dtload: options.loadDate ?? today,
        ingestionDate: today,
        processingTimestamp: result.startedAt,
      },
      changes: new Map(),
      result,
      notice: journal.notice,
      warn: journal.warning,
      signal: options.signal,
    });
    let opened: Promise<Context> | undefined;
    return () => (opened ??= open());
  }

  async close(): Promise<void> {
    this.options.signal?.removeEventListener("abort", this.interrupt);
    await this.engines.close();
    await this.transaction?.close();
    this.removeScratch?.();
  }
}
