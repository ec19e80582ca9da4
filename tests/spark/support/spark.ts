import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe } from "vitest";
import { DuckDb } from "../../../src/engines/duckdb/duckdb";
import { openSpark, type SparkOptions } from "../../../src/engines/spark/spark";

/** The shared server. Its token is in the environment already. */
export const SPARK_URL = process.env.DECANT_TEST_SPARK_URL ?? "";

/** What makes `dataform run` use the shared server. */
export const ON_SPARK = ["--engine", "spark", "--spark-url", SPARK_URL];

/** Skipped where Spark is not installed. In CI that has failed the set-up already. */
export const describeOnSpark = describe.skipIf(!SPARK_URL);

/** An engine on the shared server. Closing it removes all that was made for it. */
export async function openTestSpark(options: Partial<SparkOptions> = {}) {
  const scratch = mkdtempSync(join(tmpdir(), "decant-spark-"));
  const local = await DuckDb.open();
  const tidy = async () => {
    await local.close();
    rmSync(scratch, { recursive: true, force: true });
  };
  const engine = await openSpark({ url: SPARK_URL, local, scratch, ...options }).catch(async (error) => {
    await tidy();
    throw error;
  });
  const close = engine.close.bind(engine);
  engine.close = () => close().finally(tidy);
  return engine;
}
