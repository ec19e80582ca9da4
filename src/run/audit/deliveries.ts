import type { Action } from "../../compile/action";
import type { DuckDb } from "../../engines/duckdb/duckdb";
import { judgeSize, type Arrival, type Finding } from "../../plan/monitors";
import { text } from "../../sql/quote";
import type { Catalog } from "../catalog/catalog";
import type { Context } from "../context";
import { INGESTION_LOG, RUNS } from "../control";
import type { CheckResult } from "../result";

/** What published runs have taken in for these sources, oldest first. Reading a file again is no new arrival. */
export async function arrivalsOf(
  catalog: Catalog,
  local: DuckDb,
  sources: string[],
): Promise<(Arrival & { source: string; hash: string })[]> {
  const [log, runs] = [await catalog.published(INGESTION_LOG), await catalog.published(RUNS)];
  if (!log || !runs || sources.length === 0) return [];
  await local.bindTable("_arrivals.log", log);
  await local.bindTable("_arrivals.runs", runs);
  const rows = await local.query(`
    SELECT source, source_file, content_hash, MIN(run_id) AS first_run, arg_max(rows_read, run_id) AS n,
      epoch_ms(MIN(started_at)) AS came
    FROM \`_arrivals.log\` AS log JOIN \`_arrivals.runs\` AS runs USING (run_id)
    WHERE log.status IN ('loaded', 'replaced') AND source IN (${sources.map(text).join(", ")})
    GROUP BY ALL ORDER BY first_run, source_file`);
  return rows.map((row) => ({
    source: String(row.source),
    file: String(row.source_file),
    hash: String(row.content_hash),
    rows: Number(row.n),
    runId: Number(row.first_run),
    at: Number(row.came),
  }));
}

export function deliveryCheck(bronze: Action, rule: string, { action, message }: Finding): CheckResult {
  const file = bronze.source?.contract.file ?? bronze.file;
  return {
    model: bronze.name,
    rule,
    action,
    file,
    message,
    rowsChecked: 1,
    rowsFailed: message ? 1 : 0,
    sample: [],
  };
}

/** A warning for each of this run's files that is far smaller or larger than its source's recent ones. */
export async function checkSizes({ catalog, local, project, result }: Context): Promise<CheckResult[]> {
  const read = result.files.filter(({ status }) => status === "loaded" || status === "replaced");
  const earlier = await arrivalsOf(catalog, local, [...new Set(read.map(({ source }) => source))]);
  return read.flatMap(({ source, file, hash, rowsRead }) => {
    const own = earlier.filter((each) => each.source === source);
    const bronze = project.actions.find((action) => action.source?.contract.source === source);
    const message = own.some((each) => each.hash === hash)
      ? undefined
      : judgeSize(source, { file, rows: rowsRead }, own);
    return bronze && message ? deliveryCheck(bronze, "delivery_size", { action: "warn", message }) : [];
  });
}
