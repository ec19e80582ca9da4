import type { CompiledTest } from "../../compile/compiled-graph";
import type { Project } from "../../compile/project";
import { DuckDb } from "../../engines/duckdb/duckdb";
import { SqlError, type Column, type DeltaType, type Row } from "../../engines/engine";
import { name } from "../../sql/quote";
import { parseStatements } from "../../sql/statements";
import { outermost, sourceOf, tokenize, trimmed } from "../../sql/tokens";
import { compareRows, type Difference } from "./compare";

/** A test with this tag compares only the columns that it expects. */
const SOME_COLUMNS_TAG = "some_columns";

export interface TestResult extends Difference {
  name: string;
  file: string;
  successful: boolean;
}

/** A query's rows, held in a temporary table. */
interface Side {
  table: string;
  columns: Column[];
}

/** Runs a project's unit tests, or those with any of `tags`, on a DuckDB that sees no lake. */
export async function runUnitTests(project: Project, tags: string[] = []): Promise<TestResult[]> {
  const tests = (project.graph().tests ?? []).filter(
    (test) => !test.disabled && (tags.length === 0 || test.tags?.some((tag) => tags.includes(tag))),
  );
  const duckDb = await DuckDb.open();
  try {
    await defineMacros(duckDb, project);
    const results: TestResult[] = [];
    for (const test of tests) {
      const difference = await duckDb.session((session) => differenceOf(session, test)).catch(asDifference);
      const file = test.fileName?.replaceAll("\\", "/") ?? "";
      results.push({ name: test.name, file, successful: difference.messages.length === 0, ...difference });
    }
    return results;
  } finally {
    await duckDb.close();
  }
}

/** The macros that the project's operations create. One that reads a table cannot be made here, and stays unknown. */
async function defineMacros(duckDb: DuckDb, { actions }: Project): Promise<void> {
  for (const { script } of actions.filter((action) => action.kind === "operation" && !action.disabled)) {
    for (const { verb, target, tail } of parseStatements(script.before)) {
      if (verb === "CREATE MACRO" && target)
        await duckDb.bindMacro(target, sourceOf(tail)).catch(asDifference);
    }
  }
}

function asDifference(error: unknown): Difference {
  if (!(error instanceof SqlError)) throw error;
  return { messages: [error.message], rows: [] };
}

/** As in Dataform: columns match by name in any case and order, and a value must be of the expected kind. */
async function differenceOf(duckDb: DuckDb, test: CompiledTest): Promise<Difference> {
  const actual = await hold(duckDb, "__actual", test.testQuery, "The model, with the test's inputs,");
  const expected = await hold(
    duckDb,
    "__expected",
    test.expectedOutputQuery,
    "The query for the expected rows",
  );
  const counterpart = (column: Column): Column | undefined =>
    actual.columns.find((each) => each.name.toLowerCase() === column.name.toLowerCase());
  const pairs = expected.columns.flatMap((wanted) => {
    const seen = counterpart(wanted);
    return seen ? [{ wanted, seen, name: seen.name }] : [];
  });

  const read = ({ table }: Side): Promise<Row[]> => {
    const values = pairs.map(
      (pair) => `${spelt(pair.name, pair.wanted.type, pair.seen.type)} AS ${name(pair.name)}`,
    );
    return duckDb.query(`SELECT ${values.join(", ") || "NULL"} FROM ${table}`);
  };
  const [wantedRows, seenRows] = [await read(expected), await read(actual)];
  if (wantedRows.length + seenRows.length === 0) return { messages: [], rows: [] };

  const hasOthers = actual.columns.length > pairs.length && !test.tags?.includes(SOME_COLUMNS_TAG);
  if (pairs.length < expected.columns.length || hasOthers) {
    const [wanted, seen] = [expected, actual].map((side) => side.columns.map((each) => each.name).join(", "));
    return { messages: [`Expected columns "${wanted}", but saw "${seen}".`], rows: [] };
  }

  const difference = compareRows(wantedRows, seenRows, isOrdered(test.testQuery ?? ""));
  for (const { name: column, wanted, seen } of pairs) {
    // A column of NULLs has whatever type the engine likes.
    const hasValues = [wantedRows, seenRows].every((rows) => rows.some((row) => row[column] !== null));
    const [a, b] = [kindOf(wanted.type), kindOf(seen.type)];
    if (hasValues && a !== b)
      difference.messages.unshift(`For column "${column}": expected type "${a}", but saw type "${b}".`);
  }
  return difference;
}

async function hold(duckDb: DuckDb, table: string, sql = "", subject: string): Promise<Side> {
  await duckDb.query(`CREATE TEMP TABLE ${table} AS\n${trimmed(sql)}`).catch((error: unknown) => {
    throw error instanceof SqlError ? new SqlError(`${subject} failed. ${error.message}`) : error;
  });
  return { table, columns: await duckDb.columns(`SELECT * FROM ${table}`) };
}

/** Without an ORDER BY, an engine may give rows in any order. */
function isOrdered(sql: string): boolean {
  const words = outermost(tokenize(sql)).map((token) => token.source.toLowerCase());
  return words.some((word, index) => word === "order" && words[index + 1] === "by");
}

function kindOf(type: DeltaType): string {
  if (typeof type !== "string") return type.type;
  return /^(byte|short|integer|long|float|double|decimal)/.test(type) ? "number" : type;
}

/** A column as text that is the same for equal values of two types, such as 1.5 and 1.50. */
function spelt(column: string, ...types: DeltaType[]): string {
  const value = name(column);
  const areAll = (kind: string): boolean => types.every((type) => kindOf(type) === kind);
  if (areAll("timestamp")) return `CAST(CAST(${value} AS TIMESTAMP) AS VARCHAR)`;
  if (types.every((type) => typeof type !== "string")) return `CAST(to_json(${value}) AS VARCHAR)`;
  if (!areAll("number")) return `CAST(${value} AS VARCHAR)`;
  const approximate = ["float", "double"].find((type) => types.includes(type));
  const number = approximate ? `CAST(${value} AS ${approximate})` : value;
  return String.raw`regexp_replace(CAST(${number} AS VARCHAR), r'\.0+$|(\.\d*[1-9])0+$', r'\1')`;
}
