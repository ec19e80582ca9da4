// Checks all of a table's expectations in one pass. Each row gets a verdict, which is one of
//   kept, kept_2_5   and the indexes of the warn and fail expectations that it broke
//   dropped_1        by the first drop expectation that it broke
//   duplicate, superseded   as the model's own `_outcome` column says
import type { Action, Expectation } from "../../compile/action";
import {
  rowCount,
  type Column,
  type DataFile,
  type Row,
  type TableData,
  type Written,
} from "../../engines/engine";
import { DecantError } from "../../errors";
import { name, names } from "../../sql/quote";
import type { Context } from "../context";
import { filesOf } from "./remove";
import { SAMPLE_ROWS } from "../result";

const OUTCOME = "_outcome";
export const LINEAGE = ["source_file", "source_row"];

export interface Screened {
  kept: TableData;
  /** The rest, each file with its verdict. */
  setAside: Written;
}

const broken = ({ condition }: Expectation): string => `NOT COALESCE((${condition}\n), FALSE)`;

/** Runs a model's query, and parts the rows that it keeps from those that it sets aside. */
export async function screen(context: Context, action: Action, sql: string): Promise<Screened> {
  const { engine } = context;
  await context.catalog.bindFor([sql, ...action.expectations.map((each) => each.condition)].join("\n"));
  const columns = action.domain ? await engine.columns(sql) : undefined;
  const all = columns?.map((column) => column.name) ?? [];
  const published = all.filter((column) => !column.startsWith("_"));

  // Splitting costs more than a plain write, and only rows or columns that are not published need it.
  if (published.length === all.length && !action.expectations.some((each) => each.action === "drop")) {
    const kept = await engine.write(sql, context.newFolder(), { columns });
    await checkWritten(context, action, kept);
    return { kept, setAside: { ...kept, files: [] } };
  }

  const verdict = verdictSql(action.expectations, all.includes(OUTCOME));
  const written = await engine.write(
    `SELECT ${names(published)}, ${verdict} AS __verdict FROM (\n${sql}\n) AS screened`,
    context.newFolder(),
    { splitBy: "__verdict", columns: columns?.filter((column) => published.includes(column.name)) },
  );
  const isKept = (split = ""): boolean => split.startsWith("kept");
  const kept = { columns: written.columns, files: filesOf(written, isKept) };
  await report(context, action, async (expectation, index) => {
    const files = filesOf(written, (split) => split.split("_").includes(String(index)));
    return {
      rowsChecked: rowCount(expectation.action === "drop" ? written : kept),
      rowsFailed: rowCount({ files }),
      sample: expectation.action === "drop" ? [] : await sample(context, written.columns, files, "TRUE"),
    };
  });
  return { kept, setAside: { ...written, files: written.files.filter((file) => !isKept(file.split)) } };
}

/** Checks warn and fail expectations on rows that are already written. */
export async function checkWritten(context: Context, action: Action, data: TableData): Promise<void> {
  if (action.expectations.length === 0) return;
  const counts = action.expectations.map((each, index) => `COUNT_IF(${broken(each)}) AS failed_${index}`);
  const [row] = await context.engine.query(
    `SELECT ${counts.join(", ")} FROM ${await context.catalog.temporary(data)}`,
  );
  await report(context, action, async (expectation, index) => {
    const rowsFailed = Number(row?.[`failed_${index}`] ?? 0);
    const files = rowsFailed > 0 ? data.files : [];
    return {
      rowsChecked: rowCount(data),
      rowsFailed,
      sample: await sample(context, data.columns, files, broken(expectation)),
    };
  });
}

function verdictSql(expectations: Expectation[], hasOutcome: boolean): string {
  const cases = expectations.flatMap((each, index) =>
    each.action === "drop" ? `WHEN ${broken(each)} THEN 'dropped_${index}'` : [],
  );
  if (hasOutcome) cases.push(`WHEN ${name(OUTCOME)} IN ('duplicate', 'superseded') THEN ${name(OUTCOME)}`);
  const marks = expectations.flatMap((each, index) =>
    each.action === "drop" ? [] : `CASE WHEN ${broken(each)} THEN '_${index}' ELSE '' END`,
  );
  const kept = `concat(${["'kept'", ...marks].join(", ")})`;
  return cases.length > 0 ? `CASE ${cases.join("\n")} ELSE ${kept} END` : kept;
}

async function report(
  context: Context,
  action: Action,
  measure: (
    expectation: Expectation,
    index: number,
  ) => Promise<{ rowsChecked: number; rowsFailed: number; sample: Row[] }>,
): Promise<void> {
  const checks = [];
  for (const [index, expectation] of action.expectations.entries()) {
    const { rule, action: consequence, condition: description } = expectation;
    const measured = await measure(expectation, index);
    checks.push({
      model: action.name,
      rule,
      action: consequence,
      file: action.file,
      description,
      ...measured,
    });
  }
  context.result.checks.push(...checks);
  const failed = checks.filter((check) => check.action === "fail" && check.rowsFailed > 0);
  if (failed.length > 0) {
    throw new DecantError(
      `${action.file}: ${action.name} breaks ${failed.map((check) => check.rule).join(", ")}.`,
      "Mend the rows shown, and run again.",
    );
  }
}

/** The first offending rows, with their file and line in front. */
async function sample(
  context: Context,
  columns: Column[],
  files: DataFile[],
  condition: string,
): Promise<Row[]> {
  if (files.length === 0) return [];
  const all = columns.map((column) => column.name);
  const lineage = LINEAGE.filter((column) => all.includes(column));
  return context.engine.query(
    `SELECT ${names([...new Set([...lineage, ...all])])} FROM ${await context.catalog.temporary({ columns, files })}
    WHERE ${condition} ${lineage.length > 0 ? `ORDER BY ${names(lineage)}` : ""} LIMIT ${SAMPLE_ROWS}`,
  );
}
