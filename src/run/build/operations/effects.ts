import type { Action } from "../../../compile/action";
import { haveSameRows } from "../changes";
import type { Context } from "../../context";

/**
 * Call this before an action runs, and what it returns afterwards, which says whether its statements changed anything.
 * A table that ends with the rows that are already
 * published gets its published files back, so that nothing is written for it.
 */
export function watchWrites(context: Context, action: Action): () => Promise<boolean> {
  const { catalog } = context;
  const stateOf = (name: string): unknown[] => [
    catalog.changed.get(name),
    catalog.views[name],
    catalog.macros[name],
  ];
  const before = new Map(action.writes.map((name) => [name, stateOf(catalog.spelt(name))]));

  return async () => {
    let hasChanged = false;
    for (const [written, state] of before) {
      const name = catalog.spelt(written);
      const isAsBefore = (): boolean => stateOf(name).every((part, index) => part === state[index]);
      if (isAsBefore()) continue;
      const [published, data] = [await catalog.publishedIfWhole(name), await catalog.table(name)];
      const isAsPublished = data
        ? published !== undefined && (await haveSameRows(context, name, published, data))
        : !catalog.wasStored(name);
      if (isAsPublished) catalog.revert(name);
      hasChanged ||= !isAsBefore();
    }
    return hasChanged;
  };
}
