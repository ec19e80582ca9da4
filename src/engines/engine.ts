import type { Site } from "../sql/site";
import type { Scan } from "./scan";

export type EngineName = "duckdb" | "spark";

/** A type as a Delta schema spells it: `string`, `long`, `decimal(18,2)`, or a nested type's object. */
export type DeltaType =
  | string
  | { type: "array"; elementType: DeltaType; containsNull: boolean }
  | { type: "map"; keyType: DeltaType; valueType: DeltaType; valueContainsNull: boolean }
  | { type: "struct"; fields: { name: string; type: DeltaType; nullable: boolean; metadata: object }[] };

export interface Column {
  name: string;
  type: DeltaType;
  /** DuckDB's own type, such as `INTERVAL`, where `type` only stores its values. They are read back as this. */
  native?: string;
}

/** The columns as their files hold them, for copying or comparing values without interpreting them. */
export function asStored(columns: Column[]): Column[] {
  return columns.map(({ name, type }) => ({ name, type }));
}

/** One Parquet file. */
export interface DataFile {
  /** Absolute. */
  path: string;
  size: number;
  rows: number;
  /** The value that all its rows have in each partition column. The file holds those columns too. */
  partition?: Record<string, string>;
  /** For a file in a bucket, which is not at `path` until it has been fetched. Its base name is the same there. */
  remote?: { url: string; fetch(): Promise<void> };
}

/** Makes sure that the files are on this machine. */
export async function fetchFiles(files: Pick<DataFile, "remote">[]): Promise<void> {
  await Promise.all(files.map((file) => file.remote?.fetch()));
}

/** The bucket through which this machine and a cluster hand each other files. */
export interface ClusterStorage {
  /** The lake's address. */
  readonly location: string;
  /** Uploads a local file, and returns its URL. */
  share(path: string, name: string): Promise<string>;
  /** The URL of a folder that does not exist yet. */
  newFolder(): string;
  /** The objects below such a folder, by their paths there. */
  list(folder: string): Promise<{ name: string; size: number }[]>;
  readRange(url: string, start: number, end: number): Promise<Buffer>;
  /** One of those objects as a data file at `path`. If the base names differ, it is copied under that one. */
  adopt(url: string, size: number, path: string): Promise<NonNullable<DataFile["remote"]>>;
}

/** A table as engines see it. A column that one of the files lacks reads as NULL there. */
export interface TableData {
  columns: Column[];
  files: DataFile[];
  partitionBy?: string[];
  /** It was created by a release that kept no `native` types, so a column that has none may still be of one. */
  predatesNativeTypes?: true;
}

export interface Written {
  columns: Column[];
  /** No file is empty. `split` is the file's value of the `splitBy` column. */
  files: (DataFile & { split?: string })[];
}

export interface WriteOptions {
  /** A text column of letters, digits and underscores. It is not written: each of its values gets files of its own. */
  splitBy?: string;
  /** The other columns, if `columns` has just given them. That may spare the engine from binding the query again. */
  columns?: Column[];
}

/** Booleans and NULLs are themselves. Everything else is text, so that no digit is lost. */
export type Value = string | boolean | null;
export type Row = Record<string, Value>;

/**
 * What a run needs from DuckDB or Spark. Calls may overlap.
 *
 * SQL arrives as Dataform spells it (see sql/quote.ts): a table is `schema.table` in one pair of backticks,
 * and strings take backslash escapes. A name is `schema.table`, unquoted. The time zone is UTC, and NULLs
 * sort last. A statement that the engine rejects throws SqlError.
 */
export interface Engine {
  readonly name: EngineName;

  /** Makes `name` read these files. `fileColumn` adds a column with the base name of each row's file. */
  bindTable(name: string, data: TableData, options?: { fileColumn?: string }): Promise<void>;
  /** Makes `name` a view. Bind it again after binding again anything that it reads. */
  bindView(name: string, sql: string): Promise<void>;
  /** Makes `name` read a landing file: the scan's columns as text, and a BIGINT `source_row`. */
  bindScan(name: string, scan: Scan): Promise<void>;

  /** The Delta types that a query's columns would have, without running it. */
  columns(sql: string): Promise<Column[]>;
  /** Runs a statement whose result is small: counts, or a few offending rows. */
  query(sql: string): Promise<Row[]>;
  /**
   * Writes a query's rows as Parquet files with unique base names, in types that Delta has, to a new folder.
   * A type or a value that would not read back as it was is refused.
   */
  write(sql: string, folder: string, options?: WriteOptions): Promise<Written>;

  /** An expression for one JSON object, as text, with a key for each entry. NULLs are kept. */
  jsonObject(entries: [key: string, expression: string][]): string;

  /** Runs `work` where temporary objects and variables last from one statement to the next. */
  session<T>(work: (engine: Engine) => Promise<T>): Promise<T>;
  /** Makes the statements under way, and all later ones, fail soon. */
  interrupt(): void;
  close(): Promise<void>;
}

/** The engine's own words about a statement, with no stack trace. */
export class SqlError extends Error {
  site?: Site;
}

export function rowCount(data: { files: DataFile[] }): number {
  return data.files.reduce((sum, file) => sum + file.rows, 0);
}
