import { relative } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { compileProject, type CompileOptions, type Project } from "../compile/project";
import { refuseUnsupported } from "../compile/refusals";
import { DecantError, messageOf } from "../errors";
import { explainDiskError } from "../lake/disk";
import { Lake, type Transaction } from "../lake/lake";
import type { LakeState, Manifest } from "../lake/manifest";
import { stateOf } from "../lake/runs";
import { select, type Selection } from "../plan/select";
import { Builds } from "./builds";
import { Catalog } from "./catalog";
import type { Context } from "./context";
import { createControlTables, LOGS, logRun } from "./control";
import { Engines, type EngineOptions } from "./engines";
import { execute } from "./execute";
import { chooseLanding, type Deliveries } from "./landing";
import { prepare } from "./prepare";
import type { Observer, RunResult } from "./result";

export interface RunOptions extends Selection, EngineOptions {
  project: string;
  lake: string;
  landing?: string;
  compile?: Omit<CompileOptions, "engine">;
  fullRefresh?: boolean;
  dryRun?: boolean;
  /** The `dtload` of new rows, as YYYY-MM-DD. Today in UTC by default. */
  loadDate?: string;
  signal?: AbortSignal;
}

const SILENT: Observer = { notice() {}, warning() {}, progress() {} };
const EMPTY_STATE: LakeState = { views: {}, builds: {}, sources: {} };

/**
 * compile → select → take in new files → build → audit → publish.
 * A fault before the lake is locked is thrown. One after that is logged there, and returned as a failed result.
 */
export async function run(options: RunOptions, observer: Observer = SILENT): Promise<RunResult> {
  const project = await compileProject(options.project, { ...options.compile, engine: options.engine });
  const engines = new Engines(options);
  const lake = new Lake(options.lake, engines.local);
  const attempt = new Run(options, project, lake, engines, observer);
  const interrupt = (): void => engines.interrupt();
  const transaction = options.dryRun ? undefined : await lake.begin();
  options.signal?.addEventListener("abort", interrupt);
  try {
    engines.scratch = transaction?.scratch;
    return await attempt.carryOut(transaction);
  } finally {
    options.signal?.removeEventListener("abort", interrupt);
    await engines.close();
    await transaction?.close();
  }
}

class Run {
  private readonly result: RunResult;
  private readonly observer: Observer;
  private readonly selected;

  constructor(
    private readonly options: RunOptions,
    private readonly project: Project,
    private readonly lake: Lake,
    private readonly engines: Engines,
    observer: Observer,
  ) {
    const now = new Date().toISOString();
    this.selected = select(project.actions, options).filter(
      (each) => each.kind !== "declaration" && !each.disabled,
    );
    refuseUnsupported(this.selected);
    this.result = {
      ...{ status: "planned", runId: null, engine: options.engine ?? "duckdb", lake: lake.folder },
      ...{ startedAt: now, finishedAt: now, skippedDomains: [], unmatchedFiles: [] },
      ...{ files: [], actions: [], checks: [], warnings: [] },
    };
    const warning = (message: string): void => {
      this.result.warnings.push(message);
      observer.warning(message);
    };
    this.observer = { ...observer, warning };
    project.warnings.forEach(warning);
  }

  async carryOut(transaction: Transaction | undefined): Promise<RunResult> {
    const { options, project, lake, result, observer } = this;
    const previous = transaction ? transaction.previous : lake.latest();
    result.runId = previous?.runId ?? null;
    const hasSources = project.actions.some((action) => action.source);
    const landing = hasSources ? chooseLanding(project.folder, options.landing, previous) : undefined;
    result.landing = landing?.folder;
    if (landing && "sample" in landing.remembered && !options.landing) {
      observer.notice("Using the sample files in seeds/. For your own, add --landing DIR.");
    }

    const catalog = this.catalogOf(previous);
    const places = {
      landing: landing?.remembered ?? previous?.landing,
      project: relative(lake.folder, project.folder),
    };
    const before = landing?.replacesSample ? EMPTY_STATE : (previous ?? EMPTY_STATE);
    const state: LakeState = {
      ...places,
      views: catalog.views,
      macros: catalog.macros,
      constraints: catalog.constraints,
      builds: before.builds,
      sources: { ...before.sources },
    };
    if (landing?.replacesSample) {
      observer.notice("The lake held sample rows. Your files replace them.");
      for (const name of catalog.names()) if (!LOGS.includes(name)) catalog.drop(name);
    }
    createControlTables(catalog);

    try {
      const { fullRefresh = false, dryRun = false, signal } = options;
      const { actions, deliveries } = landing
        ? await prepare(this.selected, {
            project,
            lake,
            landing,
            state,
            fullRefresh,
            dryRun,
            result,
            observer,
          })
        : { actions: this.selected, deliveries: new Map() };
      const runId = (previous?.runId ?? 0) + 1;
      const builds = new Builds(project.actions, state.builds, { runId, fullRefresh, deliveries, catalog });
      let opened: Promise<Context> | undefined;
      const context = (): Promise<Context> => (opened ??= this.open(transaction, catalog, deliveries, state));
      await execute(actions, { builds, context, results: result.actions, observer, dryRun, signal });
      state.builds = builds.now;
      signal?.throwIfAborted();

      if (!transaction) result.status = "planned";
      else if (this.isNews(previous, state, catalog))
        await this.publish(transaction, catalog, state, "published");
      else result.status = "unchanged";
    } catch (error) {
      options.signal?.throwIfAborted();
      if (!transaction) throw error;
      await this.recordFailure(transaction, explainDiskError(error, lake.folder), places);
    }
    result.finishedAt = new Date().toISOString();
    return result;
  }

