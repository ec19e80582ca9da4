import type { Action } from "../../compile/action";
import { splitTableName } from "../../lake/layout";
import type { Step } from "../../plan/decide";
import { audit } from "../audit/audit";
import type { Context } from "../context";
import { loadBronze } from "../load/bronze";
import { explained } from "./explain";
import { watchWrites } from "./operations/effects";
import { runStatements } from "./statements";
import { buildTable, withOperations, type Built } from "./table";

/** Does one step's work. `inputRows` is the size of what an assertion checks. */
export async function build(context: Context, action: Action, step: Step, inputRows: number): Promise<Built> {
  try {
    if (action.kind === "assertion") {
      const check = await audit(context, action, inputRows, step.work === "increment");
      context.result.checks.push(check);
      return { outcome: "built", changed: false, failed: check.action === "fail" && check.rowsFailed > 0 };
    }
    const settleWrites = watchWrites(context, action);
    const built = await byKind(context, action, step);
    return { ...built, changed: (await settleWrites()) || built.changed };
  } catch (error) {
    throw await explained(context, action, error);
  }
}

async function byKind(context: Context, action: Action, step: Step): Promise<Built> {
  if (action.kind === "operation") {
    await context.engine.session((engine) => runStatements({ ...context, engine }, action.script.before));
    return { outcome: "built", changed: action.reconfigures !== undefined || action.writes.length === 0 };
  }
  splitTableName(action.name);
  if (action.kind === "view") return buildView(context, action);
  const plan = action.source && context.deliveries.get(action.source.contract.source);
  if (action.source && plan) return loadBronze(context, action, action.source.contract, plan);
  return buildTable(context, action, step.work === "increment");
}

function buildView(context: Context, action: Action): Promise<Built> {
  return withOperations(context, action.script, async ({ catalog }, sql) => {
    catalog.setView(action.name, action.storedSql ?? sql);
    await catalog.bind(action.name);
    return { outcome: "built", changed: true };
  });
}
