import { missingColumn } from "../compile/hints";
import { compileProject } from "../compile/project";
import { bindProject, type Bound } from "../inspect/bind";
import { select } from "../plan/select";
import type { RunResult } from "../run/result";
import type { RunOptions } from "../run/run";
import { counted, printWarning } from "./output";

const MOST_NAMED = 5;

/** What `run --dry-run --json` prints. */
export type DryRunResult = RunResult & Pick<Bound, "errors" | "unchecked">;

/** Binds the SQL of a dry run's actions, and fails the plan if any of it does not bind. */
export async function withBinding(planned: RunResult, options: RunOptions): Promise<DryRunResult> {
  const { lake, fullRefresh, signal } = options;
  const project = await compileProject(options.project, options.compile);
  const bound = await bindProject(project, {
    selected: select(project.actions, options),
    lake,
    fed: planned.actions.map(({ name }) => name),
    fullRefresh,
    signal,
  });

  // DuckDB stands in for Spark, so it is believed only about the columns of models that are written for both.
  const isPortable = project.actions.some((action) => action.domain);
  const errors = bound.errors.filter(
    ({ cause }) => options.engine !== "spark" || cause === undefined || (isPortable && missingColumn(cause)),
  );
  const doubtful = bound.errors.filter((error) => !errors.includes(error));
  const unchecked = [
    ...bound.unchecked,
    ...doubtful.map(({ action, cause }) => ({
      action,
      reason: `a dry run binds on DuckDB, which says: ${cause?.split("\n")[0]}`,
    })),
  ];

  // Beside errors, a list of what lies downstream would only bury them.
  const warnings = errors.length > 0 ? [] : uncheckedWarnings(unchecked);
  warnings.forEach(printWarning);
  const result = { ...planned, warnings: [...planned.warnings, ...warnings], errors, unchecked };
  if (errors.length === 0) return result;

  const broken = new Set(errors.map(({ action }) => action)).size;
  const steps = [
    ...new Set(errors.flatMap(({ nextStep = "" }) => (/^$|--sql/.test(nextStep) ? [] : nextStep))),
  ];
  const rest =
    unchecked.length > 0 ? [`${counted(unchecked.length, "other action")} could not be checked.`] : [];
  const error = {
    message: [`${counted(broken, "action")} would fail.`, ...errors.map(({ message }) => message)].join(
      "\n\n",
    ),
    nextStep: ["", ...steps, ...rest].join("\n"),
  };
  return { ...result, status: "failed", error };
}

function uncheckedWarnings(unchecked: Bound["unchecked"]): string[] {
  return [...new Set(unchecked.map(({ reason }) => reason))].map((reason) => {
    const names = unchecked.filter((each) => each.reason === reason).map(({ action }) => action);
    const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
    return `${names.slice(0, MOST_NAMED).join(", ")}${more} could not be checked, because ${reason}.`;
  });
}
