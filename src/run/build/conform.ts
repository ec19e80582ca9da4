// Fits an increment's columns and types to those of its table.
import { isDeepStrictEqual } from "node:util";
import type { Action, Incremental } from "../../compile/action";
import { converted, isBareNull, widened } from "../../engines/duckdb/conversion";
import { identifier, qualified } from "../../engines/duckdb/spelling";
import { fromStored, storedType, toStored, typeOf } from "../../engines/duckdb/types";
import { SqlError, type Column, type TableData, type Value } from "../../engines/engine";
import { DecantError } from "../../errors";
import type { Context } from "../context";

/** SQL and Delta both ignore the case of a name. */
const namesake = ({ columns }: Pick<TableData, "columns">, { name }: Column): Column | undefined =>
  columns.find((own) => own.name.toLowerCase() === name.toLowerCase());

/** Rows, and a name by which the local DuckDB reads them. */
interface Side extends TableData {
  bound: string;
}

async function bind({ local }: Context, name: string, data: TableData): Promise<Side> {
  await local.bindTable(name, data);
  return { ...data, bound: name };
}

/**
 * Gives a table and its new rows the same columns, without changing a value of either. The local DuckDB does the
 * work whichever engine runs the models, so that there is one set of rules.
 */
export async function conform(
  context: Context,
  action: Action,
  incremental: Incremental,
  found: TableData,
  increment: TableData,
): Promise<[TableData, TableData]> {
  const table = await withNativeTypes(context, action, found, increment.columns);
  if (isDeepStrictEqual(table.columns, increment.columns)) return [table, increment];
  const old = await bind(context, `${action.name}$old`, table);
  const fresh = await bind(context, `${action.name}$new`, increment);
  const columns: Column[] = [];
  for (const column of wantedColumns(action, incremental, table, increment))
    columns.push(await settleType(context, action, column, old, fresh));

  const added = await rewrite(context, fresh, columns);
  if (isDeepStrictEqual(table.columns, columns)) return [table, added];
  context.changes.delete(action.name);
  return [{ ...table, ...(await rewrite(context, old, columns)) }, added];
}

export function wantedColumns(
  action: Action,
  incremental: Incremental,
  table: TableData,
  increment: TableData,
): Column[] {
  const gained = increment.columns.filter((column) => !namesake(table, column));
  const lost = table.columns.filter((column) => !namesake(increment, column));
  const { onSchemaChange } = incremental;
  if (onSchemaChange === "SYNCHRONIZE")
    return [...table.columns.filter((each) => !lost.includes(each)), ...gained];

  const refused = onSchemaChange === "FAIL" ? [...lost, ...gained] : lost;
  if (refused.length > 0) {
    throw new DecantError(
      `${action.file}: the query and the table ${action.name} differ in ${refused.map((each) => each.name).join(", ")}.`,
      'Run with --full-refresh, or set onSchemaChange: "SYNCHRONIZE".',
    );
  }
  return onSchemaChange === "EXTEND" ? [...table.columns, ...gained] : table.columns;
}

/** The stored type if the new values fit it, else a wider one of its kind that all values fit. */
async function settleType(
  context: Context,
  action: Action,
  stored: Column,
  old: Side,
  fresh: Side,
): Promise<Column> {
  const own = namesake(fresh, stored);
  if (!own || typeOf(own) === typeOf(stored)) return stored;
  const yielded = { ...own, name: stored.name };
  if (isBareNull(stored) && (await firstValue(context, old, stored, "true")) === undefined) return yielded;

  const value = await misfit(context, fresh, own, stored);
  if (value === undefined) return stored;
  const wider = widened(stored, yielded);
  if (
    wider &&
    ((await misfit(context, old, stored, wider)) ?? (await misfit(context, fresh, own, wider))) === undefined
  )
    return wider;
  throw new DecantError(
    `${action.file}: ${action.name} stores ${stored.name} as ${typeOf(stored)}, ` +
      `which cannot hold the new ${typeOf(own)} value ${String(value).slice(0, 100)}.`,
    `Cast ${stored.name} to ${typeOf(stored)} in the query, or rebuild the table in the new type with --full-refresh.`,
  );
}

/** A value of a column that would not come back from another type as it was. */
async function misfit(context: Context, rows: Side, from: Column, to: Column): Promise<Value | undefined> {
  const value = identifier(from.name);
  const back = converted(converted(value, from, to, "TRY_CAST"), to, from, "TRY_CAST");
  return firstValue(context, rows, from, `${back} IS DISTINCT FROM ${value}`).catch((error: unknown) => {
    // There is no cast at all between some nested types.
    if (!(error instanceof SqlError) || !/^(Binder|Mismatch Type|Conversion) Error/.test(error.message))
      throw error;
    return firstValue(context, rows, from, "true");
  });
}

async function firstValue(
  { local }: Context,
  rows: Side,
  column: Column,
  condition: string,
): Promise<Value | undefined> {
  const value = identifier(column.name);
  const [row] = await local.native(
    `SELECT CAST(${value} AS VARCHAR) AS found FROM ${qualified(rows.bound)} WHERE ${value} IS NOT NULL AND ${condition} LIMIT 1`,
  );
  return row?.found;
}

async function rewrite(context: Context, rows: Side, columns: Column[]): Promise<TableData> {
  const outputs = [];
  for (const column of columns) {
    const own = namesake(rows, column);
    const hasValues = own && (await firstValue(context, rows, own, "true")) !== undefined;
    const value = hasValues
      ? converted(identifier(own.name), own, column)
      : `CAST(NULL AS ${typeOf(column)})`;
    outputs.push(`${value} AS ${identifier(column.name)}`);
  }
  const sql = `SELECT ${outputs.join(", ")} FROM ${qualified(rows.bound)}`;
  return { columns, files: (await context.local.nativeWrite(sql, context.newFolder())).files };
}

/** A table from before native types were kept takes those of `yielded`, where its values prove to be of them. */
async function withNativeTypes(
  context: Context,
  action: Action,
  table: TableData,
  yielded: Column[],
): Promise<TableData> {
  if (!table.predatesNativeTypes) return table;
  const columns: Column[] = [];
  for (const column of table.columns) {
    const { native, type } = namesake({ columns: yielded }, column) ?? column;
    const isCandidate = native && !column.native && storedType(type) === storedType(column.type);
    const noted = { ...column, native };
    const value = identifier(column.name);
    const differs = `${toStored(fromStored(value, noted, "TRY_CAST"), type)} IS DISTINCT FROM ${toStored(value, type)}`;
    const isOfType =
      isCandidate &&
      (await firstValue(context, await bind(context, `${action.name}$old`, table), column, differs)) ===
        undefined;
    columns.push(isOfType ? noted : column);
  }
  return isDeepStrictEqual(columns, table.columns) ? table : { ...table, columns };
}

/** Call this before an increment, whose query may compare such a table's columns with its inputs'. */
export async function recoverNativeTypes(context: Context, action: Action): Promise<void> {
  const { catalog, engine, local } = context;
  const table = await catalog.table(action.name);
  if (!table?.predatesNativeTypes || engine.name !== "duckdb") return;
  await catalog.bindFor(action.script.query);
  // A query that needs its pre-operations cannot be asked. Its increment will tell the types instead.
  const yielded = await local.tableColumns(action.script.query).catch(() => []);
  const recovered = await withNativeTypes(context, action, table, yielded);
  if (recovered !== table) catalog.setTable(action.name, recovered, catalog.constraints[action.name]);
}
