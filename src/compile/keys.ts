import { WARN_TAG, type Action } from "./action";

/** Dataform's graph has a `uniqueKey` assertion only as the query that it generated. */
const GENERATED = /^SELECT\s+\*\s+FROM \(\s+SELECT\s+([^]+?),\s+COUNT\(1\) AS index_row_count\s/;
const COLUMN = /^\s*([a-z_]\w*|`[^`]+`)\s*$/i;

const unquoted = (column: string): string => column.trim().replace(/^[`"](.*)[`"]$/, "$1");

/** Gives each table or view the columns that identify a row: those it merges on, else the first it asserts unique. */
export function noteKeys(actions: Action[]): void {
  const asserted = new Map<string, string[]>();
  const incremental = new Set(actions.flatMap((action) => (action.incremental ? action.name : [])));
  for (const action of actions) {
    const { parent = "", script, tags } = action;
    const columns = GENERATED.exec(script.query)?.[1]?.split(",");
    if (!parent || !columns) continue;
    if (!asserted.has(parent)) asserted.set(parent, columns);
    if (incremental.has(parent) && !tags.includes(WARN_TAG) && columns.every((each) => COLUMN.test(each)))
      action.assertsKey = columns.map(unquoted);
  }
  for (const action of actions) {
    const columns = action.incremental?.uniqueKey.length
      ? action.incremental.uniqueKey
      : asserted.get(action.name);
    action.key = columns?.map(unquoted);
  }
}
