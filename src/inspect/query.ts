import { StatementType } from "@duckdb/node-api";
import { toDuckDb } from "../engines/duckdb/spelling";
import { SqlError } from "../engines/engine";
import { DecantError } from "../errors";
import { tokenize } from "../sql/tokens";
import type { Reader } from "./reader";

/** SQL with any of these words may ask about tables that it does not name. */
const CATALOGUE_WORD =
  /^(show|information_schema|duckdb_\w+|pg_\w+|sqlite_\w+|pragma_\w+|query|query_table)$/;

/** Binds what a user's query reads, and returns it ready to stand in brackets. Only a query is accepted. */
export async function prepareQuery({ catalog, duckDb }: Reader, question: string): Promise<string> {
  const tokens = tokenize(question, "standard");
  const words = new Set(tokens.flatMap((token) => token.value.toLowerCase().split(".")));
  const wantsAll = [...words].some((word) => CATALOGUE_WORD.test(word));
  const isNamed = (name: string): boolean =>
    name
      .toLowerCase()
      .split(".")
      .every((part) => words.has(part));
  for (const name of catalog.names()) {
    if (isNamed(name)) await catalog.bind(name);
    // One view that no longer fits its tables must not hide the rest of the catalogue.
    else if (wantsAll) await catalog.bind(name).catch(() => undefined);
  }

  await catalog.bindFor(question);

  const end = tokens.findLastIndex((token) => token.kind !== "space" && token.source !== ";") + 1;
  const statement = tokens.slice(0, end).map((token) => token.source);
  // Tables live in several schemas, and plain SHOW TABLES would list only the default one.
  const sql = toDuckDb(statement.join(""), "standard").replace(
    /^\s*show\s+tables$/i,
    "SELECT table_schema || '.' || table_name AS name FROM information_schema.tables ORDER BY name",
  );
  const changesLake = /^\s*(insert|update|delete|merge|truncate|alter|drop|create)\b/i.test(sql);
  const isQuery =
    !changesLake &&
    !statement.includes(";") &&
    (await duckDb.connected(async (connection) => {
      const extracted = await connection.extractStatements(sql);
      // DuckDB expands a PIVOT into several statements, which cannot be prepared one by one.
      return extracted.count > 1 || (await extracted.prepare(0)).statementType === StatementType.SELECT;
    }));
  if (!isQuery) {
    throw new DecantError(
      "query takes one SELECT, and never changes the lake.",
      "To change a table, edit its model and run.",
    );
  }
  return `SELECT * FROM (\n${sql}\n)`;
}

/** Rewords the engine's errors for someone who is querying the lake. */
export async function explained<T>({ catalog, manifest }: Reader, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    if (!/^Catalog Error: Table with name/.test(error.message))
      throw new DecantError(`The query failed. ${error.message}`);
    throw new DecantError(
      error.message.replace(/^Catalog Error: /, "").replace(/\n[^]*/, ""),
      `As of run ${manifest.runId} the lake has: ${catalog.names().join(", ")}`,
    );
  }
}
