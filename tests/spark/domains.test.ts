import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { HOME } from "../../src/home";
import { readLake } from "../../src/inspect/reader";
import type { RunResult } from "../../src/run/result";
import { contentsOf, Lakehouse } from "../support/lakehouse";
import { describeWithReference, expectReferenceTables, REFERENCE } from "../support/reference";
import { describeOnSpark, SPARK_URL } from "./support/spark";

const SPARK = { engine: "spark", sparkUrl: SPARK_URL } as const;
const DOMAINS = readdirSync(join(HOME, "seeds"));

function landedFrom(folder: string): Lakehouse {
  const house = new Lakehouse();
  cpSync(folder, house.landing, { recursive: true });
  return house;
}

async function deliverBatch(house: Lakehouse, batch: number) {
  for (const domain of DOMAINS) {
    const { default: generate } = await import(`../../scripts/seeds/${domain}.ts`);
    await generate({ out: join(house.landing, domain), seed: 1, batch });
  }
}

const schemasOf = (lake: string) =>
  readLake({ lake }, async ({ catalog, manifest }) => {
    const tables = Object.keys(manifest.tables).map(async (name) => [
      name,
      (await catalog.table(name))?.columns,
    ]);
    return { tables: Object.fromEntries(await Promise.all(tables)), views: manifest.views };
  });

/** Shows a few rows that differ, where a plain comparison would print whole tables. */
async function expectSameLake(actual: Lakehouse, expected: Lakehouse, ignore: string[] = []) {
  expect.soft(await schemasOf(actual.lake)).toEqual(await schemasOf(expected.lake));
  const [ours, theirs] = await Promise.all(
    [actual, expected].map(({ lake }) => contentsOf(lake, /./, ignore)),
  );
  for (const [name, rows] of Object.entries(theirs)) {
    const first = rows.findIndex((row, index) => row !== ours[name][index]);
    const excerpt = (all: string[]) => [all.length, ...(first < 0 ? [] : all.slice(first, first + 2))];
    expect.soft(excerpt(ours[name]), name).toEqual(excerpt(rows));
  }
}

const outcomes = ({ actions }: RunResult) =>
  Object.fromEntries(actions.map((each) => [each.name, each.outcome]));
const findings = ({ checks }: RunResult) =>
  checks.map((check) => `${check.model} ${check.rule}: ${check.rowsFailed} of ${check.rowsChecked}`).sort();

describeOnSpark("on Spark", () => {
  describe("a first run, on the reference files or else the seeds,", () => {
    let onSpark: Lakehouse;
    let result: RunResult;
    beforeAll(async () => {
      onSpark = landedFrom(REFERENCE ? join(REFERENCE, "data") : join(HOME, "seeds"));
      result = await onSpark.run(SPARK);
    });

    describeWithReference("with the reference files", () => {
      test.each(DOMAINS)("gives the expected tables: %s", (domain) =>
        expectReferenceTables(onSpark.lake, domain, ["id_fato"]),
      );
    });

    test("gives the tables and findings that DuckDB gives, and leaves it nothing to do", async () => {
      const onDuckDb = landedFrom(onSpark.landing);
      expect.soft(findings(result)).toEqual(findings(await onDuckDb.run()));
      await expectSameLake(onSpark, onDuckDb);
      expect((await onSpark.run()).status).toBe("unchanged");
    });
  });

  test("each engine takes an increment on top of the other's work, and gives DuckDB's tables", async () => {
    const [mixed, onDuckDb] = [landedFrom(join(HOME, "seeds")), landedFrom(join(HOME, "seeds"))];
    await mixed.run();
    await onDuckDb.run();
    expect((await mixed.run(SPARK)).status).toBe("unchanged");

    for (const [index, options] of [SPARK, {}].entries()) {
      await deliverBatch(onDuckDb, index + 1);
      await deliverBatch(mixed, index + 1);
      const [expected, result] = [await onDuckDb.run(), await mixed.run(options)];
      expect.soft(findings(result)).toEqual(findings(expected));
      expect(outcomes(result)).toEqual(outcomes(expected));
      expect(outcomes(result)).toMatchObject({
        "beverage_silver.sales": "merged",
        "beverage_gold.sales_fact": "merged",
      });
      await expectSameLake(mixed, onDuckDb);
    }

    // Retail numbers a later load's members after the first's, so a rebuild gives them other ids.
    const rebuilt = landedFrom(mixed.landing);
    await rebuilt.run();
    await expectSameLake(mixed, rebuilt, ["id", "id_cliente", "id_produto", "id_data"]);
    const star = `select columns(c -> c not in ('id_cliente', 'id_produto', 'id_data')) from retail_gold.fato_vendas
      join retail_gold.dim_cliente using (id_cliente) join retail_gold.dim_produto using (id_produto)
      join retail_gold.dim_data using (id_data) order by id_fato`;
    expect(await mixed.lines(star)).toEqual(await rebuilt.lines(star));
  });
});