  private catalogOf(manifest: Manifest | undefined): Catalog {
    const spellings = this.project.actions.flatMap(({ storedSql, script }) =>
      storedSql === undefined ? [] : [[storedSql, script.query] as const],
    );
    return new Catalog(this.lake, manifest, this.engines.main, new Map(spellings));
  }

  private async open(
    transaction: Transaction | undefined,
    catalog: Catalog,
    deliveries: Deliveries,
    state: LakeState,
  ): Promise<Context> {
    if (!transaction) throw new Error("A dry run opens no engine.");
    const { startedAt } = this.result;
    const today = startedAt.slice(0, 10);
    return {
      runId: transaction.runId,
      engine: await this.engines.main(),
      local: await this.engines.local(),
      catalog,
      newFolder: () => transaction.newFolder(),
      deliveries,
      sources: state.sources,
      stamps: {
        dtload: this.options.loadDate ?? today,
        ingestionDate: today,
        processingTimestamp: startedAt,
      },
      changes: new Map(),
      result: this.result,
      warn: this.observer.warning,
      signal: this.options.signal,
    };
  }

  private isNews(previous: Manifest | undefined, state: LakeState, catalog: Catalog): boolean {
    if (previous?.status !== "published" || catalog.changed.size > 0) return true;
    return !isDeepStrictEqual(basisOf(previous), basisOf(state));
  }

  private async publish(
    transaction: Transaction,
    catalog: Catalog,
    state: LakeState,
    status: Manifest["status"],
  ): Promise<void> {
    const { result } = this;
    const { runId } = transaction;
    const { startedAt, engine } = result;
    const record = {
      runId,
      status,
      startedAt,
      finishedAt: new Date().toISOString(),
      engine,
      error: result.error?.message,
    };
    const writer = { catalog, local: await this.engines.local(), newFolder: () => transaction.newFolder() };
    await logRun(writer, record, result);
    await transaction.commit(record, state, catalog.changed);
    transaction.warnings.forEach(this.observer.warning);
    Object.assign(result, { status, runId });
  }

  /** A failed run publishes its logs, and nothing else. */
  private async recordFailure(
    transaction: Transaction,
    error: unknown,
    places: Partial<LakeState>,
  ): Promise<void> {
    const { result } = this;
    const { previous } = transaction;
    result.status = "failed";
    result.error = {
      message: messageOf(error),
      nextStep: error instanceof DecantError ? error.nextStep : undefined,
    };
    for (const file of result.files)
      if (file.status === "loaded" || file.status === "replaced") file.status = "discarded";

    const catalog = this.catalogOf(previous);
    createControlTables(catalog);
    const state = stateOf(previous ?? EMPTY_STATE);
    const isEmpty = Object.keys(state.builds).length === 0;
    await this.publish(transaction, catalog, isEmpty ? { ...state, ...places } : state, "failed").catch(
      (cause: unknown) =>
        this.observer.warning(`The failure could not be logged in the lake: ${messageOf(cause)}`),
    );
  }
}

/** What is worth a run of its own. Stamps count only by what they make stale: a volatile action's move in every run. */
function basisOf({ landing, views, macros = {}, constraints = {}, sources, builds }: LakeState): unknown {
  const built = Object.entries(builds).map(([name, { fingerprint, inputs }]) => {
    const stale = Object.entries(inputs).flatMap(([input, stamp]) =>
      stamp === builds[input]?.stamp ? [] : [input, builds[input] ? "" : stamp],
    );
    return [name, [fingerprint, stale]];
  });
  return JSON.parse(
    JSON.stringify([landing, views, macros, constraints, sources, Object.fromEntries(built)]),
  );
}
