import { Lake } from "../lake/lake";
import { INGESTION_LOG, RUNS } from "../run/control";
import { Engines } from "../engines/engines";
import { printWarning } from "./output";
import queryCommand from "./query";

interface Flags {
  lake: string;
  format: "table" | "csv" | "json";
  json?: boolean;
}

const asIso = (column: string): string => `strftime(${column}, '%Y-%m-%dT%H:%M:%S.%gZ') AS ${column}`;

const FOR_PROGRAMS = `run_id, status, ${asIso("started_at")}, ${asIso("finished_at")}, engine,
  files_read, rows_read, vacuumed, restored_run, error`;

const FOR_PEOPLE = `run_id, status, date_trunc('second', started_at) AS started_utc,
  CAST(epoch(finished_at - started_at) AS DECIMAL(18, 1)) AS seconds, engine, files_read, rows_read,
  concat_ws('; ',
    CASE WHEN vacuumed THEN 'vacuumed' END,
    'restores run ' || restored_run,
    regexp_replace(split_part(error, chr(10), 1), '^(.{80}).+', '\\1…')
  ) AS note`;

/** Newest first. It reads the logs, which remember the runs that vacuum has removed. */
export default async function historyCommand({ lake: folder, json, format: asked }: Flags): Promise<void> {
  const lake = await Lake.open(folder, new Engines().local);
  const latest = await lake.load(() => lake.salvaged() ?? lake.requireLatest());
  if (!lake.isWhole(latest.runId)) {
    const whole = await lake.load(() => lake.retainedRuns().findLast((runId) => lake.isWhole(runId)));
    printWarning(
      `The manifest of run ${latest.runId} is damaged or gone. \`dataform restore ${whole}\` mends the lake.`,
    );
  }
  const [oldest = latest.runId] = lake.retainedRuns();
  const format = json ? "json" : asked;
  const sql = `
    WITH intake AS (
      SELECT run_id, count(*) AS files, CAST(sum(rows_read) AS BIGINT) AS rows
      FROM ${INGESTION_LOG} WHERE status IN ('loaded', 'replaced') GROUP BY run_id
    ),
    history AS (
      SELECT runs.*, coalesce(files, 0) AS files_read, coalesce(rows, 0) AS rows_read, run_id < ${oldest} AS vacuumed
      FROM ${RUNS} AS runs LEFT JOIN intake USING (run_id)
    )
    SELECT ${format === "table" ? FOR_PEOPLE : FOR_PROGRAMS} FROM history ORDER BY run_id DESC`;
  const flags = { lake: folder, format, salvage: true };
  return queryCommand(sql, flags);
}
