import { DecantError } from "../errors";
import type { CheckResult, RunResult } from "../run/result";
import { counted, formatTable, grouped, paint, print, printError, printNotice, printWarning } from "./output";

/** Warnings, offending rows and the error, on standard error. */
export function printFindings({ checks, files, error, status, runId }: RunResult): void {
  for (const { file, rowsMalformed } of files) {
    if (rowsMalformed > 0)
      printWarning(`${file}: ${counted(rowsMalformed, "malformed row")} went to control.quarantine.`);
  }
  const broken = checks
    .filter((check) => check.rowsFailed > 0)
    .sort((a, b) => (a.model + a.rule < b.model + b.rule ? -1 : 1));
  for (const check of broken.filter((each) => each.action !== "fail")) printWarning(warningOf(check));
  for (const check of broken.filter((each) => each.action === "fail")) {
    const { model, rule, description, rowsFailed, sample } = check;
    const more = rowsFailed > sample.length ? `\n… and ${grouped(rowsFailed - sample.length)} more` : "";
    const title = model.endsWith(`.${rule}`) ? rule : `${model}, ${rule}`;
    printNotice(
      `\n${title}: ${counted(rowsFailed, "offending row")}.${description ? ` Expected: ${description}` : ""}`,
    );
    printNotice(`${formatTable(Object.keys(sample[0] ?? {}), sample.map(Object.values))}${more}\n`);
  }
  if (error) printError(new DecantError(error.message, error.nextStep));
  if (status === "failed")
    printNotice(`The run failed${runId ? ", and is logged in control.runs" : ""}. No table was changed.`);
}

function warningOf({ model, rule, action, rowsFailed, sample: [first] }: CheckResult): string {
  const subject = model.endsWith(`.${rule}`) ? "" : `${model}: `;
  const rows = `${subject}${counted(rowsFailed, "row")} broke ${rule}`;
  if (action === "drop") return `${rows} and went to control.quarantine.`;
  return first?.source_file && first.source_row
    ? `${rows}, first at ${first.source_file}, line ${first.source_row}.`
    : `${rows}.`;
}

/** Rows per table, checks passed, and what to type next, on standard output. */
export function printSummary(result: RunResult, lakeFlag: string): void {
  const { status, runId } = result;
  if (status === "failed") return;
  if (status === "unchanged") return print(`Nothing new. The lake stays at run ${runId}.`);

  const worked = result.actions.filter((each) => each.outcome !== "unchanged");
  const models = worked.filter((each) => each.kind !== "assertion").sort(byLayer);
  if (status === "planned") {
    for (const { file, source, status: change } of result.files) {
      if (change !== "duplicate") print(`Would read ${file} into ${source}`);
    }
    for (const { name, kind, outcome } of models)
      print(`Would ${outcome === "merged" ? "merge into" : kind === "operation" ? "run" : "build"} ${name}`);
    return print(
      `Would check ${counted(worked.length - models.length, "assertion")}. This dry run wrote nothing.`,
    );
  }

  const rows = models.map(({ name, kind, outcome, rows }) => [
    name,
    rows === undefined ? "" : grouped(rows),
    kind === "table" ? outcome : kind,
  ]);
  if (rows.length > 0) print(`${formatTable(["table", "rows", ""], rows)}\n`);
  const passed = result.checks.filter((check) => check.rowsFailed === 0).length;
  const warned = result.checks.length - passed;
  const read = result.files.filter((file) => file.status !== "duplicate").length;
  const seconds = (Date.parse(result.finishedAt) - Date.parse(result.startedAt)) / 1000;
  print(
    `${paint("green", `Published run ${runId}`)} in ${seconds.toFixed(1)} s: ${counted(read, "file")} read, ` +
      `${counted(passed, "check")} passed${warned > 0 ? `, ${warned} warned` : ""}.`,
  );
  const answer =
    models.find((each) => each.kind === "view") ?? models.findLast((each) => each.kind === "table");
  print("\nNext:");
  if (answer) print(`  npx dataform query "select * from ${answer.name} limit 20"${lakeFlag}`);
  print(`  npx dataform report --out report.html${lakeFlag}`);
}

/** Domain by domain, and within one from bronze to gold. */
function byLayer(a: { name: string }, b: { name: string }): number {
  const key = (name: string): string =>
    name.replace("_bronze", "_1").replace("_silver", "_2").replace("_gold", "_3");
  return key(a.name) < key(b.name) ? -1 : 1;
}
