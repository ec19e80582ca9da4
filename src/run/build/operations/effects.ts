import type { Action } from "../../../compile/action";
import { rowCount } from "../../../engines/engine";
import { isTemporary, parseStatements } from "../../../sql/statements";
import { haveSameRows } from "../changes";
import type { Context } from "../../context";

/** What an action's statements changed, by name, with the rows that each table now has. */
export type Altered = Map<string, number | undefined>;

/** Statements that leave nothing behind them, unless it is in the lake. */
const CONTAINED =
  /^(SELECT|FROM|VALUES|BEGIN|START|COMMIT|END|INSERT|UPDATE|DELETE|MERGE|TRUNCATE|\w+ (TABLE|VIEW|MACRO|SCHEMA))$/;

/** Whether an action does something, such as ATTACH, whose effect on later models cannot be known. */
export function reachesOutside({ script }: Action): boolean {
  return parseStatements(script.before).some(
    (each) => !CONTAINED.test(each.verb) && !isTemporary(each) && !/\bSET\s+VARIABLE\b/i.test(each.sql),
  );
}

/**
 * Call this before an action runs, and what it returns afterwards. A table that ends with the rows that are already
 * published gets its published files back, so that nothing is written for it.
 */
export function watchWrites(context: Context, action: Action): () => Promise<Altered> {
  const { catalog } = context;
  const stateOf = (name: string): unknown[] => [
    catalog.changed.get(name),
    catalog.views[name],
    catalog.macros[name],
  ];
  const before = new Map(action.writes.map((name) => [name, stateOf(catalog.spelt(name))]));

  return async () => {
    const altered: Altered = new Map();
    for (const [written, state] of before) {
      const name = catalog.spelt(written);
      const isAsBefore = (): boolean => stateOf(name).every((part, index) => part === state[index]);
      if (isAsBefore()) continue;
      const [published, data] = [await catalog.published(name), await catalog.table(name)];
      if (published && data ? await haveSameRows(context, name, published, data) : !published && !data)
        catalog.revert(name);
      if (!isAsBefore()) altered.set(name, data && rowCount(data));
    }
    return altered;
  };
}
