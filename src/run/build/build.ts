import type { Action } from "../../compile/action";
import { splitTableName } from "../../lake/layout";
import { audit } from "../audit/audit";
import { loadBronze } from "../load/bronze";
import type { Context } from "../context";
import { explained } from "./explain";
import { reachesOutside, watchWrites, type Altered } from "./operations/effects";
import { runStatements } from "./statements";
import { buildTable, withOperations, type Built } from "./table";

export interface Performed extends Built {
  /** An assertion that found offending rows, and is no mere warning. */
  failed?: boolean;
  altered: Altered;
}

/** Does one action's work. `inputRows` is the size of what an assertion checks. */
export async function perform(
  context: Context,
  action: Action,
  increment: boolean,
  inputRows: number,
): Promise<Performed> {
  try {
    if (action.kind === "assertion") {
      const check = await audit(context, action, inputRows);
      const failed = check.action === "fail" && check.rowsFailed > 0;
      return { outcome: "built", changed: false, failed, altered: new Map() };
    }
    const settleWrites = watchWrites(context, action);
    const built = await build(context, action, increment);
    const altered = await settleWrites();
    return { ...built, changed: built.changed || altered.size > 0, altered };
  } catch (error) {
    throw explained(context, action, error);
  }
}

async function build(context: Context, action: Action, increment: boolean): Promise<Built> {
  if (action.kind === "operation") return operate(context, action);
  splitTableName(action.name);
  if (action.kind === "view") return createView(context, action);
  const plan = action.source && context.deliveries.get(action.source.contract.source);
  if (action.source && plan) return loadBronze(context, action, action.source.contract, plan);
  return buildTable(context, action, increment);
}

function createView(context: Context, action: Action): Promise<Built> {
  return withOperations(context, action.script, async ({ catalog }, sql) => {
    catalog.setView(action.name, action.storedSql ?? sql);
    await catalog.bind(action.name);
    return { outcome: "built", changed: true };
  });
}

async function operate(context: Context, action: Action): Promise<Built> {
  await context.engine.session((engine) => runStatements({ ...context, engine }, action.script.before));
  return { outcome: "built", changed: reachesOutside(action) };
}
