import { relative } from "node:path";
import type { Action } from "../compile/action";
import { refuseMissingSources } from "../compile/missing-sources";
import { compileProject, type Project } from "../compile/project";
import { refuseUnsupported } from "../compile/refusals";
import { explainDiskError } from "../lake/disk";
import type { Owner } from "../lake/manifest";
import { order } from "../plan/order";
import { namedIn, select } from "../plan/select";
import { materialize } from "./build/materialize";
import { clearLostEntries, clearOrphans, clearSamples } from "./clear/clear";
import { writeSourceFiles } from "./control";
import type { Draft } from "./draft";
import { Journal } from "./journal";
import { warnOfLostRows } from "./load/lost-rows";
import type { RunOptions } from "./options";
import { publishFailure, publishSuccess } from "./publish/publish";
import { newResult, type Observer, type RunResult } from "./result";
import { Steps } from "./steps";
import { chooseLanding, type Landing } from "./survey/landing";
import { prepare } from "./survey/survey";
import { Workshop } from "./workshop";

export type { RunOptions };

/**
 * compile → select → clear → survey → load → build → audit → publish.
 * A fault in the project or the options is thrown. Any later one is logged in the lake, and returned as a failed result.
 */
export async function run(options: RunOptions, observer?: Observer): Promise<RunResult> {
  const project = await compileProject(options.project, { ...options.compile, engine: options.engine });
  const selected = select(project.actions, options).filter(
    (each) => each.kind !== "declaration" && !each.disabled,
  );
  refuseUnsupported(selected);

  const journal = new Journal(newResult(options.engine ?? "duckdb", options.lake), observer);
  project.warnings.forEach(journal.warning);
  if (options.compile?.databaseSuffix || options.compile?.defaultDatabase) {
    journal.warning(
      "A lake is one database, so this run writes to the same tables as any other. To keep them apart, use --lake or --schema-suffix.",
    );
  }
  const workshop = await Workshop.open(project, options, journal);
  try {
    const { lake, previous, transaction } = workshop;
    const stored = selected.filter(({ kind, materialized }) => kind === "table" || materialized);
    lake.refuseForeignTables(
      stored.map(({ name }) => name),
      previous,
    );
    const hasSources = project.actions.some((action) => action.source);
    const landing = hasSources
      ? chooseLanding(project.folder, options.landing, previous, { project, lake: lake.folder })
      : undefined;
    const places = {
      project: relative(lake.folder, project.folder),
      ...(landing && { landing: landing.remembered }),
    };
    Object.assign(journal.result, { runId: previous?.runId ?? null, landing: landing?.folder });
    try {
      const draft = workshop.newDraft();
      Object.assign(draft.state, places);
      await bringUpToDate(workshop, draft, selected, landing);
      options.signal?.throwIfAborted();
      if (transaction) await publishSuccess(workshop, draft);
    } catch (error) {
      options.signal?.throwIfAborted();
      if (!transaction) throw error;
      const untouched = workshop.newDraft();
      // An empty lake learns its landing at once, so that a failed first run need not be retyped.
      if (Object.keys(untouched.state.builds).length === 0) Object.assign(untouched.state, places);
      await publishFailure(workshop, untouched, explainDiskError(error, lake.folder));
    }
    return { ...journal.result, finishedAt: new Date().toISOString() };
  } finally {
    await workshop.close();
  }
}

async function bringUpToDate(
  workshop: Workshop,
  draft: Draft,
  selected: Action[],
  landing: Landing | undefined,
): Promise<void> {
  const { project, options, lake, journal } = workshop;
  const { fullRefresh = false, dryRun = false, prune, forget, signal } = options;
  const { result } = journal;
  const owner = ownerOf(project, lake.folder, options);

  if (landing && "sample" in landing.remembered && !options.landing)
    journal.notice("Using the sample files in seeds/. For your own, add --landing DIR.");
  if (fullRefresh) clearLostEntries(draft, journal);
  if (landing?.replacesSample) await clearSamples(draft, project.actions, owner, journal);
  await clearOrphans(draft, project.actions, owner, journal, { lake, prune });
  // A dry run reports them later, among all its other errors.
  if (!dryRun) refuseMissingSources(project, selected, draft.catalog);

  const { state } = draft;
  const { actions, deliveries } = landing
    ? await prepare(selected, {
        project,
        lake,
        landing,
        state,
        fullRefresh,
        dryRun,
        forget,
        result,
        observer: journal,
      })
    : { actions: selected, deliveries: new Map() };
  journal.total = actions.length;

  const context = workshop.contextFor(draft, deliveries);
  const named = namedIn(project.actions, options);
  const brief = { actions: project.actions, owner, deliveries, fullRefresh, named, signal };
  const steps = new Steps(draft, brief, journal, context);
  const { sources, models, audits } = order(actions, project.actions);

  await steps.take(sources);
  const hasLoaded = result.actions.some((action) => action.outcome !== "unchanged");
  if (context && (hasLoaded || draft.hasLostSource)) await writeSourceFiles(await context(), state.sources);
  await steps.take(models);
  if (context && hasLoaded) await warnOfLostRows(await context());
  await steps.take(audits);
  if (context) await materialize(draft, actions, { context, fullRefresh });
}

function ownerOf(project: Project, lake: string, { compile = {} }: RunOptions): Owner {
  const { schemaSuffix, tablePrefix } = project.graph.projectConfig as Record<string, unknown>;
  const names = [schemaSuffix, tablePrefix, compile.defaultSchema];
  return { project: relative(lake, project.folder), naming: names.some(Boolean) ? names.join() : undefined };
}
