import { createHash } from "node:crypto";
import type { EngineName } from "../engines/engine";
import type { Place, SourceState } from "./sources";

/** The project that built something. One lake can hold several, and one project under several names. */
export interface Owner {
  /** Its folder, relative to the lake. */
  project: string;
  /** The flags that renamed its tables, such as a schema suffix. */
  naming?: string;
}

/** What an action was last built from, which tells a later run whether it is stale. */
export interface BuildState {
  /** Of its compiled definition. */
  fingerprint: string;
  /** Of its SQL for Spark, if Spark built it. */
  variant?: string;
  /** Of its fingerprint and those of everything upstream. */
  ancestry: string;
  /** Of the text of its file and of the includes. */
  sourceHash: string;
  /** The stamp that it left its table or view with. If that has another now, a statement has changed it. */
  stamp: string;
  /** The stamp of each table, view and macro that it read, directly or not. */
  reads: Record<string, string>;
  /** For a table. */
  rows?: number;
  /** The columns that identify a row. */
  key?: string[];
  /** For a declared table: the landing files that stood for it. */
  files?: string[];
  owner?: Owner;
}

/** A materialized view's stored rows. */
export interface CopyState {
  /** The stamps of the view and of all that it read. There are none until it has been written. */
  reads?: Record<string, string>;
}

/** A view's or a macro's stamp. */
export function definitionStamp(sql: string): string {
  return createHash("sha256").update(sql).digest("base64url").slice(0, 16);
}

/** The lake's content, less the tables' rows. A restore brings all of it back. Keys are `schema.table`. */
export interface LakeState {
  /** The landing folder of the last project that had one. */
  landing?: Place;
  /** The project's folder, relative to the lake. */
  project?: string;
  /** DuckDB's SQL, in Dataform's spelling. */
  views: Record<string, string>;
  /** For each macro that an operation created: what follows its name in CREATE MACRO. */
  macros?: Record<string, string>;
  /** For a table that an operation gave keys, checks or defaults: its columns as DuckDB's CREATE TABLE lists them. */
  constraints?: Record<string, string>;
  /** For each table: text that changes whenever its rows do. Unlike its Delta version, a restore brings it back. */
  stamps?: Record<string, string>;
  builds: Record<string, BuildState>;
  /** The views that are also stored as tables. */
  copies?: Record<string, CopyState>;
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
