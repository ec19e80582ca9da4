import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { zip } from "../intake/archives";
import { succeed } from "../support/cli";
import { temporaryFolder } from "../support/files";
import { queryLake } from "../support/lakehouse";
import { describeWithReference, expectReferenceTables, REFERENCE } from "../support/reference";

describeWithReference("Olist's real files, in one zip as the download comes", () => {
  const lake = join(temporaryFolder(), "lake");

  beforeAll(async () => {
    const data = join(REFERENCE, "data", "olist");
    const archive = zip(readdirSync(data).map((name) => [name, readFileSync(join(data, name))]));
    await succeed("run", "--landing", temporaryFolder({ "archive.zip": archive }), "--lake", lake);
  });

  test("give the expected tables", () => expectReferenceTables(lake, "olist"));

  test("give the known totals, keep the orders with no items, and lose only two points abroad", async () => {
    const [figures] = await queryLake(
      lake,
      `SELECT COUNT(*) AS sales, SUM(price) AS price, SUM(freight_value) AS freight, SUM(payment_value) AS paid,
        (SELECT COUNT(*) FROM olist_silver.orders WHERE total_order_value = 0) AS no_items,
        (SELECT string_agg(rule) FROM control.quarantine) AS quarantined
      FROM olist_gold.fct_sales`,
    );
    expect(figures).toEqual({
      sales: "8365",
      price: "1093264.35",
      freight: "172288.39",
      paid: "1266010.86",
      no_items: "775",
      quarantined: "is_in_brazil,is_in_brazil",
    });
  });
});
