import { afterAll, beforeAll } from "vitest";
import { DuckDb } from "../../src/engines/duckdb/duckdb";
import { formatsSuite } from "./formats-suite";
import { notationSuite } from "./notation-suite";

let engine;
beforeAll(async () => {
  engine = await DuckDb.open();
});
afterAll(() => engine.close());

notationSuite("duckdb", () => engine);
formatsSuite("duckdb", () => engine);
