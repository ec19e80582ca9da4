// Takes one action through what a run would do to it, with no rows.
import { isDeepStrictEqual } from "node:util";
import { CHANGES, scriptsOf, type Action, type Incremental, type Script } from "../../compile/action";
import type { Project } from "../../compile/project";
import type { DuckDb } from "../../engines/duckdb/duckdb";
import { readSql } from "../../engines/duckdb/parquet";
import { SqlError, type Column } from "../../engines/engine";
import { bronzeColumns } from "../../intake/contract";
import { checkColumns } from "../../lake/delta/schema";
import { splitTableName } from "../../lake/layout";
import { wantedColumns } from "../../run/build/conform";
import { replacedBy, TARGET } from "../../run/build/merge";
import { onWorkingCopy } from "../../run/build/operations/working-copy";
import { runStatements } from "../../run/build/statements";
import type { Catalog } from "../../run/catalog/catalog";
import type { Context } from "../../run/context";
import { name as quoted, names } from "../../sql/quote";
import { parseStatements, renamedTo, type Statement } from "../../sql/statements";
import { sourceOf } from "../../sql/tokens";
import { guessColumns } from "./guess";
import { publish } from "./rowless";

export interface Bench {
  project: Project;
  catalog: Catalog;
  /** See rowless. */
  engine: DuckDb;
  /** Runs `work` with no temporary objects or variables. */
  inNewSession(work: (engine: DuckDb) => Promise<void>): Promise<void>;
  fullRefresh: boolean;
  /** Hears of each error. */
  fail(error: unknown): Promise<void>;
}

export interface Outcome {
  /** A model's published columns, unless they cannot be known. */
  columns?: Column[];
  /** Whether they are those that it would have once it is mended. */
  isGuess?: boolean;
  /** Whether all its statements were carried out. */
  isWhole: boolean;
}

export async function bindAction(bench: Bench, action: Action): Promise<Outcome> {
  const outcome: Outcome = { isWhole: false };
  try {
    if (action.kind === "assertion") await columnsOf(bench, action, action.script.query);
    else if (action.kind === "operation") await bindStatements(bench, action.script.before, new Set());
    else await bindModel(bench, action, outcome);
    // A post-operation may have altered it.
    outcome.columns &&= (await bench.catalog.table(action.name))?.columns ?? outcome.columns;
    outcome.isWhole = true;
  } catch (error) {
    await bench.fail(error);
  }
  return outcome;
}

/** What an action's statements create, alter or drop. A change of rows leaves a table's columns as they were. */
export function reshapedBy(action: Action): string[] {
  const statements = scriptsOf(action).flatMap(({ before, after }) => parseStatements([...before, ...after]));
  const names = statements.flatMap((each) => (each.verb.includes(" ") ? [each.target, renamedTo(each)] : []));
  return action.writes.filter((name) => names.includes(name));
}

/** Fills in `outcome` as it goes, since a model whose post-operation fails still has its columns. */
async function bindModel(bench: Bench, action: Action, outcome: Outcome): Promise<void> {
  const { catalog, fullRefresh } = bench;
  const { name, script, source, incremental } = action;
  splitTableName(name);
  const keepsRows = incremental && (!fullRefresh || incremental.protected) && incremental.tracks.length === 0;
  const stored = keepsRows ? await catalog.table(name) : undefined;
  const settle = (columns: Column[]): void => {
    outcome.columns = columns;
    publish(catalog, action, columns, outcome.isGuess);
  };

  if (source) {
    const known = bronzeColumns(source.contract);
    const added = stored?.columns.filter((column) => !known.some((each) => each.name === column.name)) ?? [];
    settle([...known, ...added]);
    return bindExpectations(bench, action, [...known, ...added]);
  }

  let checked: Column[] | undefined;
  // A table that is yet to be built has both its scripts bound, so that its second run holds no surprise.
  if (stored) outcome.columns = stored.columns;
  else {
    await withOperations(bench, script, async () => {
      const all = await columnsOrGuess(bench, action, script.query, outcome);
      settle(publishedOf(action, all));
      if (action.kind === "table") checkColumns(name, publishedOf(action, all));
      await bindExpectations(bench, action, (checked = all));
    });
  }
  if (!incremental || outcome.isGuess) return;
  await bench.inNewSession((engine) =>
    bindIncremental({ ...bench, engine }, action, incremental, settle, checked),
  );
}

