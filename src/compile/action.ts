import type { Contract } from "../intake/contract";
import type { Uses } from "../sql/uses";

export { CHANGES } from "../sql/uses";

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
  /** The other actions that make something that it names without `ref()`. */
  after: string[];
  script: Script;
  incremental?: Incremental;
  expectations: Expectation[];
  /** What its SQL draws on. */
  uses: Uses;
  /** What its statements create or change, a model's own table aside. */
  writes: string[];
  /** Why every run must run it for its effects alone, such as `writes to a.log`. */
  acts?: string;
  /** The verb of a statement, such as SET, that may change the meaning of whatever follows it. */
  reconfigures?: string;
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
  /** The columns that identify a row, if it declares any. */
  key?: string[];
  /** For an assertion: the table that it was declared beside. */
  parent?: string;
  /** For an assertion that stops a run if an incremental table's key repeats: that key's columns. */
  assertsKey?: string[];
  /** For a view: DuckDB's SQL, which the lake stores whatever the engine. */
  storedSql?: string;
  /** For a view: whether its rows are also stored as a table. */
  materialized?: boolean;

  /** Whether a landing file is upstream. */
  fedByLanding: boolean;
  /** Whether anything else upstream can bring new rows: an operation, a declared table, the clock. */
  fedOtherwise: boolean;
  /** See BuildState. They come from DuckDB's SQL, so that changing engine changes no model. */
  fingerprint: string;
  ancestry: string;
  sourceHash: string;
  /** The fingerprint of its SQL for Spark, when that is the engine. */
  variant?: string;
}

export function predecessorsOf({ dependencies, after }: Action): string[] {
  return [...dependencies, ...after];
}

export function scriptsOf({ script, incremental }: Action): Script[] {
  return incremental ? [script, incremental.script] : [script];
}

export function statementsOf({ before, query, after }: Script): string[] {
  return [...before, query, ...after].filter(Boolean);
}

/** An assertion with this tag reports its rows and lets the run go on. */
export const WARN_TAG = "warn";

/** An assertion with this tag judges each row of its tables alone, so it need not see a row twice. */
export const ROW_BY_ROW_TAG = "row_by_row";
