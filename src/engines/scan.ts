/** A file that intake has found regular enough for an engine to read by itself, with nothing left to guess. */
export type Scan = DelimitedScan | NdjsonScan | ParquetScan;

/** Each line after `skipLines` is one record with every field. `source_row` is its line number, from 1. */
export interface DelimitedScan {
  format: "delimited";
  path: string;
  /** The file may open with a byte-order mark. */
  encoding: "utf-8" | "utf-16le";
  delimiter: string;
  newline: "\n" | "\r\n";
  /** Whether double quotes enclose fields, doubled inside them. If not, a quote is an ordinary character. */
  quoted: boolean;
  skipLines: number;
  /** A name for each field, in the file's order. A field that is empty or `\N` is NULL. */
  columns: string[];
}

/** Each line is one JSON object, in UTF-8. `source_row` is its line number, from 1. */
export interface NdjsonScan {
  format: "ndjson";
  path: string;
  /** The keys that lead to each column. An array or object is read as JSON text; an absent key is NULL. */
  columns: { name: string; keys: string[] }[];
}

/** `source_row` is the row's position, from 1. */
export interface ParquetScan {
  format: "parquet";
  path: string;
  /**
   * The column, then any struct fields, that lead to each value. All are read as text: an `instant` as
   * `YYYY-MM-DD HH:MM:SS[.f]` in UTC, a `nested` value as JSON, `binary` as UTF-8, and `bytes` in lower-case hex.
   */
  columns: {
    name: string;
    keys: string[];
    kind?: "plain" | "instant" | "nested" | "binary" | "bytes";
    /** A region or `-03:00`. An instant is then read as the time there, followed by its offset. */
    zone?: string;
  }[];
}
