import type { Action } from "../compile/action";
import { SqlError } from "../engines/engine";
import { DecantError } from "../errors";
import { splitTableName } from "../lake/layout";
import { audit } from "./audit";
import { loadBronze } from "./bronze";
import type { Context } from "./context";
import { runStatements } from "./statements";
import { buildTable, withOperations, type Built } from "./table";

export interface Performed extends Built {
  /** An assertion that found offending rows, and is no mere warning. */
  failed?: boolean;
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
      return { outcome: "built", changed: false, failed: check.action === "fail" && check.rowsFailed > 0 };
    }
    if (action.kind === "operation") return await operate(context, action);
    splitTableName(action.name);
    if (action.kind === "view") return await createView(context, action);
    const plan = action.source && context.deliveries.get(action.source.contract.source);
    if (action.source && plan) return await loadBronze(context, action, action.source.contract, plan);
    return await buildTable(context, action, increment);
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    throw new DecantError(
      `${action.file}: ${action.name} failed on ${context.engine.name}.\n${error.message}`,
      `See its SQL with: dataform compile --sql ${action.name}`,
    );
  }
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
  return { outcome: "built", changed: true };
}
