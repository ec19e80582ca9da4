import { predecessorsOf, type Action } from "../compile/action";

/** An action, and the others of its run that must end before it starts. */
export interface Turn {
  action: Action;
  waitsFor: Set<string>;
  /** An operation, or a model that writes to other tables, has the lake to itself. */
  runsAlone: boolean;
  /** For an assertion: whether any other action waits for it. */
  isAwaited: boolean;
}

export interface Order {
  /** The tables that take in landing files. */
  sources: Turn[];
  models: Turn[];
  /** An assertion that nothing waits for runs last, when the control tables that it may read are complete. */
  audits: Turn[];
}

/** Parts a run's actions into stages. One that is left out, such as a view, still orders those on either side of it. */
export function order(selected: Action[], all: Action[]): Order {
  const chosen = new Set(selected.map((action) => action.name));
  const waits = new Map<string, Set<string>>();
  for (const action of all) {
    const nearest = predecessorsOf(action).flatMap((name) =>
      chosen.has(name) ? [name] : [...(waits.get(name) ?? [])],
    );
    waits.set(action.name, new Set(nearest));
  }
  const awaited = new Set(selected.flatMap((action) => [...(waits.get(action.name) ?? [])]));

  const stages: Order = { sources: [], models: [], audits: [] };
  for (const action of selected) {
    const isAwaited = awaited.has(action.name);
    const stage = action.source ? "sources" : action.kind === "assertion" && !isAwaited ? "audits" : "models";
    const waitsFor = waits.get(action.name) ?? new Set<string>();
    stages[stage].push({ action, waitsFor, runsAlone: action.acts !== undefined, isAwaited });
  }
  return stages;
}
