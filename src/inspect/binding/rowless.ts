// A catalog and an engine that have every column and no row, so that the runner's own code can try a statement.
import type { Action } from "../../compile/action";
import type { DuckDb } from "../../engines/duckdb/duckdb";
import { toDuckDb } from "../../engines/duckdb/spelling";
import { SqlError, type Column, type Row, type TableData, type Written } from "../../engines/engine";
import { Catalog } from "../../run/catalog/catalog";
import { keyword, parseStatements, type Statement } from "../../sql/statements";
import { outermost, sourceOf, tokenize } from "../../sql/tokens";

const OF_PIVOT = "the columns of a PIVOT depend on its rows";
const CHANGES_ROWS = /^(WITH|INSERT|UPDATE|DELETE|MERGE|TRUNCATE|COPY)$/;
const IS_QUERY = /^(SELECT|FROM|VALUES|\()$/;
const DEFINES = /^(CREATE|DROP|ALTER) (TABLE|VIEW|MACRO|TYPE|SEQUENCE)$/;

/** Statements that are not carried out, each with the errors that leaving it out can cause. */
const LEFT_OUT: [statement: RegExp, causes: RegExp][] = [
  [/^ATTACH\b/i, /(schema|Catalog) "[^"]+" does not exist/],
  [/^(INSTALL|LOAD)\b/i, /^Catalog Error: (?!Table with)|extension/i],
  [/^(COPY|EXPORT|CREATE\b.*\bSECRET|SET\b.*\bfile_search_path)\b/is, /^(IO|HTTP) Error/],
  [/^SET\b.*\b(search_path|schema)\b/is, /^Catalog Error/],
];

export class RowlessCatalog extends Catalog {
  override async published(name: string): Promise<TableData | undefined> {
    const data = await super.published(name);
    return data && { ...data, files: [] };
  }
}

/** Gives the catalog a model that has these columns. A view's are its query's, unless they are only a guess. */
export function publish(catalog: Catalog, action: Action, columns: Column[], isGuess = false): void {
  if (action.kind === "view" && !isGuess) catalog.setView(action.name, action.script.query);
  else catalog.setTable(action.name, { columns, files: [], partitionBy: action.source && ["dtload"] });
}

/** Errors that say nothing of the project, since a run would have done something first that a dry run does not. */
export type Excuses = { causes: RegExp; because: string; endsWithAction?: boolean }[];

/** An engine, changed to bind whatever would read or write rows. It adds to `excuses`. */
export async function rowless(session: DuckDb, excuses: Excuses): Promise<DuckDb> {
  // Preparing a statement also plans it, which takes longer than binding and finds no more.
  await session.native("PRAGMA disable_optimizer; SET threads = 1");
  const prepare = async (sql: string): Promise<Row[]> => {
    // A PIVOT reads its rows to find its columns, so it cannot be prepared.
    if (!/\bPIVOT\b/i.test(sql))
      await session.connected(async (connection) => (await connection.prepare(sql)).destroySync(), sql);
    return [{ Count: "0" }];
  };

  const setVariable = async ({ sql }: Statement): Promise<void> => {
    const tokens = tokenize(sql);
    const at = tokens.findIndex((token) => /^(=|TO)$/.test(keyword(token))) + 1;
    const [head, value] = [sourceOf(tokens.slice(0, at)), sourceOf(tokens.slice(at))];
    await session.query(`${head} (SELECT * FROM (SELECT ${value}\n) LIMIT 0)`);
    // A constant may name a file or a column. Anything else is a NULL of its type.
    if (!tokens.some((token) => keyword(token) === "FROM")) await session.query(sql).catch(() => undefined);
    else
      excuses.push({
        causes: /^(?!Parser Error: syntax).*\bNULL\b/,
        because: "it needs the value of a variable",
        endsWithAction: true,
      });
  };

  const query = async (sql: string): Promise<Row[]> => {
    for (const statement of parseStatements([sql])) {
      const words = tokenize(sql).filter((token) => token.kind !== "space");
      const text = words.map((token) => token.source).join(" ");
      if (/^SET VARIABLE\b/i.test(text)) await setVariable(statement);
      else if (DEFINES.test(statement.verb)) await session.query(withNoRows(statement));
      else if (CHANGES_ROWS.test(statement.verb) || IS_QUERY.test(statement.verb))
        await prepare(toDuckDb(sql));
      // The parser alone can tell a statement that is left out from a misspelt one.
      else if (statement.verb !== "PRAGMA")
        await session.connected((connection) => connection.extractStatements(toDuckDb(sql)), toDuckDb(sql));
      if (/\bPIVOT\b/i.test(text))
        excuses.push({
          causes: /^Binder Error/,
          because: OF_PIVOT,
          endsWithAction: true,
        });
      const causes = LEFT_OUT.find(([pattern]) => pattern.test(text))?.[1];
      if (causes) excuses.push({ causes, because: `a dry run does not carry out ${statement.verb}` });
    }
    return [];
  };

  /** DuckDB makes several statements of a query whose PIVOT lists no values. */
  const tableColumns = async (sql: string): Promise<Column[]> => {
    const columns = await session.tableColumns(sql);
    if (!/\bPIVOT\b/i.test(sql)) return columns;
    const { count } = await session.connected((connection) => connection.extractStatements(toDuckDb(sql)));
    if (count === 1) return columns;
    excuses.push({ causes: new RegExp(OF_PIVOT), because: OF_PIVOT, endsWithAction: true });
    throw new SqlError(OF_PIVOT);
  };

  const overrides: Partial<DuckDb> = {
    query,
    tableColumns,
    native: (sql) => {
      const [first] = outermost(tokenize(sql, "standard"));
      return CHANGES_ROWS.test(keyword(first)) ? prepare(sql) : session.native(sql);
    },
    write: async (sql): Promise<Written> => ({ columns: await session.tableColumns(sql), files: [] }),
    nativeWrite: async (sql): Promise<Written> => ({ columns: await session.nativeColumns(sql), files: [] }),
  };
  return Object.assign(Object.create(session) as DuckDb, overrides);
}

/** `CREATE TEMP TABLE … AS query`, for the query's columns alone. */
function withNoRows({ verb, sql }: Statement): string {
  const tokens = tokenize(sql);
  const as = verb === "CREATE TABLE" ? outermost(tokens).find((token) => keyword(token) === "AS") : undefined;
  if (!as) return sql;
  const at = tokens.indexOf(as) + 1;
  return `${sourceOf(tokens.slice(0, at))} SELECT * FROM (${sourceOf(tokens.slice(at))}\n) LIMIT 0`;
}
