import { afterAll, beforeAll } from "vitest";
import { DuckDb } from "../../src/engines/duckdb/duckdb";
import { moneySuite } from "./money-suite";
import { parseSuite } from "./parse-suite";
import { valuesSuite } from "./values-suite";

let engine;
beforeAll(async () => {
  engine = await DuckDb.open();
});
afterAll(() => engine.close());

for (const suite of [parseSuite, moneySuite, valuesSuite]) suite("duckdb", () => engine);
