// What needs attention after a run: warnings, offending rows and the error, on standard error.
import { DecantError } from "../errors";
import type { CheckResult, RunResult } from "../run/result";
import type { DryRunResult } from "./dry-run";
import { counted, formatTable, grouped, printError, printNotice, printWarning } from "./output";

/** Past this many, the rest of the broken rules share a line. */
const MOST_WARNINGS = 6;

type Findings = Pick<RunResult, "checks" | "files">;

/** The warnings that a run's files and checks give rise to, beside those that it printed as it went. */
export function warningsOf({ checks, files }: Findings): string[] {
  return [...malformed(files), ...warned(checks).map(describeCheck)];
}

export function printFindings(result: RunResult | DryRunResult, verbose = false): void {
  const { checks, files, error, status, runId } = result;
  malformed(files).forEach(printWarning);
  printChecks(checks, verbose);
  if (error) printError(new DecantError(error.message, error.nextStep));
  if (status !== "failed" || error?.mayBePublished) return;
  if ("unchecked" in result) printNotice("This dry run wrote nothing.");
  else printNotice(`The run failed${runId ? ", and is logged in control.runs" : ""}. No table was changed.`);
}

export function printChecks(checks: CheckResult[], verbose = false): void {
  const warnings = warned(checks);
  const rest = verbose || warnings.length <= MOST_WARNINGS + 1 ? [] : warnings.splice(MOST_WARNINGS);
  for (const check of warnings) printWarning(describeCheck(check));
  if (rest.length > 0) {
    const brief = rest.sort(byName).map((check, index) => {
      const isNewModel = check.model !== rest[index - 1]?.model && !isStandalone(check);
      return `${isNewModel ? `${check.model} ` : ""}${check.rule} (${grouped(check.rowsFailed)})`;
    });
    printWarning(`Rows also broke ${brief.join(", ")}. control.quality_log has samples.`);
  }

  for (const check of checks.filter((each) => each.action === "fail" && each.rowsFailed > 0).sort(byName)) {
    const { model, rule, description, rowsFailed, message } = check;
    if (message) {
      printError(message);
      continue;
    }
    const title = isStandalone(check) ? rule : `${model}, ${rule}`;
    printNotice(
      `\n${title}: ${counted(rowsFailed, "offending row")}.${description ? ` Expected: ${description}` : ""}`,
    );
    printNotice(`${sampleTable(check)}\n`);
  }
}

export function sampleTable({ sample, rowsFailed }: CheckResult): string {
  if (!sample[0]) return "";
  const more = rowsFailed > sample.length ? `\n… and ${grouped(rowsFailed - sample.length)} more` : "";
  return formatTable(Object.keys(sample[0]), sample.map(Object.values)) + more;
}

function malformed(files: RunResult["files"]): string[] {
  return files.flatMap(({ file, rowsMalformed }) =>
    rowsMalformed > 0
      ? `${file}: ${counted(rowsMalformed, "malformed row")} went to control.quarantine.`
      : [],
  );
}

/** An odd delivery matters most, then rows that a table lacks, and then those with a known problem. */
function warned(checks: CheckResult[]): CheckResult[] {
  const weight = ({ action, sample, message }: CheckResult): number =>
    message ? 3 : action === "drop" ? 2 : sample[0]?.problem ? 1 : 0;
  return checks
    .filter((check) => check.action !== "fail" && check.rowsFailed > 0)
    .sort((a, b) => weight(b) - weight(a) || b.rowsFailed - a.rowsFailed || byName(a, b));
}

const byName = (a: CheckResult, b: CheckResult): number => (a.model + a.rule < b.model + b.rule ? -1 : 1);

const isStandalone = ({ model, rule }: CheckResult): boolean => model.endsWith(`.${rule}`);

export function describeCheck(check: CheckResult): string {
  const { model, rule, action, rowsFailed, sample } = check;
  if (check.message) return check.message;
  const rows = `${isStandalone(check) ? "" : `${model}: `}${counted(rowsFailed, "row")} broke ${rule}`;
  if (action === "drop") return `${rows} and went to control.quarantine.`;
  const { source_file: file, source_row: line, problem } = sample[0] ?? {};
  const said = `${rows}${file && line ? `, first at ${file}, line ${line}` : ""}${problem ? `: ${problem}` : ""}`;
  return said.endsWith(".") ? said : `${said}.`;
}