async function bindIncremental(
  bench: Bench,
  action: Action,
  incremental: Incremental,
  settle: (columns: Column[]) => void,
  /** The columns that the expectations have been bound to already. */
  checked?: Column[],
): Promise<void> {
  const { catalog, engine } = bench;
  for (const input of incremental.tracks) {
    const data = await catalog.table(input);
    // A run would build the table whole.
    if (!data) return;
    await engine.bindTable(input + CHANGES, data);
  }
  await withOperations(bench, incremental.script, async () => {
    const all = await columnsOf(bench, action, incremental.script.query);
    const increment = { columns: publishedOf(action, all), files: [] };
    const table = (await catalog.table(action.name)) ?? increment;
    const columns = wantedColumns(action, incremental, table, increment);
    if (!isDeepStrictEqual(columns, table.columns)) settle(columns);
    if (!isDeepStrictEqual(all, checked)) await bindExpectations(bench, action, all);
    if (incremental.uniqueKey.length === 0 && !incremental.overwrites) return;
    const rows = noRows(columns);
    await bindCheck(
      bench,
      `SELECT 1 FROM ${rows} AS ${quoted(TARGET)} WHERE ${replacedBy(rows, incremental)}`,
    );
  });
}

function publishedOf({ domain, kind }: Action, columns: Column[]): Column[] {
  return domain && kind === "table" ? columns.filter(({ name }) => !name.startsWith("_")) : columns;
}

/** The columns of one of an action's queries. Only those that are stored must have a type that can be. */
async function columnsOf({ catalog, engine }: Bench, action: Action, sql: string): Promise<Column[]> {
  await catalog.bindFor(sql);
  if (action.kind !== "table") return engine.columns(sql);
  return engine.tableColumns(sql).catch(async (error: unknown) => {
    if (error instanceof SqlError) throw error;
    const all = await engine.columns(sql);
    const published = publishedOf(action, all).map((column) => column.name);
    const stored = await engine.tableColumns(`SELECT ${names(published)} FROM (\n${sql}\n)`);
    return all.map((column) => stored.find(({ name }) => name === column.name) ?? column);
  });
}

async function bindCheck({ catalog, engine }: Bench, sql: string): Promise<void> {
  await catalog.bindFor(sql);
  await engine.columns(sql);
}

async function columnsOrGuess(
  bench: Bench,
  action: Action,
  sql: string,
  outcome: Outcome,
): Promise<Column[]> {
  try {
    return await columnsOf(bench, action, sql);
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    const { columns, errors } = await guessColumns(bench.catalog, bench.engine, sql, error);
    if (!columns && errors.length === 0) throw error;
    for (const each of [error, ...errors]) await bench.fail(each);
    if (!columns) throw error;
    outcome.isGuess = true;
    return columns;
  }
}

async function bindExpectations(bench: Bench, { expectations }: Action, columns: Column[]): Promise<void> {
  if (expectations.length === 0) return;
  const rows = noRows(columns);
  const bind = (conditions: string[]): Promise<unknown> =>
    bindCheck(
      bench,
      `SELECT ${conditions.map((each) => `NOT COALESCE((${each}\n), FALSE)`).join(", ")} FROM ${rows}`,
    );
  const conditions = expectations.map(({ condition }) => condition);
  await bind(conditions).catch(async () => {
    for (const condition of conditions) await bind([condition]).catch(bench.fail);
  });
}

async function withOperations(
  bench: Bench,
  { before, after }: Script,
  work: () => Promise<void>,
): Promise<void> {
  const temporaries = new Set<string>();
  await bindStatements(bench, before, temporaries);
  await work();
  await bindStatements(bench, after, temporaries);
}

async function bindStatements(bench: Bench, scripts: string[], temporaries: Set<string>): Promise<void> {
  const { project, catalog, engine } = bench;
  // Statements use no more of a run than this.
  const context = {
    project,
    catalog,
    engine,
    local: engine,
    changes: new Map(),
    newFolder: () => "",
  } as unknown as Context;
  for (const statement of parseStatements(scripts, new Set(temporaries))) {
    try {
      await runStatements(context, [statement.sql], temporaries);
      if (statement.verb === "DELETE") await bindDeletion(bench, context, statement);
    } catch (error) {
      // Later statements do not depend on one that only changes rows.
      if (!/^(INSERT|UPDATE|DELETE|MERGE|SELECT)$/.test(statement.verb)) throw error;
      await bench.fail(error);
    }
  }
}

/** A run passes over a DELETE from a table with no rows. A plain one binds as a query does, which is far quicker. */
async function bindDeletion(bench: Bench, context: Context, statement: Statement): Promise<void> {
  const target = bench.catalog.spelt(statement.target ?? "");
  const data = await bench.catalog.table(target);
  if (!data) return;
  const rest = sourceOf(statement.tail);
  const isPlain =
    /^DELETE\b/i.test(statement.head) && /^\s*WHERE\b/i.test(rest) && !/\b(rowid|RETURNING)\b/i.test(rest);
  if (isPlain) await bindCheck(bench, `SELECT 1 FROM ${quoted(target)}${rest}`);
  else await onWorkingCopy(context, statement, target, data);
}

/** An empty table, to stand in a FROM. */
function noRows(columns: Column[]): string {
  return `(${readSql({ columns, files: [] }, {})})`;
}
