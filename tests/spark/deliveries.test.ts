import { afterAll, beforeAll, expect, test } from "vitest";
import { CASES, outcomesSql, playStep, RUNS, sourcesOf } from "../deliveries/cases";
import { rankSuite } from "../deliveries/rank-suite";
import { shopWith } from "../deliveries/shop";
import { Lakehouse } from "../support/lakehouse";
import { describeOnSpark, openTestSpark, SPARK_URL } from "./support/spark";

/** One case for each way in which an engine ranks or rewrites rows. The plan is the same on both. */
const CHOSEN = ["months", "timed", "renamed", "returned", "appended", "snapshots", "column"];

describeOnSpark("deliveries on Spark", () => {
  let engine;
  beforeAll(async () => {
    engine = await openTestSpark();
  });
  afterAll(() => engine.close());

  rankSuite(() => engine);

  test("a folder's history gives the tables and the warnings that it gives on DuckDB", async () => {
    const cases = Object.fromEntries(CHOSEN.map((source) => [source, CASES[source]]));
    const house = new Lakehouse({}, shopWith(...sourcesOf(cases)));
    const warnings: string[] = [];
    for (let step = 0; step < RUNS; step++) {
      playStep(cases, step, house.project, house.landing);
      warnings.push(...(await house.run({ engine: "spark", sparkUrl: SPARK_URL })).warnings);
    }
    const outcomes = await house.query(outcomesSql(cases));
    for (const [source, each] of Object.entries(cases)) {
      expect(
        outcomes.flatMap((row) => (row.source === source ? row.line : [])),
        source,
      ).toEqual(each.silver ?? each.bronze);
    }
    expect(warnings).toEqual(
      [...CASES.months.warnings, ...CASES.snapshots.warnings].map((each) => expect.stringMatching(each)),
    );
  });
});
