import type { Action } from "../compile/action";
import { rowCount } from "../engines/engine";
import { DecantError } from "../errors";
import type { Builds } from "./builds";
import type { Context } from "./context";
import { writeSourceFiles } from "./control";
import type { ActionResult, Observer } from "./result";
import { schedule } from "./schedule";

export interface Execution {
  builds: Builds;
  /** Opens the engines. A run with nothing to do never calls it. */
  context(): Promise<Context>;
  /** Filled in as actions finish. */
  results: ActionResult[];
  observer: Observer;
  dryRun: boolean;
  signal?: AbortSignal;
}

/** Takes in new files, builds what is stale, and audits it. Throws unless the result may be published. */
export async function execute(actions: Action[], execution: Execution): Promise<void> {
  const { builds, results, observer } = execution;
  const running = new Set<string>();
  const failed: Action[] = [];
  const awaited = new Set(actions.flatMap((action) => action.dependencies));
  const showProgress = (): void =>
    observer.progress({ done: results.length, total: actions.length, running: [...running] });

  const bringUpToDate = async (action: Action): Promise<ActionResult["outcome"]> => {
    const step = builds.stepFor(action);
    if (step === "keep") {
      builds.keep(action);
      return "unchanged";
    }
    if (execution.dryRun) {
      builds.record(action, true);
      return step === "increment" ? "merged" : "built";
    }
    running.add(action.name);
    showProgress();
    const [{ perform }, context] = await Promise.all([import("./build/build"), execution.context()]);
    const done = await perform(context, action, step === "increment", builds.inputRows(action));
    const data = action.kind === "table" ? await context.catalog.table(action.name) : undefined;
    for (const [name, rows] of done.altered) builds.noteAltered(name, rows);
    builds.record(action, done.changed, data && rowCount(data));
    running.delete(action.name);
    if (done.failed) failed.push(action);
    if (done.failed && awaited.has(action.name)) throw failure([action]);
    return done.changed || action.kind === "assertion" ? done.outcome : "unchanged";
  };

  const work = async (action: Action): Promise<void> => {
    execution.signal?.throwIfAborted();
    const start = performance.now();
    const outcome = await bringUpToDate(action);
    const kind = action.kind as ActionResult["kind"];
    const milliseconds = Math.round(performance.now() - start);
    results.push({ name: action.name, kind, outcome, rows: builds.now[action.name]?.rows, milliseconds });
  };

  // An assertion that nothing waits for runs last, when the control tables that it may read are complete.
  const isAudit = (action: Action): boolean => action.kind === "assertion" && !awaited.has(action.name);
  await schedule(
    actions.filter((action) => action.source),
    work,
  );
  if (!execution.dryRun && results.some((result) => result.outcome !== "unchanged")) {
    const context = await execution.context();
    await writeSourceFiles(context, context.sources);
  }
  await schedule(
    actions.filter((action) => !action.source && !isAudit(action)),
    work,
  );
  await schedule(actions.filter(isAudit), work);
  if (failed.length > 0) throw failure(failed);
}

function failure(assertions: Action[]): DecantError {
  const lines = assertions.map(({ file, name }) => `${file}: the assertion ${name} failed.`);
  return new DecantError(
    lines.sort().join("\n"),
    "Mend the rows shown, or the model that made them, and run again.",
  );
}
