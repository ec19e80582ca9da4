import type { Action } from "../compile/action";
import { rowCount } from "../engines/engine";
import { DecantError } from "../errors";
import type { Owner } from "../lake/manifest";
import { decide, decideLoad, reasonOf, type Step } from "../plan/decide";
import { refuseAbsentInputs, rowsBehind } from "../plan/inputs";
import type { Turn } from "../plan/order";
import { tableKey } from "../sql/uses";
import type { Context } from "./context";
import type { Draft } from "./draft";
import type { Journal } from "./journal";
import type { ActionResult } from "./result";
import { schedule } from "./schedule";
import type { Deliveries } from "./survey/landing";

/** What a run is to do, beside the lake that it does it to. */
export interface Brief {
  /** The whole project. */
  actions: Action[];
  owner: Owner;
  deliveries: Deliveries;
  fullRefresh: boolean;
  /** The assertions that were asked for by name. */
  named: Set<string>;
  signal?: AbortSignal;
}

/** Takes actions in turn: asks plan/ what each needs, has that done, and writes it down. */
export class Steps {
  /** The step that each action has taken. */
  readonly taken = new Map<string, Step>();
  private readonly failed: Action[] = [];

  /** @param context Opens the engines, so a run with nothing to do never calls it. A dry run has none. */
  constructor(
    private readonly draft: Draft,
    private readonly brief: Brief,
    private readonly journal: Journal,
    private readonly context: (() => Promise<Context>) | undefined,
  ) {}

  /** Throws if an action fails, or an assertion that is no mere warning. */
  async take(turns: Turn[]): Promise<void> {
    await schedule(turns, (turn) => this.takeOne(turn));
    if (this.failed.length > 0) throw failure(this.failed);
  }

  private async takeOne({ action, isAwaited }: Turn): Promise<void> {
    const { draft, journal } = this;
    this.brief.signal?.throwIfAborted();
    const start = performance.now();
    const existed = draft.contents().has(tableKey(action.name));
    const rowsBefore = action.kind === "table" ? draft.state.builds[action.name]?.rows : undefined;
    let step = this.stepFor(action);
    let outcome: ActionResult["outcome"] = "unchanged";
    let rows: number | undefined;

    if (step.work !== "keep" && this.context) {
      journal.started(action.name);
      const [{ build }, context] = await Promise.all([import("./build/build"), this.context()]);
      const stamp = draft.contents().get(tableKey(action.name))?.stamp;
      const built = await build(context, action, step, rowsBehind(action, draft.state.builds));
      const data = action.kind === "table" ? await draft.catalog.table(action.name) : undefined;
      if (data && built.changed && draft.contents().get(tableKey(action.name))?.stamp === stamp)
        draft.touch(action.name);
      if (built.instead) step = { ...step, work: "build", cause: built.instead };
      if (built.changed || action.kind === "assertion") outcome = built.outcome;
      if (built.failed) this.failed.push(action);
      if (built.failed && isAwaited) throw failure([action]);
      rows = data && rowCount(data);
    } else if (step.work !== "keep") {
      this.foresee(action);
      outcome = step.work === "increment" && action.kind === "table" ? "merged" : "built";
    }

    this.taken.set(action.name, step);
    if (step.notice) journal.notice(step.notice);
    draft.record(action, step.reads, this.brief.owner, rows ?? rowsBefore);
    journal.finished({
      name: action.name,
      kind: action.kind as ActionResult["kind"],
      outcome,
      reason: reasonOf(action, step, existed),
      rows: rows ?? rowsBefore,
      rowsBefore,
      milliseconds: Math.round(performance.now() - start),
    });
  }

  private stepFor(action: Action): Step {
    const { actions, deliveries, fullRefresh, named } = this.brief;
    const { atStart, state } = this.draft;
    const [contents, built] = [this.draft.contents(), state.builds[action.name]];
    refuseAbsentInputs(action, actions, contents);
    const delivery = deliveries.get(action.source?.contract.source ?? "");
    return delivery
      ? decideLoad(action, delivery, built)
      : decide(action, { built, contents, atStart, fullRefresh, isNamed: named.has(action.name) });
  }

  /** A dry run cannot know whether work would change a row, so it supposes that it would. */
  private foresee({ name, kind, storedSql, writes }: Action): void {
    if (storedSql !== undefined) this.draft.catalog.setView(name, storedSql);
    for (const each of kind === "table" ? [name, ...writes] : writes) this.draft.touch(each);
  }
}

function failure(assertions: Action[]): DecantError {
  const lines = assertions.map(({ file, name }) => `${file}: the assertion ${name} failed.`);
  return new DecantError(
    lines.sort().join("\n"),
    "Mend the rows shown, or the model that made them, and run again.",
  );
}
