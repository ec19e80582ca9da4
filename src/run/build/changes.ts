import { CHANGES } from "../../compile/action";
import { asStored, rowCount, type DataFile, type TableData } from "../../engines/engine";
import { name as quoted } from "../../sql/quote";
import type { Context } from "../context";

/** Up to this size, comparing a rebuilt table with its last version costs less than the work that it can spare. */
export const MOST_ROWS_TO_COMPARE = 250_000;

export function noteChanges(context: Context, table: string, files: DataFile[]): void {
  context.changes.get(table)?.push(...files);
}

export function sameColumns(a: TableData, b: TableData): boolean {
  const shape = ({ columns }: TableData): string =>
    JSON.stringify(columns.map(({ name, type, native }) => [name, type, native]));
  return shape(a) === shape(b);
}

/** Whether this run has left a table with the very rows that it had. A large one is taken to have changed. */
export async function isUnchanged(context: Context, table: string): Promise<boolean> {
  const [before, after] = [await context.catalog.publishedIfWhole(table), await context.catalog.table(table)];
  // An upgrade builds each table once more, which must not make what reads it start again.
  const mostRows = before?.predatesNativeTypes ? Infinity : MOST_ROWS_TO_COMPARE;
  return !!before && !!after && haveSameRows(context, table, before, after, mostRows);
}

export async function haveSameRows(
  context: Context,
  table: string,
  a: TableData,
  b: TableData,
  mostRows = Infinity,
): Promise<boolean> {
  if (rowCount(a) !== rowCount(b)) return false;
  const difference = await differenceSql(context, table, a, b, mostRows);
  return difference !== undefined && (await context.local.query(`${difference} LIMIT 1`)).length === 0;
}

/** Binds `table$changes`, the rows that this run added to a table or took from it, unless they are not known. */
export async function bindChanges(context: Context, table: string): Promise<boolean> {
  const { catalog } = context;
  const [before, after] = [await catalog.publishedIfWhole(table), await catalog.table(table)];
  if (!before || !after || !sameColumns(before, after)) return false;

  let files = catalog.changed.has(table) ? context.changes.get(table) : [];
  if (!files) {
    const difference = await differenceSql(context, table, before, after);
    if (difference === undefined) return false;
    files = (await context.local.write(difference, context.newFolder())).files;
    context.changes.set(table, files);
  }
  await context.engine.bindTable(table + CHANGES, { columns: after.columns, files });
  return true;
}

/** A query for the local DuckDB: the rows that one version has and the other lacks. */
async function differenceSql(
  context: Context,
  table: string,
  a: TableData,
  b: TableData,
  mostRows = MOST_ROWS_TO_COMPARE,
): Promise<string | undefined> {
  const [onlyA, onlyB] = [without(a, b), without(b, a)];
  if (!sameColumns(a, b) || Math.max(rowCount(onlyA), rowCount(onlyB)) > mostRows) return undefined;
  await context.local.bindTable(`${table}$before`, onlyA);
  await context.local.bindTable(`${table}$after`, onlyB);
  const [before, after] = [quoted(`${table}$before`), quoted(`${table}$after`)];
  return `SELECT * FROM ((FROM ${before} EXCEPT ALL FROM ${after}) UNION ALL (FROM ${after} EXCEPT ALL FROM ${before}))`;
}

function without(data: TableData, other: TableData): TableData {
  const shared = new Set(other.files.map((file) => file.path));
  // As stored, since 1 month and 30 days are equal as intervals.
  return { columns: asStored(data.columns), files: data.files.filter((file) => !shared.has(file.path)) };
}
