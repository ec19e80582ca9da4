import type { Action, Script } from "../../compile/action";
import { checkColumns } from "../../lake/delta/schema";
import { bindChanges, isUnchanged } from "./changes";
import type { Context } from "../context";
import { recoverNativeTypes } from "./conform";
import { merge } from "./merge";
import { screen } from "./screen";
import { recordSetAside, seenAgain } from "./set-aside";
import { runStatements } from "./statements";

export interface Built {
  outcome: "built" | "merged";
  /** Whether what depends on it has anything new to see. */
  changed: boolean;
  /** For an assertion: whether it found offending rows, and is no mere warning. */
  failed?: boolean;
  /** Why a table that was to be merged into was built whole. */
  instead?: string;
}

/** Builds a table whole or, if asked and able, by its incremental script. */
export async function buildTable(context: Context, action: Action, increment: boolean): Promise<Built> {
  const { catalog } = context;
  let instead: string | undefined;
  for (const input of (increment && action.incremental?.tracks) || []) {
    if (!(await bindChanges(context, input))) instead = `its input ${input} was rebuilt`;
  }
  const incremental = increment && !instead ? action.incremental : undefined;
  // A statement may have changed it earlier in this run, and those rows are among its changes too.
  if (!incremental) context.changes.delete(action.name);
  else if (!catalog.changed.has(action.name)) context.changes.set(action.name, []);
  if (incremental) await recoverNativeTypes(context, action);

  const setAsideChanged = await withOperations(
    context,
    incremental?.script ?? action.script,
    async (within, sql) => {
      const screened = await screen(within, action, sql);
      checkColumns(action.name, screened.kept.columns);
      const existing = incremental && (await catalog.table(action.name));
      const data =
        incremental && existing
          ? await merge(within, action, incremental, existing, screened.kept)
          : screened.kept;
      catalog.setTable(action.name, data);
      return recordSetAside(within, action, screened, existing ? seenAgain(within, action, screened) : true);
    },
  );

  const unchanged = await isUnchanged(context, action.name);
  if (unchanged) catalog.revert(action.name);
  return { outcome: incremental ? "merged" : "built", changed: !unchanged || setAsideChanged, instead };
}

/** Does `work` on a script's query between its pre- and post-operations, all in one session. */
export function withOperations<T>(
  context: Context,
  { before, query, after }: Script,
  work: (context: Context, query: string) => Promise<T>,
): Promise<T> {
  if (before.length + after.length === 0) return work(context, query);
  return context.engine.session(async (engine) => {
    const within = { ...context, engine };
    const temporaries = new Set<string>();
    await runStatements(within, before, temporaries);
    const result = await work(within, query);
    await runStatements(within, after, temporaries);
    return result;
  });
}
