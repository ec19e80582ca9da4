import { relative } from "node:path";
import type { Action } from "../compile/action";
import { compileProject, type CompileOptions, type Project } from "../compile/project";
import { refuseUnsupported } from "../compile/refusals";
import { explainDiskError } from "../lake/disk";
import { Lake, type Transaction } from "../lake/lake";
import type { Manifest } from "../lake/manifest";
import { stateOf } from "../lake/runs";
import { select, type Selection } from "../plan/select";
import { Builds } from "./builds";
import { Catalog } from "./catalog/catalog";
import type { Context } from "./context";
import { createControlTables, LOGS } from "./control";
import { Engines, type EngineOptions } from "../engines/engines";
import { execute } from "./execute";
import { chooseLanding, type Deliveries, type Landing } from "./survey/landing";
import { prepare } from "./survey/survey";
import { publishFailure, publishSuccess, type Draft } from "./publish/publish";
import { newResult, type Observer, type RunResult } from "./result";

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

/** One run's surroundings. A dry run has no transaction. */
interface Setting {
  options: RunOptions;
  project: Project;
  lake: Lake;
  engines: Engines;
  transaction: Transaction | undefined;
  previous: Manifest | undefined;
  landing: Landing | undefined;
  result: RunResult;
  observer: Observer;
}

/**
 * compile → select → take in new files → build → audit → publish.
 * A fault in the project or the options is thrown. Any later one is logged in the lake, and returned as a failed result.
 */
export async function run(options: RunOptions, listener: Observer = SILENT): Promise<RunResult> {
  const project = await compileProject(options.project, { ...options.compile, engine: options.engine });
  const selected = select(project.actions, options).filter(
    (each) => each.kind !== "declaration" && !each.disabled,
  );
  refuseUnsupported(selected);

  const engines = new Engines(options);
  const lake = new Lake(options.lake, engines.local);
  const result = newResult(options.engine ?? "duckdb", lake.folder);
  const warning = (message: string): void => {
    result.warnings.push(message);
    listener.warning(message);
  };
  const observer = { ...listener, warning };
  project.warnings.forEach(warning);

  const interrupt = (): void => engines.interrupt();
  const transaction = options.dryRun ? undefined : await lake.begin();
  options.signal?.addEventListener("abort", interrupt);
  try {
    engines.scratch = transaction?.scratch;
    const previous = transaction ? transaction.previous : lake.latest();
    const hasSources = project.actions.some((action) => action.source);
    const landing = hasSources ? chooseLanding(project.folder, options.landing, previous) : undefined;
    result.runId = previous?.runId ?? null;
    result.landing = landing?.folder;
    await carryOut(selected, {
      options,
      project,
      lake,
      engines,
      transaction,
      previous,
      landing,
      result,
      observer,
    });
    return { ...result, finishedAt: new Date().toISOString() };
  } finally {
    options.signal?.removeEventListener("abort", interrupt);
    await engines.close();
    await transaction?.close();
  }
}

async function carryOut(selected: Action[], setting: Setting): Promise<void> {
  const { options, lake, engines, transaction, result, observer } = setting;
  const publisher = transaction && { transaction, engines, result, warn: observer.warning };
  try {
    const draft = await build(selected, setting);
    options.signal?.throwIfAborted();
    if (publisher) await publishSuccess(publisher, draft);
  } catch (error) {
    options.signal?.throwIfAborted();
    if (!publisher) throw error;
    await publishFailure(publisher, lakeAsFound(setting), explainDiskError(error, lake.folder));
  }
}

async function build(selected: Action[], setting: Setting): Promise<Draft> {
  const { options, project, landing, previous, result, observer } = setting;
  const { fullRefresh = false, dryRun = false, signal } = options;
  const { catalog, state } = lakeAsFound(setting);
  Object.assign(state, placesOf(setting));
  if (landing && "sample" in landing.remembered && !options.landing) {
    observer.notice("Using the sample files in seeds/. For your own, add --landing DIR.");
  }
  if (landing?.replacesSample) {
    observer.notice("The lake held sample rows. Your files replace them.");
    for (const name of catalog.names()) if (!LOGS.includes(name)) catalog.drop(name);
    createControlTables(catalog);
    Object.assign(state, { builds: {}, sources: {} });
  }

  const { actions, deliveries } = landing
    ? await prepare(selected, { ...setting, landing, state, fullRefresh, dryRun })
    : { actions: selected, deliveries: new Map() };
  const runId = (previous?.runId ?? 0) + 1;
  const builds = new Builds(project.actions, state.builds, { runId, fullRefresh, deliveries, catalog });
  let opened: Promise<Context> | undefined;
  const context = (): Promise<Context> => (opened ??= openContext(setting, { catalog, state }, deliveries));
  await execute(actions, { builds, context, results: result.actions, observer, dryRun, signal });
  return { catalog, state: { ...state, builds: builds.now } };
}

/** A copy to work on. An empty lake learns its landing at once, so that a failed first run need not be retyped. */
function lakeAsFound(setting: Setting): Draft {
  const { project, lake, engines, previous } = setting;
  const spellings = project.actions.flatMap(({ storedSql, script }) =>
    storedSql === undefined ? [] : [[storedSql, script.query] as const],
  );
  const catalog = new Catalog(lake, previous, engines.main, new Map(spellings));
  createControlTables(catalog);
  const { views, macros, constraints } = catalog;
  const { builds = {}, sources = {} } = previous ?? {};
  const places = previous && Object.keys(builds).length > 0 ? stateOf(previous) : placesOf(setting);
  return { catalog, state: { ...places, views, macros, constraints, builds, sources: { ...sources } } };
}

function placesOf({ landing, previous, lake, project }: Setting): Pick<Manifest, "landing" | "project"> {
  return {
    landing: landing?.remembered ?? previous?.landing,
    project: relative(lake.folder, project.folder),
  };
}

async function openContext(
  setting: Setting,
  { catalog, state }: Draft,
  deliveries: Deliveries,
): Promise<Context> {
  const { options, transaction, engines, result, observer } = setting;
  if (!transaction) throw new Error("A dry run opens no engine.");
  const today = result.startedAt.slice(0, 10);
  return {
    runId: transaction.runId,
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
    warn: observer.warning,
    signal: options.signal,
  };
}
