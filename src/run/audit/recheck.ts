// A model's rules are checked while it is written. This checks them again on a table that is already there.
import type { Action, Expectation } from "../../compile/action";
import { rowCount } from "../../engines/engine";
import { name as quoted, text } from "../../sql/quote";
import { parseStatements } from "../../sql/statements";
import { significant } from "../../sql/tokens";
import { QUARANTINE } from "../control";
import { SAMPLE_ROWS, type CheckResult } from "../result";
import type { Auditor } from "./audit";

const holds = ({ condition }: Expectation): string => `COALESCE((${condition}\n), FALSE)`;

/** A rule that reads a `_` column needs the model's query, as those columns are never stored. */
const needsQuery = ({ condition }: Expectation): boolean =>
  significant(condition).some((token) => token.kind !== "string" && token.value.startsWith("_"));

export async function recheck(
  auditor: Auditor,
  action: Action,
  rules: Expectation[],
): Promise<CheckResult[]> {
  const stored = rules.filter((rule) => !needsQuery(rule));
  const computed = rules.filter((rule) => needsQuery(rule) && rule.action !== "drop");
  const results = new Map([
    ...(await count(auditor, action, stored, `SELECT * FROM ${quoted(action.name)}`)),
    ...(await onQuery(auditor, action, computed)),
  ]);
  const quarantined = await quarantinedBy(auditor, action, rules);
  const rows = rowCount((await auditor.catalog.table(action.name)) ?? { files: [] });

  return rules.map((rule) => {
    const check = results.get(rule) ?? blank(action, rule);
    if (rule.action !== "drop") return check;
    // A row that breaks a drop rule belongs in quarantine, so one in the table is a failure.
    if (check.rowsFailed > 0) return { ...check, action: "fail" };
    const rowsFailed = quarantined.get(rule.rule) ?? 0;
    return { ...check, rowsChecked: rows + rowsFailed, rowsFailed };
  });
}

function blank({ name: model, file }: Action, { rule, action, condition }: Expectation): CheckResult {
  return { model, rule, action, file, description: condition, rowsChecked: 0, rowsFailed: 0, sample: [] };
}

async function onQuery(
  auditor: Auditor,
  action: Action,
  rules: Expectation[],
): Promise<[Expectation, CheckResult][]> {
  if (rules.length === 0) return [];
  const { before, query } = action.script;
  const statements = parseStatements(before);
  if (action.incremental?.tracks.length === 0 || statements.some((each) => each.target)) {
    const skipped = "it reads a column that is not stored, and the table's rows cannot be computed again";
    return rules.map((rule) => [rule, { ...blank(action, rule), skipped }]);
  }
  return auditor.engine.session(async (engine) => {
    await auditor.catalog.bindFor([...before, query].join(";\n"));
    for (const { sql } of statements) await engine.query(sql);
    const kept = action.expectations.filter((each) => each.action === "drop").map(holds);
    if ((await engine.columns(query)).some((column) => column.name === "_outcome"))
      kept.push("COALESCE(_outcome, '') NOT IN ('duplicate', 'superseded')");
    const rows = `SELECT * FROM (\n${query}\n) AS computed WHERE ${kept.join(" AND ") || "TRUE"}`;
    return count({ ...auditor, engine }, action, rules, rows);
  });
}

async function count(
  { catalog, engine }: Auditor,
  action: Action,
  rules: Expectation[],
  query: string,
): Promise<[Expectation, CheckResult][]> {
  if (rules.length === 0) return [];
  const rows = `(\n${query}\n) AS checked`;
  const failures = rules.map((rule, index) => `COUNT_IF(NOT ${holds(rule)}) AS failed_${index}`);
  const counting = `SELECT COUNT(*) AS n, ${failures.join(", ")} FROM ${rows}`;
  await catalog.bindFor(counting);
  const [counts] = await engine.query(counting);

  const results: [Expectation, CheckResult][] = [];
  for (const [index, rule] of rules.entries()) {
    const rowsFailed = Number(counts?.[`failed_${index}`] ?? 0);
    const offending = `SELECT * FROM ${rows} WHERE NOT ${holds(rule)}`;
    const columns = rowsFailed > 0 ? (await engine.columns(offending)).map((column) => column.name) : [];
    const order =
      columns.includes("source_row") && columns.includes("source_file")
        ? "ORDER BY source_file, source_row"
        : "";
    const sample = rowsFailed > 0 ? await engine.query(`${offending} ${order} LIMIT ${SAMPLE_ROWS}`) : [];
    results.push([rule, { ...blank(action, rule), rowsChecked: Number(counts?.n), rowsFailed, sample }]);
  }
  return results;
}

async function quarantinedBy(
  { catalog, engine }: Auditor,
  action: Action,
  rules: Expectation[],
): Promise<Map<unknown, number>> {
  if (!rules.some((rule) => rule.action === "drop")) return new Map();
  await catalog.bind(QUARANTINE);
  const counts = await engine.query(
    `SELECT rule, COUNT(*) AS n FROM ${quoted(QUARANTINE)} WHERE model = ${text(action.name)} GROUP BY rule`,
  );
  return new Map(counts.map(({ rule, n }) => [rule, Number(n)]));
}
