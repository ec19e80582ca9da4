import type { EngineName, Row } from "../engines/engine";
import { resolveLake } from "../lake/address";

export interface FileResult {
  source: string;
  file: string;
  /**
   * `discarded` went well, in a run that then failed. `renamed` gave its rows another name or rank, `removed` lost
   * them, and `outdated` is a snapshot that a later one has overtaken.
   */
  status: "loaded" | "replaced" | "duplicate" | "failed" | "discarded" | "renamed" | "removed" | "outdated";
  hash: string;
  rowsRead: number;
  rowsSkipped: number;
  rowsMalformed: number;
  note?: string;
}

export interface CheckResult {
  model: string;
  rule: string;
  action: "warn" | "drop" | "fail";
  /** The SQLX file that declares it. */
  file: string;
  description?: string;
  rowsChecked: number;
  rowsFailed: number;
  /** The first few offending rows, unless they went to quarantine. */
  sample: Row[];
  /** For a check of deliveries: what is wrong, in words that hold no value of any row. */
  message?: string;
  /** In an audit: why the check could not be made, which fails it, or why it was left out. */
  error?: string;
  skipped?: string;
}

export interface ActionResult {
  name: string;
  kind: "table" | "view" | "assertion" | "operation";
  /** In a dry run, what would be done. */
  outcome: "built" | "merged" | "unchanged";
  /** What was done and why, such as `rebuilt: its input shop_silver.orders changed`. */
  reason: string;
  rows?: number;
  /** For a table that the lake already had. */
  rowsBefore?: number;
  milliseconds: number;
}

/** What `dataform run --json` prints. */
export interface RunResult {
  /** `unchanged` found nothing new, and `planned` was a dry run. Neither writes to the lake. */
  status: "published" | "failed" | "unchanged" | "planned";
  /** The run that the lake is now at, if any. */
  runId: number | null;
  engine: EngineName;
  lake: string;
  landing?: string;
  startedAt: string;
  finishedAt: string;
  skippedDomains: string[];
  unmatchedFiles: string[];
  files: FileResult[];
  actions: ActionResult[];
  checks: CheckResult[];
  warnings: string[];
  notices: string[];
  /** The tables and views that --prune dropped, or in a dry run would. */
  pruned: string[];
  error?: { message: string; nextStep?: string; mayBePublished?: true };
}

export function newResult(engine: EngineName, lake: string): RunResult {
  const now = new Date().toISOString();
  return {
    ...{ status: "planned", runId: null, engine, lake: resolveLake(lake), startedAt: now, finishedAt: now },
    ...{ skippedDomains: [], unmatchedFiles: [], files: [], actions: [], checks: [] },
    ...{ warnings: [], notices: [], pruned: [] },
  };
}

/** Hears of a run as it goes. */
export interface Observer {
  notice(message: string): void;
  warning(message: string): void;
  progress(state: { done: number; total: number; running: string[] }): void;
}

/** How many offending rows a failed check shows. */
export const SAMPLE_ROWS = 10;
