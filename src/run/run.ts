import { refuseMissingSources } from "../compile/missing-sources";
import { explainDiskError } from "../lake/disk";
import { rulesToRecheck } from "../plan/audit";
import { order } from "../plan/order";
import { namedIn } from "../plan/select";
import { checkSizes } from "./audit/deliveries";
import { materialize } from "./build/materialize";
import { clear } from "./clear/clear";
import { writeSourceFiles } from "./control";
import { loadDeclared } from "./declared/load";
import type { Draft } from "./draft";
import { warnOfLostRows } from "./load/lost-rows";
import type { RunOptions } from "./options";
import { publishFailure, publishSuccess } from "./publish/publish";
import type { Observer, RunResult } from "./result";
import { start, type Job } from "./start";
import { Steps } from "./steps";
import { prepare } from "./survey/survey";
import type { Workshop } from "./workshop";

export type { RunOptions };

/** A fault in the project or the options is thrown. Any later one is logged in the lake, and returned as a failed result. */
export function run(options: RunOptions, observer?: Observer): Promise<RunResult> {
  return start(options, options.dryRun ? "plan" : "publish", observer, async (workshop, job) => {
    try {
      const draft = workshop.newDraft();
      await bringUpToDate(workshop, job, draft);
      options.signal?.throwIfAborted();
      if (!options.dryRun) await publishSuccess(workshop, draft);
    } catch (error) {
      options.signal?.throwIfAborted();
      if (options.dryRun) throw error;
      const untouched = workshop.newDraft();
      // An empty lake learns its landing at once, so that a failed first run need not be retyped.
      if (Object.keys(untouched.state.builds).length === 0) Object.assign(untouched.state, job.places);
      await publishFailure(workshop, untouched, explainDiskError(error, workshop.lake.folder));
    }
    return { ...workshop.journal.result, finishedAt: new Date().toISOString() };
  });
}

/**
 * The stages before publishing. Throws unless the draft may be published.
 * @param onBuilt Called when every table is built, and only checks remain.
 */
export async function bringUpToDate(
  workshop: Workshop,
  job: Job,
  draft: Draft,
  onBuilt?: () => void,
): Promise<void> {
  const { project, options, lake, journal } = workshop;
  const { fullRefresh = false, dryRun = false, forget, signal } = options;
  const { selected, owner, landing } = job;
  const { state, catalog } = draft;
  const { result } = journal;
  Object.assign(state, job.places);

  // Clear
  await clear(workshop, job, draft);

  // Survey
  const declaredFiles = await loadDeclared(workshop, draft, owner, landing);
  // A dry run reports them later, among all its other errors.
  if (!dryRun) refuseMissingSources(project, selected, catalog);
  const { actions, deliveries } = landing
    ? await prepare(selected, {
        project,
        lake,
        landing,
        state,
        fullRefresh,
        dryRun,
        readOnly: !workshop.transaction,
        forget,
        declaredFiles,
        result,
        observer: journal,
      })
    : { actions: selected, deliveries: new Map() };
  journal.total = actions.length;
  const { sources, models, audits } = order(actions, project.actions);
  const named = namedIn(project.actions, options);
  const context = workshop.contextFor(draft, deliveries);
  const brief = { actions: project.actions, owner, deliveries, fullRefresh, named, signal };
  const steps = new Steps(draft, brief, journal, context);

  // Load
  await steps.take(sources);
  const hasLoaded = result.actions.some((action) => action.outcome !== "unchanged");
  if (context && (hasLoaded || draft.hasLostSource)) await writeSourceFiles(await context(), state.sources);
  if (context && hasLoaded) result.checks.push(...(await checkSizes(await context())));

  // Build
  await steps.take(models);
  if (!context) return steps.take(audits);
  if (hasLoaded) await warnOfLostRows(await context());
  await materialize(draft, actions, { context, fullRefresh });
  onBuilt?.();

  // Audit
  await steps.take(audits);
  const rules = rulesToRecheck(project.actions, named, steps.taken, new Set(catalog.names()));
  if (rules.length > 0) await (await import("./audit/stored-rows")).checkStoredRows(await context(), rules);
}
