import type { Action } from "./action";

/** Dataform's graph has a `uniqueKey` assertion only as the query that it generated. */
const GENERATED = /^SELECT\s+\*\s+FROM \(\s+SELECT\s+([^]+?),\s+COUNT\(1\) AS index_row_count\s/;

/** Gives each table or view the columns that identify a row: those it merges on, else the first it asserts unique. */
export function noteKeys(actions: Action[]): void {
  const asserted = new Map<string, string[]>();
  for (const { parent, script } of actions) {
    const columns = parent && GENERATED.exec(script.query)?.[1];
    if (columns && !asserted.has(parent)) asserted.set(parent, columns.split(","));
  }
  for (const action of actions) {
    const columns = action.incremental?.uniqueKey.length
      ? action.incremental.uniqueKey
      : asserted.get(action.name);
    action.key = columns?.map((column) => column.trim().replace(/^[`"](.*)[`"]$/, "$1"));
  }
}
