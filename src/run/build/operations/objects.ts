// Statements that create, drop and rename a lake's tables, views and macros.
import { DuckDb } from "../../../engines/duckdb/duckdb";
import { SqlError } from "../../../engines/engine";
import { DecantError } from "../../../errors";
import { checkColumns } from "../../../lake/delta/schema";
import { splitTableName } from "../../../lake/layout";
import { name as quoted } from "../../../sql/quote";
import { keyword, type Statement } from "../../../sql/statements";
import { outermost, sourceOf } from "../../../sql/tokens";
import type { Context } from "../../context";
import { notOnSpark, onWorkingCopy } from "./working-copy";

export async function createTable(context: Context, statement: Statement, target: string): Promise<void> {
  if (!mayCreate(context, statement, target)) return;
  const query = queryOf(statement);
  if (query === undefined) return onWorkingCopy(context, statement, target, undefined);
  await context.catalog.bindFor(query);
  const data = await context.engine.write(query, context.newFolder());
  checkColumns(target, data.columns);
  context.changes.delete(target);
  context.catalog.setTable(target, data);
}

export async function createView(context: Context, statement: Statement, target: string): Promise<void> {
  if (!mayCreate(context, statement, target)) return;
  const query = queryOf(statement);
  if (query === undefined) throw new SqlError(`CREATE VIEW ${target} must go on with AS and a query.`);
  context.catalog.setView(target, query);
  await context.catalog.bind(target);
}

/** The lake keeps a macro, because its views and later runs' models may call it. */
export async function createMacro(context: Context, statement: Statement, target: string): Promise<void> {
  const { catalog, engine } = context;
  if (!(engine instanceof DuckDb)) throw notOnSpark("CREATE FUNCTION");
  if (statement.words.has("EXISTS") && target in catalog.macros) return;
  catalog.setMacro(target, sourceOf(statement.tail));
  await catalog.bindMacro(target);
}

export async function drop(context: Context, { verb, words }: Statement, target: string): Promise<void> {
  const { catalog } = context;
  const kind = target in catalog.views ? "VIEW" : catalog.isTable(target) ? "TABLE" : undefined;
  if (verb === "DROP MACRO" ? !(target in catalog.macros) : !kind) {
    if (words.has("EXISTS")) return;
    throw new SqlError(`${verb}: the lake has no ${target}.`);
  }
  if (verb === "DROP MACRO") {
    catalog.setMacro(target, undefined);
    return context.local.forget("MACRO", target);
  }
  if (verb !== `DROP ${kind}`) throw new SqlError(`${verb}: ${target} is a ${kind?.toLowerCase()}.`);
  await forget(context, target);
}

/** The files are the same, so nothing is written. */
export async function rename(context: Context, from: string, to: string): Promise<void> {
  const { catalog } = context;
  splitTableName(to);
  if (catalog.has(catalog.spelt(to))) throw new SqlError(`${from} cannot be renamed: ${to} already exists.`);
  const data = await catalog.table(from);
  if (data) catalog.setTable(to, data, catalog.constraints[from]);
  else catalog.setView(to, catalog.views[from] ?? "");
  context.changes.delete(to);
  await forget(context, from);
}

function forget({ catalog, local }: Context, name: string): Promise<void> {
  catalog.drop(name);
  return local.forget("VIEW", name);
}

function mayCreate({ catalog }: Context, { verb, words }: Statement, target: string): boolean {
  splitTableName(target);
  if (!catalog.has(target) || words.has("REPLACE")) return true;
  if (words.has("EXISTS")) return false;
  throw new DecantError(
    `${verb}: ${target} already exists.`,
    "An operation runs in every run, so write OR REPLACE, or IF NOT EXISTS.",
  );
}

/** The query of `[(column, …)] AS query`. */
function queryOf({ tail, target = "" }: Statement): string | undefined {
  const [first, , third] = outermost(tail);
  const as = keyword(first) === "(" ? third : first;
  if (!as || keyword(as) !== "AS") return undefined;
  const [columns, query] = [tail.slice(0, tail.indexOf(as)), tail.slice(tail.indexOf(as) + 1)].map(sourceOf);
  return as === first
    ? query?.trim()
    : `SELECT * FROM (\n${query}\n) AS ${quoted(target.split(".")[1] ?? "")} ${columns}`;
}
