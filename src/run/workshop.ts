import type { Project } from "../compile/project";
import { Engines } from "../engines/engines";
import { withReads } from "../lake/builds-v1";
import { Lake, type Transaction } from "../lake/lake";
import type { Manifest } from "../lake/manifest";
import { Catalog } from "./catalog/catalog";
import type { Context } from "./context";
import { Draft } from "./draft";
import type { Journal } from "./journal";
import type { RunOptions } from "./options";
import type { Deliveries } from "./survey/landing";

/** What a run holds while it works: the lake with its lock, and the engines. Always close it. */
export class Workshop {
  readonly engines: Engines;
  readonly lake: Lake;
  /** A dry run has none. */
  transaction?: Transaction;
  previous?: Manifest;
  private readonly interrupt = (): void => this.engines.interrupt();

  private constructor(
    readonly project: Project,
    readonly options: RunOptions,
    readonly journal: Journal,
  ) {
    this.engines = new Engines(options);
    this.lake = new Lake(options.lake, this.engines.local);
  }

  static async open(project: Project, options: RunOptions, journal: Journal): Promise<Workshop> {
    const workshop = new Workshop(project, options, journal);
    const { lake, engines } = workshop;
    const transaction = (workshop.transaction = options.dryRun ? undefined : await lake.begin());
    const previous = transaction ? transaction.previous : lake.latest();
    workshop.previous = previous && withReads(previous);
    engines.scratch = transaction?.scratch;
    options.signal?.addEventListener("abort", workshop.interrupt);
    return workshop;
  }

  /** The lake as the run found it, to work on. */
  newDraft(): Draft {
    const { project, lake, engines, previous, transaction } = this;
    const spellings = project.actions.flatMap(({ storedSql, script }) =>
      storedSql === undefined ? [] : [[storedSql, script.query] as const],
    );
    const catalog = new Catalog(lake, previous, engines.main, new Map(spellings));
    return new Draft(catalog, previous, transaction?.runId ?? 0);
  }

  /** A function that opens the engines when it is first called. A dry run has none. */
  contextFor({ catalog, state }: Draft, deliveries: Deliveries): (() => Promise<Context>) | undefined {
    const { project, options, transaction, engines, journal } = this;
    if (!transaction) return undefined;
    const { result } = journal;
    const today = result.startedAt.slice(0, 10);
    const open = async (): Promise<Context> => ({
      runId: transaction.runId,
      project,
      engine: await engines.main(),
      local: await engines.local(),
      catalog,
      newFolder: () => transaction.newFolder(),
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
  }
}
