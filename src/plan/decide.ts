// The rule: after a run, each selected table holds what it would if every selected action ran in every run, as in
// Dataform. So work is skipped only on proof that it would change nothing, and rows are dropped only if they can be
// computed again.
import { ROW_BY_ROW_TAG, type Action } from "../compile/action";
import type { BuildState } from "../lake/manifest";
import { tableKey } from "../sql/uses";
import { describeMoved, moved, trace, type Contents, type Reads } from "./reads";

export interface Step {
  /** `increment` runs an incremental table's own script, and `build` starts from nothing. */
  work: "keep" | "build" | "increment";
  /** Why, as a clause: `its input shop.orders changed`. */
  cause: string;
  /** What the action reads as the step begins. */
  reads: Reads;
  /** Whether the table keeps rows that today's SQL and rules have not seen. */
  keepsOldRows?: boolean;
  /** Something that the user should hear once. */
  notice?: string;
}

export interface Situation {
  /** How the action was last built, if ever. */
  built: BuildState | undefined;
  /** The lake now, and when this run began. */
  contents: Contents;
  atStart: Contents;
  fullRefresh: boolean;
  /** Whether the run asks for this assertion by name. */
  isNamed?: boolean;
}

const UP_TO_DATE = "its SQL and its inputs are unchanged";

/** The least work that brings an action up to date. */
export function decide(action: Action, situation: Situation): Step {
  const { contents, built, fullRefresh } = situation;
  const { kind, incremental } = action;
  const { reads, indirect, unrepeatable } = trace(action.uses, contents);
  const step = (work: Step["work"], cause: string): Step => ({ work, cause, reads });

  const own = contents.get(tableKey(action.name));
  if (kind === "operation") return step("build", "an operation runs in every run");
  if (kind !== "assertion" && !own) return step("build", "it is not in the lake yet");
  if (kind === "table" && own?.sql !== undefined) return step("build", "it was a view");
  if (kind === "assertion" && situation.isNamed) return step("build", "it was selected by name");
  if (fullRefresh && !incremental?.protected) return step("build", "--full-refresh was given");

  const inputs = built ? moved(built.reads, reads, contents) : [];
  /** A cause that no list of changed rows can make good. */
  const upheaval =
    (!built && (kind === "assertion" ? "it has not run yet" : "something else made it")) ||
    (built && isRedefined(action, built) && "its SQL changed") ||
    (kind !== "assertion" && own?.stamp !== built?.stamp && "a statement has changed it") ||
    // Format 1 kept an INTERVAL as text, and a sum of integers as a decimal.
    (kind === "table" && !incremental && !built?.owner && "an earlier release built it") ||
    unrepeatable;
  const cause =
    upheaval || (inputs.length > 0 && describeMoved(inputs)) || (action.acts && `it ${action.acts}`);

  if (incremental?.tracks.length === 0) {
    // It may hold rows that its inputs have lost, so it never starts again unasked.
    if (!cause && action.fedByLanding && !action.fedOtherwise) return step("keep", UP_TO_DATE);
    return {
      ...step("increment", cause || "only its own query can tell whether it has new rows"),
      keepsOldRows: !built || isRedefined(action, built),
      notice: built && wasEdited(action, built) ? oldRowsNotice(action) : undefined,
    };
  }
  if (!cause) return step("keep", UP_TO_DATE);
  if (!built || upheaval) return step("build", cause);

  // A run knows only its own changes, so they will not do for an action that an earlier one left behind.
  const missed = inputs.filter((name) => situation.atStart.get(tableKey(name))?.stamp !== built.reads[name]);
  if (missed.length > 0)
    return step("build", incremental ? `${describeMoved(missed)} in an earlier run` : cause);
  const canNarrow = action.assertsKey || (kind === "assertion" && action.tags.includes(ROW_BY_ROW_TAG));
  if (canNarrow && action.ancestry === built.ancestry) return step("increment", cause);
  if (!incremental) return step("build", cause);

  // A view may mix one key's rows into another's, so the keys that changed behind it say nothing.
  const untracked = inputs.filter((name) => !incremental.tracks.includes(name) || indirect.has(name));
  if (untracked.length > 0) return step("build", describeMoved(untracked));
  return action.ancestry === built.ancestry
    ? step("increment", cause)
    : step("build", "SQL upstream of it changed");
}

/** The step for a bronze table, from what its source has to take in and to let go. */
export function decideLoad(
  action: Action,
  { afresh, reason }: { afresh: boolean; reason?: string },
  built: BuildState | undefined,
): Step {
  const step = (work: Step["work"], cause: string): Step => ({ work, cause, reads: {} });
  if (afresh) return step("build", built ? "--full-refresh was given" : "it is not in the lake yet");
  if (built?.fingerprint !== action.fingerprint)
    return step("increment", "its contract or its rules changed");
  return reason ? step("increment", reason) : step("keep", "it has no new file");
}

/** A model can have other SQL for Spark, which counts only between two runs that both used it. */
function isRedefined({ fingerprint, variant }: Action, built: BuildState): boolean {
  return fingerprint !== built.fingerprint || Boolean(variant && built.variant && variant !== built.variant);
}

/** SQL that differs only by a var, such as the day to load, is the same model at work. */
function wasEdited(action: Action, built: BuildState): boolean {
  return isRedefined(action, built) && action.sourceHash !== built.sourceHash;
}

function oldRowsNotice({ name, incremental }: Action): string {
  return (
    `The SQL of ${name} has changed. Its stored rows stay, as the old SQL computed them. To compute them again, ` +
    `${incremental?.protected ? "remove protected and " : ""}run with --full-refresh --actions ${name}`
  );
}

/** A step as the user reads it: `rebuilt: its input shop.orders changed`. */
export function reasonOf({ kind }: Action, { work, cause }: Step, existed: boolean): string {
  const made =
    kind === "operation" ? "run" : kind === "assertion" ? "checked" : existed ? "rebuilt" : "built";
  return `${{ keep: "skipped", increment: kind === "table" ? "merged" : made, build: made }[work]}: ${cause}`;
}
