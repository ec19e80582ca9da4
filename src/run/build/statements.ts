// To an engine, a lake's table is a read-only view of its files. So the runner carries out each statement that
// changes one: it writes new files and tells the catalog, and the change is published with the run or not at all.
import { DecantError } from "../../errors";
import { parseStatements, renamedTo, type Statement } from "../../sql/statements";
import type { Context } from "../context";
import { EMPTY } from "../control";
import { createMacro, createTable, createView, drop, rename } from "./operations/objects";
import { changeRows } from "./operations/rows";

/** A run is already one transaction, a schema comes with its first table, and a lake has no indexes or comments. */
const NO_EFFECT =
  /^(BEGIN|START|COMMIT|END|ANALYZE|VACUUM|CHECKPOINT|COMMENT|(CREATE|DROP) INDEX|CREATE SCHEMA)$/;

/**
 * Runs an operation's statements, or a model's pre- or post-operations.
 * @param temporaries The session's temporary objects, to which these statements may add.
 */
export async function runStatements(
  context: Context,
  scripts: string[],
  temporaries?: Set<string>,
): Promise<void> {
  for (const statement of parseStatements(scripts, temporaries)) {
    if (NO_EFFECT.test(statement.verb)) continue;
    if (statement.verb === "DECLARE" && context.engine.name === "duckdb") {
      throw new DecantError(
        "DECLARE is not supported on DuckDB.",
        "Write SET VARIABLE name = (…), and read it with getvariable('name').",
      );
    }
    const target = statement.target && context.catalog.spelt(statement.target);
    if (target && (await changeLake(context, statement, target))) continue;
    await context.catalog.bindFor(statement.sql);
    await context.engine.query(statement.sql);
  }
}

/** Whether the statement is about the lake, and so has been done. */
async function changeLake(context: Context, statement: Statement, target: string): Promise<boolean> {
  const { catalog } = context;
  const data = await catalog.table(target);
  if (target in EMPTY || data?.partitionBy || catalog.foreign(target)) {
    throw new DecantError(
      `${statement.verb} on ${target} is not supported: it is ${data ? "the runner's to write" : "another program's table"}.`,
      "Select from it into a table of your own.",
    );
  }
  const newName = renamedTo(statement);
  if (statement.verb === "CREATE TABLE") await createTable(context, statement, target);
  else if (statement.verb === "CREATE VIEW") await createView(context, statement, target);
  else if (statement.verb === "CREATE MACRO") await createMacro(context, statement, target);
  else if (statement.verb.startsWith("DROP")) await drop(context, statement, target);
  else if (newName && catalog.has(target)) await rename(context, target, newName);
  else if (data) await changeRows(context, statement, target, data);
  else return statement.words.has("EXISTS") && !catalog.has(target);
  return true;
}
