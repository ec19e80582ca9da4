import { WARN_TAG, type Action } from "../../compile/action";
import type { Context } from "../context";
import { SAMPLE_ROWS, type CheckResult } from "../result";
import { overNewRows } from "./new-rows";

/** Runs an assertion. Every row that it returns is an offending one. */
export async function audit(
  context: Context,
  assertion: Action,
  rowsChecked: number,
  onlyNewRows = false,
): Promise<CheckResult> {
  const query = onlyNewRows
    ? await overNewRows(context.catalog, assertion.script.query)
    : assertion.script.query;
  await context.catalog.bindFor(query);
  const rows = `(\n${query}\n) AS offending`;
  const sample = await context.engine.query(`SELECT * FROM ${rows} LIMIT ${SAMPLE_ROWS}`);
  const [counted] =
    sample.length < SAMPLE_ROWS ? [] : await context.engine.query(`SELECT COUNT(*) AS n FROM ${rows}`);
  const rowsFailed = Number(counted?.n ?? sample.length);
  const model = assertion.parent ?? assertion.name;
  const check: CheckResult = {
    model,
    // Dataform starts the name of a table's own assertion with that table's.
    rule: assertion.name.slice(assertion.name.indexOf(".") + 1).replace(`${model.replace(".", "_")}_`, ""),
    action: assertion.tags.includes(WARN_TAG) ? "warn" : "fail",
    file: assertion.file,
    description: assertion.description,
    rowsChecked: Math.max(rowsChecked, rowsFailed),
    rowsFailed,
    sample,
  };
  context.result.checks.push(check);
  return check;
}
