import { WARN_TAG, type Action } from "../../compile/action";
import type { Context } from "../context";
import { SAMPLE_ROWS, type CheckResult } from "../result";
import { overNewRows } from "./new-rows";

/** All that a check needs, in a run or outside one. */
export type Auditor = Pick<Context, "catalog" | "engine">;

/** Runs an assertion. Every row that it returns is an offending one. */
export async function audit(
  { catalog, engine }: Auditor,
  assertion: Action,
  rowsChecked: number,
  onlyNewRows = false,
): Promise<CheckResult> {
  const query = onlyNewRows ? await overNewRows(catalog, assertion) : assertion.script.query;
  await catalog.bindFor(query);
  const rows = `(\n${query}\n) AS offending`;
  const sample = await engine.query(`SELECT * FROM ${rows} LIMIT ${SAMPLE_ROWS}`);
  const [counted] =
    sample.length < SAMPLE_ROWS ? [] : await engine.query(`SELECT COUNT(*) AS n FROM ${rows}`);
  const rowsFailed = Number(counted?.n ?? sample.length);
  return { ...checkOf(assertion), rowsChecked: Math.max(rowsChecked, rowsFailed), rowsFailed, sample };
}

/** How an assertion is named in results. */
export function checkOf({ name, parent, tags, file, description }: Action): CheckResult {
  const model = parent ?? name;
  return {
    model,
    // Dataform starts the name of a table's own assertion with that table's.
    rule: name.slice(name.indexOf(".") + 1).replace(`${model.replace(".", "_")}_`, ""),
    action: tags.includes(WARN_TAG) ? "warn" : "fail",
    file,
    description,
    rowsChecked: 0,
    rowsFailed: 0,
    sample: [],
  };
}
