import type { DuckDb } from "../engines/duckdb/duckdb";
import type { Column, TableData } from "../engines/engine";
import type { RunRecord } from "../lake/manifest";
import type { SourceState } from "../lake/sources";
import { ranked } from "../plan/deliveries/names";
import type { Catalog } from "./catalog/catalog";
import type { RunResult } from "./result";

export const RUNS = "control.runs";
export const INGESTION_LOG = "control.ingestion_log";
export const QUALITY_LOG = "control.quality_log";
export const QUARANTINE = "control.quarantine";
export const DUPLICATES = "control.duplicates";
export const SOURCE_FILES = "control.source_files";

/** These only grow, a failed run included. The other control tables describe the lake as it is now. */
export const LOGS = [RUNS, INGESTION_LOG, QUALITY_LOG];

const table = (columns: Record<string, string>, partitionBy?: string[]): TableData => ({
  columns: Object.entries({ run_id: "long", ...columns }).map(([name, type]): Column => ({ name, type })),
  files: [],
  partitionBy,
});

export const EMPTY = {
  [RUNS]: table({
    status: "string",
    started_at: "timestamp",
    finished_at: "timestamp",
    engine: "string",
    restored_run: "long",
    error: "string",
  }),
  [INGESTION_LOG]: table({
    source: "string",
    source_file: "string",
    rows_read: "long",
    status: "string",
    rows_malformed: "long",
    rows_skipped: "long",
    content_hash: "string",
    note: "string",
  }),
  [QUALITY_LOG]: table({
    model: "string",
    rule: "string",
    action: "string",
    rows_checked: "long",
    rows_failed: "long",
    sample: "string",
  }),
  [QUARANTINE]: table(
    { model: "string", rule: "string", source_file: "string", source_row: "long", record: "string" },
    ["model"],
  ),
  [DUPLICATES]: table({ model: "string", outcome: "string", source_file: "string", source_row: "long" }, [
    "model",
  ]),
  [SOURCE_FILES]: table({
    source: "string",
    model: "string",
    source_file: "string",
    rows_read: "long",
    content_hash: "string",
    file_rank: "long",
    modified_at: "timestamp",
    processing_timestamp: "timestamp",
  }),
} satisfies Record<string, TableData>;

type ControlTable = keyof typeof EMPTY;

export interface Writer {
  catalog: Catalog;
  local: DuckDb;
  newFolder(): string;
}

export function createControlTables(catalog: Catalog): void {
  for (const [name, empty] of Object.entries(EMPTY)) if (!catalog.has(name)) catalog.setTable(name, empty);
}

/** Appends a run, with the files that it read and the checks that it made, to the three logs. */
export async function logRun(
  writer: Writer,
  run: RunRecord,
  { files, checks }: Pick<RunResult, "files" | "checks"> = { files: [], checks: [] },
): Promise<void> {
  const append = async (name: ControlTable, rows: object[]): Promise<void> => {
    if (rows.length === 0) return;
    const stamped = rows.map((row) => ({ run_id: run.runId, ...row }));
    const added = await writer.local.writeRows(EMPTY[name].columns, stamped, writer.newFolder());
    const before = (await writer.catalog.published(name))?.files ?? [];
    writer.catalog.setTable(name, { ...EMPTY[name], files: [...before, ...added.files] });
  };
  const { status, startedAt, finishedAt, engine, restoredRun, error } = run;
  await Promise.all([
    append(RUNS, [
      { status, started_at: startedAt, finished_at: finishedAt, engine, restored_run: restoredRun, error },
    ]),
    append(
      INGESTION_LOG,
      files.map((file) => ({
        source: file.source,
        source_file: file.file,
        rows_read: file.rowsRead,
        status: file.status,
        rows_malformed: file.rowsMalformed,
        rows_skipped: file.rowsSkipped,
        content_hash: file.hash,
        note: file.note,
      })),
    ),
    append(
      QUALITY_LOG,
      checks.map(({ model, rule, action, rowsChecked, rowsFailed, sample }) => ({
        model,
        rule,
        action,
        rows_checked: rowsChecked,
        rows_failed: rowsFailed,
        sample: sample.length > 0 ? JSON.stringify(sample) : null,
      })),
    ),
  ]);
}

/** Lists the files whose rows are in bronze. */
export async function writeSourceFiles(writer: Writer, sources: Record<string, SourceState>): Promise<void> {
  const rows = Object.entries(sources).flatMap(([source, { model, order, files }]) =>
    ranked(
      Object.entries(files).map(([label, file]) => ({ ...file, label })),
      order,
    ).map((file, index) => ({
      run_id: file.runId,
      source,
      model,
      source_file: file.label,
      rows_read: file.rowsRead,
      content_hash: file.hash,
      file_rank: index + 1,
      modified_at:
        order === "modified" && file.modified !== undefined ? new Date(file.modified).toISOString() : null,
      processing_timestamp: file.takenAt,
    })),
  );
  const data = await writer.local.writeRows(EMPTY[SOURCE_FILES].columns, rows, writer.newFolder());
  writer.catalog.setTable(SOURCE_FILES, data);
}
