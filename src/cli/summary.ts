// What a run changed, on standard output.
import type { ActionResult, RunResult } from "../run/result";
import { invocation } from "./invocation";
import { counted, formatTable, grouped, paint, print, printable } from "./output";

/** Past this many, tables are summed up by domain. */
const MOST_TABLES = 12;

const LAYERS = ["bronze", "silver", "gold"];
const LAYER = /_(bronze|silver|gold)(?=[_.])/;

export function printSummary(result: RunResult, lakeFlag: string, verbose = false): void {
  const { status, runId, checks, pruned } = result;
  if (status === "failed") return;
  const worked = result.actions.filter((each) => each.outcome !== "unchanged");
  const models = worked.filter((each) => each.kind !== "assertion").sort(byLayer);
  if (status === "planned") return printPlan(result, models, worked.length - models.length, verbose);

  const passed = checks.filter((check) => check.rowsFailed === 0).length;
  const verdict = `${counted(passed, "check")} passed${checks.length > passed ? `, ${checks.length - passed} warned` : ""}`;
  if (status === "unchanged")
    return print(`Nothing new. The lake stays at run ${runId}.${checks.length > 0 ? ` ${verdict}.` : ""}`);

  if (models.length > 0)
    print(`${verbose || models.length <= MOST_TABLES ? byTable(models, verbose) : byDomain(models)}\n`);
  if (pruned.length > 0) print(`Dropped ${pruned.join(", ")}.`);
  const seconds = (Date.parse(result.finishedAt) - Date.parse(result.startedAt)) / 1000;
  print(
    `${paint("green", `Published run ${runId}`)} in ${seconds.toFixed(1)} s: ` +
      `${counted(filesRead(result).length, "file")} read, ${verdict}.`,
  );
  // Someone who runs it every day knows what comes next.
  if (!verbose && !models.some((each) => each.reason.startsWith("built"))) return;
  const answer =
    models.find((each) => each.kind === "view") ?? models.findLast((each) => each.kind === "table");
  print("\nNext:");
  if (answer) print(`  ${invocation()} query "select * from ${answer.name} limit 20"${lakeFlag}`);
  print(`  ${invocation()} report --out report.html${lakeFlag}`);
}

function filesRead({ files }: RunResult): RunResult["files"] {
  return files.filter(({ status }) => status === "loaded" || status === "replaced");
}

function printPlan(result: RunResult, models: ActionResult[], assertions: number, verbose: boolean): void {
  for (const { file, source } of filesRead(result)) print(printable(`Would read ${file} into ${source}`));
  for (const name of result.pruned) print(`Would drop ${name}`);
  for (const { name, kind, outcome, reason } of models) {
    const verb = outcome === "merged" ? "merge into" : kind === "operation" ? "run" : "build";
    print(printable(`Would ${verb} ${name} (${reason})`));
  }
  for (const { name, kind, outcome, reason } of verbose ? result.actions : []) {
    if (outcome === "unchanged" && kind !== "assertion") print(`Would leave ${name} (${reason})`);
  }
  print(`Would check ${counted(assertions, "assertion")}. This dry run wrote nothing.`);
}

function byTable(models: ActionResult[], verbose: boolean): string {
  const hasGrowth = models.some((each) => growthOf([each]));
  const lines = models.map((each) => [
    each.name,
    each.rows === undefined ? "" : grouped(each.rows),
    ...(hasGrowth ? [growthOf([each])] : []),
    verbose ? each.reason : each.kind === "table" ? each.outcome : each.kind,
  ]);
  return formatTable(["table", "rows", ...(hasGrowth ? ["change"] : []), ""], lines);
}

/** A line for each domain, or for each schema that is in none. */
function byDomain(models: ActionResult[]): string {
  const groupOf = ({ name }: ActionResult): string => name.replace(LAYER, "").replace(/\..*/, "");
  const hasLayers = models.some(({ name }) => LAYER.test(name));
  const describe = (members: ActionResult[]): string => {
    if (members.length === 0) return "";
    const rows = members.reduce((sum, each) => sum + (each.rows ?? 0), 0);
    const growth = growthOf(members);
    return `${counted(members.length, "table")}, ${counted(rows, "row")}${growth && ` (${growth})`}`;
  };
  const lines = [...new Set(models.map(groupOf))].map((group) => {
    const members = models.filter((each) => groupOf(each) === group && each.kind !== "operation");
    const inLayer = (layer?: string): string =>
      describe(members.filter(({ name }) => LAYER.exec(name)?.[1] === layer));
    return [group, ...(hasLayers ? LAYERS.map(inLayer) : []), inLayer()];
  });
  return formatTable(["changed", ...(hasLayers ? LAYERS : []), ""], lines);
}

/** Such as `+120`, for tables that the lake already had. */
function growthOf(tables: ActionResult[]): string {
  const growth = tables.reduce((sum, { rows = 0, rowsBefore = rows }) => sum + rows - rowsBefore, 0);
  return growth === 0 ? "" : `${growth > 0 ? "+" : "-"}${grouped(Math.abs(growth))}`;
}

/** Domain by domain, and within one from bronze to gold. */
function byLayer(a: { name: string }, b: { name: string }): number {
  const key = (name: string): string =>
    name.replace(LAYER, (_, layer: string) => `_${LAYERS.indexOf(layer)}`);
  return key(a.name) < key(b.name) ? -1 : 1;
}
