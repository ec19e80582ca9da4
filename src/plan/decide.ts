import type { Action } from "../compile/action";
import type { BuildState } from "../lake/manifest";

/** `increment` runs an incremental table's own script, and `build` starts from nothing. */
export type Step = "keep" | "build" | "increment";

export interface Situation {
  /** How the action was last built, if the lake has it. */
  built: BuildState | undefined;
  /** Each input's stamp now, and when this run began. */
  inputs: Record<string, string>;
  inputsAtStart: Record<string, string>;
  fullRefresh: boolean;
}

/** The least work that brings an action up to date. */
export function decide(action: Action, { built, inputs, inputsAtStart, fullRefresh }: Situation): Step {
  const { incremental } = action;
  if (!built || (fullRefresh && !incremental?.protected)) return "build";

  // Dataform builds every table in every run, so an operation that changes one always finds it fresh.
  if (built.altered && incremental?.tracks.length !== 0) return "build";

  const redefined = built.fingerprint !== action.fingerprint;
  const moved = Object.keys(inputs).filter((name) => inputs[name] !== built.inputs[name]);
  if (!redefined && moved.length === 0 && !action.volatile) return "keep";
  if (!incremental) return "build";

  if (incremental.tracks.length > 0) {
    // `$changes` covers this run alone, so it will not do for a model that an earlier run left behind.
    const covered = (name: string): boolean =>
      incremental.tracks.includes(name) && inputsAtStart[name] === built.inputs[name];
    return built.ancestry === action.ancestry && moved.every(covered) ? "increment" : "build";
  }

  // Any other incremental table may hold history that its inputs have lost, so it starts again only when its
  // own SQL was edited, or when logic upstream changed and bronze still has every row.
  if (incremental.protected || incremental.onSchemaChange !== "IGNORE") return "increment";
  const edited = redefined && built.sourceHash !== action.sourceHash;
  return edited || (action.fedByLanding && built.ancestry !== action.ancestry) ? "build" : "increment";
}
