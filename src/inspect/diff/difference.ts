// What `dataform diff --format json` prints. Values and totals are text, so that no digit is lost.
import type { Row } from "../../engines/engine";

export interface TableDifference {
  name: string;
  kind: "table" | "view";
  change: "added" | "dropped" | "changed";
  /** The columns that identify a row, if it has any on both sides. */
  key: string[] | null;
  columns: {
    added: { name: string; type: string }[];
    dropped: { name: string; type: string }[];
    retyped: { name: string; from: string; to: string }[];
  };
  /**
   * Rows are compared in the columns that both sides have. With no key, a changed row is removed and added. `moved`
   * counts those of them that differ only in their file, their line or when they were loaded, which are never samples.
   */
  rows: { before: number; after: number; added: number; removed: number; changed: number; moved: number };
  totals: { column: string; before: string | null; after: string | null; change: string }[];
  samples: { added: Row[]; removed: Row[]; changed: { before: Row; after: Row }[] };
}

export interface Difference {
  /** Run numbers. `from` is null when there is no lake yet, and `to` for the next run. */
  from: number | null;
  to: number | null;
  tables: TableDifference[];
  /** Views that could not be read on one side. */
  unread: { name: string; cause: string }[];
}
