import { expect, test } from "vitest";
import type { RunResult } from "../../src/run/result";
import { shopWith, silver, source } from "../library/shop";
import { Lakehouse } from "../support/lakehouse";
import { describeOnSpark, SPARK_URL } from "./support/spark";

const SPARK = { engine: "spark", sparkUrl: SPARK_URL } as const;

const findings = ({ checks }: RunResult) =>
  checks
    .filter(({ rowsFailed }) => rowsFailed > 0)
    .map(({ rule, rowsFailed, sample }) => `${rule} ${rowsFailed} ${sample[0]?.problem ?? ""}`.trim())
    .sort();

describeOnSpark("on Spark", () => {
  test("the guards warn of lost values, look at an increment alone, and stop a file that loses every row", async () => {
    const project = shopWith(
      source("sales", "id: text, amount: decimal"),
      silver("known", "", "SELECT 'a' AS id UNION ALL SELECT 'b'"),
      silver(
        "sales",
        `accountsFor: "sales", drop: { has_id: "id IS NOT NULL" },
        references: { id: { to: "known", nullable: true, warn: true } }`,
        `SELECT id, \${parse.decimal("amount")} AS amount, source_file, source_row FROM \${ref("shop_bronze", "sales")}
        WHERE \${changes.mergeBy(ctx, "id", [ref("shop_bronze", "sales")])}`,
        "incremental",
      ),
    );
    const house = new Lakehouse({ "sales_1.csv": "id,amount\na,n/d\nb,1.2345\n" }, project);
    expect(findings(await house.run(SPARK))).toEqual([
      'no_rounded_values 1 amount "1.2345" is rounded to 2 places',
      'no_unreadable_values 1 amount "n/d" is read as NULL, being no decimal',
    ]);
    expect(findings(await house.deliver({ "sales_2.csv": "id,amount\nc,soon\n" }).run(SPARK))).toEqual([
      'no_unreadable_values 1 amount "soon" is read as NULL, being no decimal',
      "references_are_known 1 id c is not in shop_silver.known",
    ]);
    const failed = await house.deliver({ "sales_3.csv": "id,amount\n,1\n" }).attempt(SPARK);
    expect(failed.error?.message).toContain("few_rows_quarantined");
  });
});
