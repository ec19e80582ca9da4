import type { EngineName } from "../engines/engine";
import type { SourceState } from "./sources";

/** What an action was last built from, which tells a later run whether it is stale. */
export interface BuildState {
  /** Of its compiled definition. */
  fingerprint: string;
  /** Of its fingerprint and those of everything upstream. */
  ancestry: string;
  /** Of its file's text. */
  sourceHash: string;
  /** Changes whenever its rows do. */
  stamp: string;
  /** Each input's stamp at the time. */
  inputs: Record<string, string>;
  /** For a table. */
  rows?: number;
  /** Whether another action's statement has changed it since. */
  altered?: true;
}

/** The lake's content, less the tables' rows. A restore brings all of it back. Keys are `schema.table`. */
export interface LakeState {
  /** An absolute path, or the project's own seeds, with a path if it is one folder of them. */
  landing?: { path: string } | { sample: true; path?: string };
  /** The project's folder, relative to the lake. */
  project?: string;
  /** DuckDB's SQL, in Dataform's spelling. */
  views: Record<string, string>;
  /** For each macro that an operation created: what follows its name in CREATE MACRO. */
  macros?: Record<string, string>;
  /** For a table that an operation gave keys, checks or defaults: its columns as DuckDB's CREATE TABLE lists them. */
  constraints?: Record<string, string>;
  builds: Record<string, BuildState>;
  /** By `domain.source`. */
  sources: Record<string, SourceState>;
}

export interface RunRecord {
  runId: number;
  status: "published" | "failed";
  /** ISO 8601, in UTC. */
  startedAt: string;
  finishedAt: string;
  engine: EngineName;
  restoredRun?: number;
  error?: string;
}

/** The whole lake as one run left it. Creating this file is the run's commit point. */
export interface Manifest extends RunRecord, LakeState {
  formatVersion: number;
  /** The Delta version of each table. */
  tables: Record<string, number>;
  /** The version that emptied each dropped table. If its name returns, its log goes on from there. */
  dropped?: Record<string, number>;
}
