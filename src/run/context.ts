import type { Project } from "../compile/project";
import type { DuckDb } from "../engines/duckdb/duckdb";
import type { DataFile, Engine } from "../engines/engine";
import type { SourceState } from "../lake/sources";
import type { Catalog } from "./catalog/catalog";
import type { Deliveries } from "./survey/landing";
import type { RunResult } from "./result";

/** What the steps of a run share. */
export interface Context {
  runId: number;
  project: Pick<Project, "folder" | "actions">;
  engine: Engine;
  local: DuckDb;
  catalog: Catalog;
  /** A path for new files. They are thrown away unless a published table has them. */
  newFolder(): string;
  deliveries: Deliveries;
  sources: Record<string, SourceState>;
  stamps: { dtload: string; ingestionDate: string; processingTimestamp: string };
  /** For each table that this run has merged into: the rows that came and went. */
  changes: Map<string, DataFile[]>;
  result: Pick<RunResult, "files" | "checks">;
  notice(message: string): void;
  warn(message: string): void;
  signal?: AbortSignal;
}
