import { availableParallelism } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { DuckDb } from "../../src/engines/duckdb/duckdb";
import { temporaryFolder } from "../support/files";
import { engineContract } from "./contract";

describe("DuckDB", () => engineContract(() => DuckDb.open()));

test("DuckDB plans with a table's real size", async () => {
  const duckDb = await DuckDb.open();
  await duckDb.bindTable("shop.sales", await duckDb.write("SELECT * FROM range(777)", temporaryFolder()));
  expect(JSON.stringify(await duckDb.native("EXPLAIN FROM shop.sales"))).toContain("~777 rows");
  await duckDb.close();
});

describe.runIf(availableParallelism() > 1)("DuckDB uses one thread", () => {
  // Naming the setting in full would itself widen.
  const isWide = async (duckDb: DuckDb) =>
    Number((await duckDb.native("SELECT current_setting('thr' || 'eads') AS n"))[0].n) > 1;
  const bind = async (duckDb: DuckDb, rows: number) =>
    duckDb.bindTable("shop.sales", await duckDb.write(`SELECT * FROM range(${rows})`, temporaryFolder()));

  test("until a table is large enough to share out, and scans of text are over", async () => {
    const duckDb = await DuckDb.open();
    await bind(duckDb, 1_000);
    expect(await isWide(duckDb)).toBe(false);
    await duckDb.narrowly(async () => {
      await bind(duckDb, 200_000);
      expect(await isWide(duckDb)).toBe(false);
    });
    expect(await isWide(duckDb)).toBe(true);
    await duckDb.close();
  });

  test.each(["read_csv('%')", "'%'"])("until a query reads a file of its own, as %s", async (source) => {
    const duckDb = await DuckDb.open();
    const file = join(temporaryFolder({ "own.csv": "a\n1\n" }), "own.csv");
    await duckDb.query(`SELECT * FROM ${source.replace("%", file)}`);
    expect(await isWide(duckDb)).toBe(true);
    await duckDb.close();
  });
});
