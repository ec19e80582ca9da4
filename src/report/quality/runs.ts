import { INGESTION_LOG, RUNS } from "../../run/control";
import { name } from "../../sql/quote";
import type { Capped, Delivery, Run } from "../data";
import { clipped } from "../grid";
import type { Subject } from "../subject";

const MOST_RUNS = 30;
const MOST_DELIVERIES = 100;
const LONGEST_MESSAGE = 2000;

/** The latest runs that meet a condition on control.runs. */
export async function runsOf(subject: Subject, condition: string): Promise<Capped<Run>> {
  const rows = await subject.query(`
    WITH taken AS (
      SELECT run_id, COUNT(*) AS files, SUM(rows_read) AS rows_read
      FROM ${name(INGESTION_LOG)} WHERE status <> 'duplicate' GROUP BY run_id
    )
    SELECT run_id, status, engine, restored_run, error, files, rows_read,
      strftime(started_at, '%Y-%m-%dT%H:%M:%SZ') AS started,
      epoch_ms(finished_at) - epoch_ms(started_at) AS milliseconds,
      COUNT(*) OVER () AS total
    FROM ${name(RUNS)} LEFT JOIN taken USING (run_id)
    WHERE ${condition} ORDER BY run_id DESC LIMIT ${MOST_RUNS}`);
  const shown = rows.map((row) => ({
    id: Number(row.run_id),
    status: String(row.status),
    startedAt: String(row.started),
    seconds: Number(row.milliseconds) / 1000,
    engine: String(row.engine),
    files: Number(row.files),
    rowsRead: Number(row.rows_read),
    restoredRun: Number(row.restored_run) || undefined,
    error: clipped(row.error, LONGEST_MESSAGE) ?? undefined,
  }));
  return { shown, total: Number(rows[0]?.total ?? 0) };
}

/** The files that the latest runs met. */
export async function deliveriesOf(subject: Subject): Promise<Capped<Delivery>> {
  const rows = await subject.query(`
    SELECT run_id, source, source_file, status, rows_read, note, COUNT(*) OVER () AS total
    FROM ${name(INGESTION_LOG)} ORDER BY run_id DESC, source, source_file LIMIT ${MOST_DELIVERIES}`);
  const shown = rows.map((row) => ({
    run: Number(row.run_id),
    source: String(row.source),
    file: String(row.source_file),
    status: String(row.status),
    rowsRead: Number(row.rows_read),
    note: clipped(row.note, LONGEST_MESSAGE) ?? undefined,
  }));
  return { shown, total: Number(rows[0]?.total ?? 0) };
}
