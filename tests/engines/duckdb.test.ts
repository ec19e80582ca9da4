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
