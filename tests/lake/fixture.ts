// What scripts/make-lake-fixture.ts stores, and fixture.test.ts checks.
import { createHash } from "node:crypto";
import { name as quoted } from "../../src/sql/quote";
import { readLake } from "../../src/inspect/reader";

export interface Fixture {
  /** By run, then by table or view. */
  digests: Record<number, Record<string, string>>;
  /** The lake and its landing files, in base64, by their paths in the project. */
  files: Record<string, string>;
}

/** The row count, and a hash of the columns and rows, of every table and view as of a run. */
export function digestsOf(lake: string, asOf: number): Promise<Record<string, string>> {
  return readLake({ lake, asOf }, async ({ catalog, duckDb }) => {
    const digests: Record<string, string> = {};
    for (const name of catalog.names()) {
      await catalog.bind(name);
      const sql = `SELECT * FROM ${quoted(name)}`;
      const rows = (await duckDb.query(sql)).map((row) => JSON.stringify(row)).sort();
      const hash = createHash("sha256").update(JSON.stringify([await duckDb.columns(sql), rows]));
      digests[name] = `${rows.length} rows, ${hash.digest("hex").slice(0, 16)}`;
    }
    return digests;
  });
}
