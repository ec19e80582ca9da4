import { describe, expect, it } from "vitest";
import { beverageFiles, salesFile } from "../support/beverage";
import { dataform } from "../support/cli";
import { projectWith, writeFiles } from "../support/files";
import { contentsOf, Lakehouse } from "../support/lakehouse";

const silver = (where = "") => `config {
  type: "table",
  ...model("shop_silver.items", {
    accountsFor: "shop_bronze.items",
    drop: { has_price: "price IS NOT NULL" },
    warn: { is_cheap: "price < 100", has_note: "_note <> ''" },
    fail: { is_positive: "price > 0" }
  })
}
SELECT id, \${parse.decimal("price")} AS price, note AS _note, source_file, source_row
FROM \${ref("shop_bronze", "items")} ${where}`;

const SHOP = {
  "definitions/items.yaml": "pattern: items*\ncolumns:\n  id: text\n  price: decimal\n  note: text\n",
  "definitions/items.sqlx":
    'config { type: "incremental", ...model("shop_bronze.items", { contract: "items.yaml", warn: { has_id: "id IS NOT NULL" } }) }\n' +
    'SELECT * FROM ${ref("shop_landing", "items")}',
  "definitions/silver.sqlx": silver(),
};
const GOOD = { "items_1.csv": "id,price,note\na,5,ok\nb,500,\n,free,odd\n" };

const runCli = (house: Lakehouse) =>
  dataform("run", house.project, "--landing", house.landing, "--lake", house.lake);

describe("expectations", () => {
  it("keep a row that is warned of, quarantine one that is dropped, and take NULL for a failure", async () => {
    const house = new Lakehouse(GOOD, projectWith(SHOP));
    await house.run();
    expect(await house.lines("from shop_silver.items order by id")).toEqual([
      "a|5.00|items_1.csv|2",
      "b|500.00|items_1.csv|3",
    ]);
    expect(await house.lines("from control.quarantine")).toEqual([
      '1|shop_silver.items|has_price|items_1.csv|4|{"id":null,"price":"free","note":"odd"}',
    ]);
    expect(
      await house.lines(
        "select rule, action, rows_checked, rows_failed from control.quality_log order by rule",
      ),
    ).toEqual([
      "accounts_for_every_row|fail|2|0",
      "few_rows_quarantined|fail|2|0",
      "has_id|warn|3|1",
      "has_note|warn|2|1",
      "has_price|drop|3|1",
      "is_cheap|warn|2|1",
      "is_positive|fail|2|0",
      "no_rounded_values|warn|2|0",
    ]);
    expect(
      await house.lines("select run_id, source, source_file, rows_read, status from control.ingestion_log"),
    ).toEqual(["1|shop.items|items_1.csv|3|loaded"]);
  });

  it("stop the run on a fail, show the rows with file and line, and publish only the logs", async () => {
    const house = new Lakehouse(GOOD, projectWith(SHOP));
    await house.run();
    const before = await contentsOf(house.lake);

    const { status, stderr, stdout } = await runCli(
      house.deliver({ "items_2.csv": "id,price,note\nc,1,\nd,-2.5,\n" }),
    );
    expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
    expect(stderr).toMatch(/items_2\.csv +3 +d +-2\.50/);
    expect(stderr).toContain("definitions/silver.sqlx: shop_silver.items breaks is_positive");
    expect(await contentsOf(house.lake)).toEqual(before);
    expect(await house.lines("select run_id, status from control.runs order by 1")).toEqual([
      "1|published",
      "2|failed",
    ]);
    expect(
      await house.lines("select rule from control.quality_log where action = 'fail' and rows_failed > 0"),
    ).toEqual(["is_positive"]);

    await house.deliver({ "items_2.csv": "id,price,note\nc,1,\nd,2.5,\n" }).run();
    expect(await house.value("select count(*) from shop_silver.items")).toBe("4");
  });

  it("catch a model that loses a row without saying so", async () => {
    const house = new Lakehouse(
      GOOD,
      projectWith({ ...SHOP, "definitions/silver.sqlx": silver("WHERE id IS DISTINCT FROM 'a'") }),
    );
    const { status, checks } = await house.attempt();
    expect(status).toBe("failed");
    expect(checks.find((check) => check.rule === "accounts_for_every_row")?.sample).toMatchObject([
      { source_file: "items_1.csv", rows_read: "3", rows_kept: "1", rows_quarantined: "1" },
    ]);
  });
});

describe("a run that cannot finish", () => {
  it("names the file and the column that a source lacks, and leaves the tables as they were", async () => {
    const house = new Lakehouse(beverageFiles([{}]), projectWith({}, ["beverage"]));
    await house.run();
    const before = await contentsOf(house.lake);
    const { status, stderr } = await runCli(
      house.deliver({ "beverage_sales_2.csv": salesFile([{}], "volume") }),
    );
    expect(status).toBe(1);
    expect(stderr).toMatch(/beverage_sales_2\.csv.*\$ Volume/);
    expect(await contentsOf(house.lake)).toEqual(before);
    expect(
      await house.lines("select source_file, status from control.ingestion_log where run_id = 2"),
    ).toEqual(["beverage_sales_2.csv|failed"]);
  });

  it("names the SQLX file of an SQL error, with no stack trace", async () => {
    const house = new Lakehouse(
      GOOD,
      projectWith({ ...SHOP, "definitions/silver.sqlx": silver("WHERE colour = 1") }),
    );
    const inModel = await runCli(house);
    expect(inModel.status).toBe(1);
    expect(inModel.stderr).toMatch(
      /definitions\/silver\.sqlx, line \d+: shop_silver\.items failed[^]*"colour"/,
    );
    expect(inModel.stderr).not.toMatch(/^\s+at /m);

    writeFiles(house.project, {
      "definitions/silver.sqlx": silver(),
      "definitions/checks.js": 'require("../assertions/odd.sqlx");',
      "assertions/odd.sqlx":
        'config { type: "assertion" }\nSELECT colour FROM ${ref("shop_silver", "items")}',
    });
    expect((await house.attempt()).error?.message).toContain("assertions/odd.sqlx");
  });
});

describe("an assertion that only warned", () => {
  it("stops the next run once its tag is gone, though no row has changed", async () => {
    const assertion = (tags: string) => ({
      "definitions/none.sqlx": `config { type: "assertion", tags: [${tags}] } SELECT * FROM \${ref("one")}`,
    });
    const project = projectWith({
      "definitions/one.sqlx": `config { type: "table", schema: "demo" } SELECT 1 AS n`,
      ...assertion('"warn"'),
    });
    const house = new Lakehouse({}, project);
    await house.run();
    writeFiles(project, assertion(""));
    expect((await house.attempt()).error?.message).toContain("none failed");
  });
});
