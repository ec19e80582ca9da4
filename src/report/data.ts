// What the report's page is given. Both the command and the browser code read this file, so it imports only types.
import type { ColumnGraph } from "../inspect/lineage/columns/graph";
import type { Step } from "../inspect/lineage/step";

export type { Step };

/** Values are text, so that no digit is lost on the way to the page. */
export type Cell = string | null;

export interface Grid {
  columns: { name: string; kind: "text" | "integer" | "decimal" | "time"; isFloat?: true }[];
  rows: Cell[][];
}

/** The first few of a list. */
export interface Capped<T> {
  shown: T[];
  total: number;
}

/** How numbers are written. */
export interface Unit {
  prefix: string;
  suffix: string;
  locale?: string;
  /** Without it, every digit is shown. `shift` is a power of ten: 2 for a percentage. */
  digits?: { whole: number; places: [least: number, most: number]; isGrouped: boolean; shift: number };
}

export interface Captioned extends Unit {
  title: string;
  description?: string;
}

export interface Filter {
  title: string;
  values: Cell[];
  /** Why it cannot be used. */
  unavailable?: string;
}

/** For each of a dashboard's filters, the index of a value, or ALL. */
export type Choice = number[];
export const ALL = -1;

export interface Filtered<Answer> {
  /** The indexes of the filters that it follows. */
  follows?: number[];
  /** By choice, joined with commas. A filter that it does not follow is always ALL there. */
  answers?: Record<string, Answer>;
}

export interface FigureAnswer {
  value: Cell;
  isNumber: boolean;
  /** Why there is nothing to show. */
  unavailable?: string;
}

export interface Figure extends Captioned, FigureAnswer, Filtered<FigureAnswer> {}

export const CHART_TYPES = ["bar", "column", "line", "table"] as const;

export interface ChartAnswer {
  grid: Grid;
  /** Whether the query has more rows than the grid. */
  isCut: boolean;
  /** Indexes of the grid's columns. */
  roles: { label: number; values: number[]; series?: number; panel?: number; mark?: number };
  unavailable?: string;
}

export interface Chart extends Captioned, ChartAnswer, Filtered<ChartAnswer> {
  type: (typeof CHART_TYPES)[number];
  wide: boolean;
  /** For a table: the formats of its columns, by their names in lower case. */
  units: [column: string, unit: Unit][];
}

export interface Dashboard {
  id: string;
  title: string;
  description?: string;
  filters: Filter[];
  figures: Figure[];
  charts: Chart[];
}

export interface Run {
  id: number;
  status: string;
  startedAt: string;
  seconds: number;
  engine: string;
  files: number;
  rowsRead: number;
  restoredRun?: number;
  error?: string;
}

export interface Measurement {
  run: number;
  checked: number;
  failed: number;
}

export interface Rule {
  model: string;
  rule: string;
  action: "warn" | "drop" | "fail";
  description?: string;
}

export interface Check extends Rule {
  domain: string;
  last: Measurement;
  /** In the recent runs that made this check. */
  history: Measurement[];
  /** Some of the rows that broke it most recently, and in which run. */
  sample?: Grid & { run: number };
}

/** Where a source's rows went. */
export interface Account {
  source: string;
  domain: string;
  /** The table that has the kept rows. */
  model: string;
  files: number;
  read: number;
  kept: number;
  duplicates: number;
  superseded: number;
  quarantined: number;
}

export interface QuarantinedRow {
  file: Cell;
  line: Cell;
  run: number;
  content: string;
}

export interface Quarantined extends Capped<QuarantinedRow> {
  model: string;
  rule: string;
  domain: string;
}

export interface Delivery {
  run: number;
  source: string;
  file: string;
  status: string;
  rowsRead: number;
  note?: string;
}

export interface Quality {
  /** Newest first, as are the next two. */
  runs: Capped<Run>;
  failedRuns: Capped<Run>;
  deliveries: Capped<Delivery>;
  checks: Check[];
  accounts: Account[];
  quarantine: Quarantined[];
}

export interface Entry extends Omit<Step, "files"> {
  description?: string;
  files?: Capped<{ name: string; rows: number }>;
  columns: { name: string; type: string; description?: string }[];
  references: Record<string, { table: string; column: string }>;
  rules: Rule[];
  sql: string;
  rows?: number;
  /** What the reader should know before trusting the rest. */
  caveat?: string;
}

export interface Report {
  run: { id: number; failed: boolean; finishedAt: string; latest: number; isSample: boolean };
  /** The title of each domain that the lake has. */
  domains: { id: string; title: string }[];
  dashboards: Dashboard[];
  quality: Quality;
  catalogue: Entry[];
  columns: ColumnGraph;
  licences: string;
}
