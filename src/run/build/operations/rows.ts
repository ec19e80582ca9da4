// Statements that change a table's rows. Plain inserts and deletes touch only the files that they must.
import { DuckDb } from "../../../engines/duckdb/duckdb";
import { SqlError, type Column, type DataFile, type TableData } from "../../../engines/engine";
import { name, names } from "../../../sql/quote";
import { keyword, type Statement } from "../../../sql/statements";
import { outermost, significant, sourceOf } from "../../../sql/tokens";
import { noteChanges } from "../changes";
import type { Context } from "../../context";
import { removeRows } from "../remove";
import { notOnSpark, onWorkingCopy } from "./working-copy";

export async function changeRows(
  context: Context,
  statement: Statement,
  target: string,
  data: TableData,
): Promise<void> {
  const { catalog } = context;
  const constraints = catalog.constraints[target];
  const update = (files: DataFile[], changed: DataFile[]): void => {
    if (changed.length > 0) catalog.setTable(target, { ...data, files }, constraints);
    noteChanges(context, target, changed);
  };

  const deletion = plainDeletion(statement);
  if (deletion) {
    const { kept, removed } = await removeRows(
      context,
      data,
      deletion.condition,
      deletion.alias ?? target.split(".")[1],
    );
    update(kept, removed);
  } else if (statement.verb === "INSERT" && !constraints) {
    await catalog.bindFor(statement.sql);
    const { engine } = context;
    const added = await (engine instanceof DuckDb ? insertOnDuckDb : insertOnSpark)(context, statement, data);
    update([...data.files, ...added], added);
  } else await onWorkingCopy(context, statement, target, data);
}

/** Reads TRUNCATE, and `DELETE FROM table [[AS] alias] [WHERE condition]`. */
function plainDeletion({
  verb,
  head,
  tail,
  target,
}: Statement): { alias?: string; condition: string } | undefined {
  if (verb !== "DELETE" && verb !== "TRUNCATE") return undefined;
  const tokens = outermost(tail);
  const where = tokens.find((token) => keyword(token) === "WHERE");
  const alias = tokens.slice(0, where && tokens.indexOf(where)).filter((token) => keyword(token) !== "AS");
  const spelt = tail
    .map((token) => (token.kind === "string" ? "" : token.value))
    .join("")
    .toLowerCase();
  // The files are read under the alias alone, and have no rowid.
  const needsRealTable =
    spelt.includes(`${target}.`.toLowerCase()) ||
    tail.some((token) => /^(ROWID|RETURNING)$/.test(keyword(token)));
  if (alias.length > 1 || needsRealTable || keyword(significant(head)[0]) !== verb) return undefined;
  return {
    alias: alias[0]?.value,
    condition: where ? sourceOf(tail.slice(tail.indexOf(where) + 1)) : "TRUE",
  };
}

/** The statement fills an empty table of the same shape, so that it means just what DuckDB means by it. */
async function insertOnDuckDb(
  context: Context,
  { head, tail }: Statement,
  data: TableData,
): Promise<DataFile[]> {
  const { engine, catalog } = context;
  const empty = await catalog.temporary({ ...data, files: [] });
  await engine.query(`CREATE TEMP TABLE __inserted AS SELECT * FROM ${empty}`);
  await engine.query(`${head}__inserted ${sourceOf(tail)}`);
  const { files } = await engine.write("SELECT * FROM __inserted", context.newFolder());
  await engine.query("DROP TABLE __inserted");
  return files;
}

/** Spark has no temporary tables, so `INSERT INTO table [(column, …)] query` becomes a query. */
async function insertOnSpark(
  context: Context,
  { head, tail }: Statement,
  data: TableData,
): Promise<DataFile[]> {
  const [open, close, next] = outermost(tail);
  const hasList =
    keyword(open) === "(" && close && next && !/^(UNION|EXCEPT|INTERSECT|ORDER|LIMIT)$/.test(keyword(next));
  const queryStart = hasList ? tail.indexOf(close) + 1 : 0;
  const listed = tail
    .slice(0, queryStart)
    .filter((token) => token.kind !== "space" && token.kind !== "symbol");
  const given = hasList ? listed.map((token) => token.value) : data.columns.map((column) => column.name);
  const isGiven = (column: Column, each: string): boolean => each.toLowerCase() === column.name.toLowerCase();
  const unknown = given.find((each) => !data.columns.some((column) => isGiven(column, each)));
  if (unknown) throw new SqlError(`INSERT: the table has no column ${unknown}.`);
  if (significant(head).map(keyword).join(" ") !== "INSERT INTO") throw notOnSpark("This form of INSERT");

  const values = data.columns.map((column) => {
    if (typeof column.type !== "string") throw notOnSpark("INSERT into a table with nested columns");
    const value = given.some((each) => isGiven(column, each)) ? name(column.name) : "NULL";
    return `CAST(${value} AS ${column.type}) AS ${name(column.name)}`;
  });
  const rows = `(\n${sourceOf(tail.slice(queryStart))}\n) AS inserted(${names(given)})`;
  return (await context.engine.write(`SELECT ${values.join(", ")} FROM ${rows}`, context.newFolder())).files;
}
