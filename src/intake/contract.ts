import type { Column } from "../engines/engine";

export const COLUMN_TYPES = [
  "text",
  "integer",
  "decimal",
  "date",
  "timestamp",
  "boolean",
  "percent",
  "json",
] as const;
export const DATE_ORDERS = ["day-first", "month-first"] as const;
export const DECIMAL_MARKS = ["point", "comma"] as const;
export const FILE_ORDERS = ["name", "modified"] as const;
export const DELIVERY_MODES = ["replace", "append", "snapshot"] as const;
export const SHORT_ROWS = ["reject", "pad"] as const;

export type ColumnType = (typeof COLUMN_TYPES)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];
export type FileOrder = (typeof FILE_ORDERS)[number];
export type DeliveryMode = (typeof DELIVERY_MODES)[number];

/** A length of time, as the contract writes it (`2d`) and as a number. */
export interface Age {
  text: string;
  milliseconds: number;
}

/** How old a source's latest delivery may be. It has one limit or both. */
export interface Freshness {
  warnAfter?: Age;
  failAfter?: Age;
}

export interface ContractColumn {
  /** As the contract spells it: a file's header, or a dotted path in JSON. */
  header: string;
  /** In bronze. */
  name: string;
  type: ColumnType;
  /** Whether a file may lack the column altogether. */
  optional: boolean;
  /** Other headers that mean this column. */
  aliases: string[];
  description?: string;
  /** The column's own setting, or else the contract's. */
  dateOrder?: DateOrder;
  decimal?: DecimalMark;
  /** How its dates are written, such as `DD.MM.YY`. The first that fits a value reads it. */
  formats?: string[];
  /** Texts that stand for no value: the column's own, or else the contract's. */
  missing?: string[];
}

/**
 * What a source's files are called and what they hold. Plain data, cached with the compiled graph.
 * Its JSON is hashed, so an optional setting has no default here: one would make every lake read its files again.
 */
export interface Contract {
  /** `domain.name`. */
  source: string;
  /** The contract's own file, relative to the project. */
  file: string;
  description: string;
  patterns: string[];
  required: boolean;
  lockSchema: boolean;
  columns: ContractColumn[];
  /** How files rank. By name, unless stated. */
  order?: FileOrder;
  /** What a changed or absent file means. `replace`, unless stated. */
  deliveries?: DeliveryMode;
  freshness?: Freshness;
  /** The rest override what intake would find out by itself. This one is an encoding's standard name. */
  encoding?: string;
  delimiter?: string;
  /** A sheet's name, or a pattern for the names of several. */
  sheet?: string;
  /** How many rows the header spans. */
  headerRows?: number;
  /** What becomes of a row of text with too few fields. `reject`, unless stated. */
  shortRows?: (typeof SHORT_ROWS)[number];
  /** The column, by its name in bronze, whose unquoted delimiters give a row too many fields. `*` is any, in prose. */
  extraFields?: string;
  /** More labels that open a row of totals. `(none)` stands for a row of numbers alone. */
  totals?: string[];
  /** The dotted path of the array of records in a JSON object. */
  records?: string;
}

/** What bronze records about each row, after the file's own columns. */
export const LINEAGE_COLUMNS: Column[] = [
  { name: "source_file", type: "string" },
  { name: "source_row", type: "long" },
  { name: "source_notation", type: "string" },
  { name: "dtload", type: "date" },
  { name: "ingestion_date", type: "date" },
  { name: "processing_timestamp", type: "timestamp" },
];

/** The columns of a source's bronze table, before any that a file adds. */
export function bronzeColumns(contract: Contract): Column[] {
  return [...contract.columns.map(({ name }) => ({ name, type: "string" })), ...LINEAGE_COLUMNS];
}

/** A header in snake_case, without accents: `$ Volume` is `volume`. Empty if it has no letter or digit. */
export function sanitise(header: string): string {
  return header
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .normalize("NFC")
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1_$2")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, "_")
    .replace(/^_|_$/g, "");
}
