import { afterAll, beforeAll } from "vitest";
import { moneySuite } from "../includes/money-suite";
import { parseSuite } from "../includes/parse-suite";
import { valuesSuite } from "../includes/values-suite";
import { formatsSuite } from "../intake/formats-suite";
import { notationSuite } from "../intake/notation-suite";
import { describeOnSpark, openTestSpark } from "./support/spark";

describeOnSpark("values on Spark", () => {
  let engine;
  beforeAll(async () => {
    engine = await openTestSpark();
  });
  afterAll(() => engine.close());

  for (const suite of [parseSuite, moneySuite, valuesSuite, notationSuite, formatsSuite])
    suite("spark", () => engine);
});
