import { statementsOf, type Action } from "../compile/action";
import { digest } from "../compile/digest";
import { DecantError } from "../errors";
import type { BuildState } from "../lake/manifest";
import { decide, type Step } from "../plan/decide";
import { tablesIn } from "../sql/tokens";
import type { Catalog } from "./catalog/catalog";
import type { Deliveries } from "./survey/landing";

/** What each action was last built from, kept up to date as a run goes. */
export class Builds {
  readonly now: Record<string, BuildState>;
  private readonly actions: Map<string, Action>;

  constructor(
    actions: Action[],
    private readonly atStart: Record<string, BuildState>,
    private readonly run: { runId: number; fullRefresh: boolean; deliveries: Deliveries; catalog: Catalog },
  ) {
    this.now = { ...atStart };
    this.actions = new Map(actions.map((action) => [action.name, action]));
  }

  stepFor(action: Action): Step {
    this.assertInputsExist(action);
    const isStored = action.kind === "table" || action.kind === "view";
    const built = isStored && !this.run.catalog.has(action.name) ? undefined : this.now[action.name];
    const delivery = this.run.deliveries.get(action.source?.contract.source ?? "");
    if (delivery) {
      if (delivery.afresh) return "build";
      const hasWork =
        delivery.take.length + delivery.remove.length > 0 || built?.fingerprint !== action.fingerprint;
      return hasWork ? "increment" : "keep";
    }
    return decide(action, {
      built,
      inputs: this.stamps(action, this.now),
      inputsAtStart: this.stamps(action, this.atStart),
      fullRefresh: this.run.fullRefresh,
    });
  }

  record(action: Action, changed: boolean, rows?: number): void {
    const { fingerprint, ancestry, sourceHash } = action;
    const inputs = this.stamps(action, this.now);
    // A view has no rows of its own: unless it is volatile, it changes when its SQL or an input does.
    const stamp =
      action.kind === "view" && !action.volatile
        ? digest(fingerprint, inputs)
        : (!changed && this.now[action.name]?.stamp) || String(this.run.runId);
    this.now[action.name] = { fingerprint, ancestry, sourceHash, stamp, inputs, rows };
  }

  /** Notes that a statement has changed a table, so that what reads it, and the model that makes it, are stale. */
  noteAltered(name: string, rows?: number): void {
    const built = this.now[name] ?? { fingerprint: "", ancestry: "", sourceHash: "", stamp: "", inputs: {} };
    this.now[name] = { ...built, stamp: digest(built.stamp, this.run.runId), rows, altered: true };
  }

  /** Notes an edit that changed no row, so that it is not taken later for a reason to start again. */
  keep(action: Action): void {
    const built = this.now[action.name];
    if (built) this.now[action.name] = { ...built, ancestry: action.ancestry, sourceHash: action.sourceHash };
  }

  /** The rows of the table that an assertion belongs to, or else of the largest behind it. */
  inputRows(action: Action): number {
    const sizes = (action.parent ? [action.parent] : action.dependencies).map((name) => {
      const input = this.actions.get(name);
      return this.now[name]?.rows ?? (input?.kind === "view" ? this.inputRows(input) : 0);
    });
    return Math.max(0, ...sizes);
  }

  private stamps(action: Action, builds: Record<string, BuildState>): Record<string, string> {
    const inputs = action.dependencies.filter((name) => this.actions.get(name)?.kind !== "assertion");
    return Object.fromEntries(
      inputs.map((name) => [name, this.run.catalog.foreign(name) ?? builds[name]?.stamp ?? ""]),
    );
  }

  private assertInputsExist(action: Action): void {
    const absent = action.dependencies.flatMap((name) => {
      const input = this.actions.get(name);
      const isStored = input?.kind === "table" || input?.kind === "view";
      if (!input || !isStored || this.now[name] || this.run.catalog.has(name)) return [];
      // As in Dataform, one may wait for a disabled action without reading it.
      return input.disabled && !statementsOf(action.script).flatMap(tablesIn).includes(name) ? [] : [input];
    });
    if (absent.length === 0) return;
    throw new DecantError(
      `${action.file}: ${action.name} needs ${absent.map((input) => input.name).join(", ")}, which the lake does not have.`,
      absent.some((input) => input.disabled)
        ? "Enable it."
        : "Add --include-deps, or run the whole project first.",
    );
  }
}
