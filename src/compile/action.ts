import type { Contract } from "../intake/contract";

/** A condition on each row of a table. One that is NULL has failed. */
export interface Expectation {
  rule: string;
  action: "warn" | "drop" | "fail";
  condition: string;
  /** The assertion that stands for it in the compiled graph. */
  assertion: string;
}

/** A query with its pre- and post-operations. An operation has only `before`. */
export interface Script {
  before: string[];
  query: string;
  after: string[];
}

export interface Incremental {
  script: Script;
  uniqueKey: string[];
  /** Limits the rows that a merge may replace. */
  partitionFilter?: string;
  predicates: string[];
  /** With the insert_overwrite strategy: the partition expression, whose values in the new rows are replaced whole. */
  overwrites?: string;
  onSchemaChange: "IGNORE" | "FAIL" | "EXTEND" | "SYNCHRONIZE";
  protected: boolean;
  /**
   * The inputs whose `$changes` the script reads. A model that has any promises to end as its full query
   * would, so the runner is free to rebuild it.
   */
  tracks: string[];
}

/** A node of the graph, as plain data. Names are `schema.table`. */
export interface Action {
  name: string;
  kind: "table" | "view" | "assertion" | "operation" | "declaration";
  /** Its path in the project. */
  file: string;
  description?: string;
  columnDescriptions: Record<string, string>;
  tags: string[];
  disabled: boolean;
  dependencies: string[];
  script: Script;
  incremental?: Incremental;
  expectations: Expectation[];
  /** What its statements create or change, a model's own table aside. */
  writes: string[];
  /** The feature that keeps it from running, and what to do without it. */
  refusal?: [feature: string, instead: string];

  /** The domain, for a model that includes/model.js configured. Its `_` columns are never published. */
  domain?: string;
  /** For a bronze table: its source's contract, and the declaration that stands for the new files. */
  source?: { contract: Contract; landing: string };
  /** The bronze table whose every row this model keeps or sets aside. */
  accountsFor?: string;
  /** The `schema.table` and column that each foreign key points at. */
  references: Record<string, { table: string; column: string }>;
  /** For an assertion: the table that it was declared beside. */
  parent?: string;
  /** For a view: DuckDB's SQL, which the lake stores whatever the engine. */
  storedSql?: string;

  /** Whether it can give other rows from the same inputs, so that every run runs it. */
  volatile: boolean;
  /** Whether a landing file is upstream. */
  fedByLanding: boolean;
  /** See BuildState. They come from DuckDB's SQL, so that changing engine changes no model. */
  fingerprint: string;
  ancestry: string;
  sourceHash: string;
}

/** After a table's name, the rows that this run added to it or took from it. */
export const CHANGES = "$changes";

export function scriptsOf({ script, incremental }: Action): Script[] {
  return incremental ? [script, incremental.script] : [script];
}

export function statementsOf({ before, query, after }: Script): string[] {
  return [...before, query, ...after].filter(Boolean);
}

/** An assertion with this tag reports its rows and lets the run go on. */
export const WARN_TAG = "warn";
