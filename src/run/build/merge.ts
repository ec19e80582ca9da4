import type { Action, Incremental } from "../../compile/action";
import type { TableData } from "../../engines/engine";
import { DecantError } from "../../errors";
import { name, names } from "../../sql/quote";
import type { Context } from "../context";
import { noteChanges } from "./changes";
import { conform } from "./conform";
import { removeRows } from "./remove";

/** What Dataform's incrementalPredicates call the two sides. */
export const TARGET = "DATAFORM_DEST";
const SOURCE = "DATAFORM_SOURCE";

/** Adds an incremental run's rows to its table. With a unique key, they replace the rows that have their keys. */
export async function merge(
  context: Context,
  action: Action,
  incremental: Incremental,
  table: TableData,
  increment: TableData,
): Promise<TableData> {
  const [existing, added] = await conform(context, action, incremental, table, increment);
  let kept = existing.files;
  const { uniqueKey, overwrites } = incremental;
  if ((uniqueKey.length > 0 || overwrites) && added.files.length > 0) {
    const rows = await context.catalog.temporary(added);
    const removal = await removeRows(context, existing, replacedBy(rows, incremental), TARGET);
    if (!overwrites)
      await refuseRivals(context, action, uniqueKey, rows, { ...existing, files: removal.removed });
    noteChanges(context, action.name, removal.removed);
    kept = removal.kept;
  }
  noteChanges(context, action.name, added.files);
  return { ...existing, files: [...kept, ...added.files] };
}

/** A condition on the table's rows: those that give way to the new `rows`. */
export function replacedBy(
  rows: string,
  { uniqueKey, overwrites, partitionFilter, predicates }: Incremental,
): string {
  const all = (conditions: string[]): string => conditions.map((each) => `(${each}\n)`).join(" AND ");
  const filter = partitionFilter ? [partitionFilter] : [];
  if (overwrites)
    return all([`${overwrites} IN (SELECT ${overwrites} FROM ${rows})`, ...predicates, ...filter]);
  const keys = uniqueKey.map((key) => `${SOURCE}.${name(key)} = ${TARGET}.${name(key)}`);
  return all([
    `EXISTS (SELECT 1 FROM ${rows} AS ${SOURCE} WHERE ${all([...keys, ...predicates])})`,
    ...filter,
  ]);
}

/** As in a MERGE, a row cannot be replaced by two. */
async function refuseRivals(
  context: Context,
  action: Action,
  key: string[],
  added: string,
  replaced: TableData,
): Promise<void> {
  if (replaced.files.length === 0) return;
  const [rival] = await context.engine.query(
    `SELECT ${names(key)} FROM ${added} GROUP BY ${names(key)} HAVING COUNT(*) > 1
    INTERSECT SELECT ${names(key)} FROM ${await context.catalog.temporary(replaced)} LIMIT 1`,
  );
  if (!rival) return;
  throw new DecantError(
    `${action.file}: ${action.name} has several new rows for the key ${JSON.stringify(rival)}, which it already holds.`,
    "Make the incremental query return one row for each uniqueKey.",
  );
}
