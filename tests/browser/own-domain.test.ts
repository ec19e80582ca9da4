import { expect, test } from "vitest";
import { MARKUP, MARKUP_FILE, SALES, shopProject } from "../report/shop";
import { Lakehouse } from "../support/lakehouse";
import { cardOf, describeReport, openEverything, rowsOf } from "./chromium";

const ODD_CHARTS = `charts:
  - { title: Empty, type: bar, sql: "SELECT 'a', 1 WHERE FALSE" }
  - { title: Nulls, type: column, sql: "SELECT NULL::VARCHAR, NULL::INT" }
  - { title: Not finite, type: line, sql: "VALUES (1, 'nan'::DOUBLE), (2, 'inf'), (3, 0)" }
  - { title: One day, type: line, sql: "SELECT DATE '2025-03-01', 5" }
  - { title: Hours, type: line, sql: "SELECT TIMESTAMP '2025-03-01' + to_hours(range), range FROM range(60)" }
  - { title: Years, type: line, sql: "SELECT DATE '2001-01-01' + range::INT, range FROM range(9000) ORDER BY 1" }
  - { title: Many, type: bar, sql: "SELECT repeat('label ', 9) || range, range - 9 FROM range(99) ORDER BY 2" }
  - title: Stacked
    type: column
    series: s
    sql: SELECT 2020 + range % 3 AS year, 's' || range // 3 AS s, range - 5 AS n FROM range(30) ORDER BY 1
  - { title: Panels, type: line, panel: p, sql: "SELECT range % 2 AS p, range // 2, range FROM range(8)" }
  - { title: Listed, type: table, sql: "SELECT 'a' AS name, 2025 AS year, 1234.50 AS amount" }
`;

const FORMATS = [
  ["1.005", "0.00", "1,01"],
  ["-0.001", "$0.00", "$0,00"],
  ["-1234.5", "$#,##0", "-$1.235"],
  ["9007199254740993.015", "#,##0.00", "9.007.199.254.740.993,02"],
  ["0.12345", "0.0#%", "12,35%"],
  ["2.5e-7::DOUBLE", "0.00000000", "0,00000025"],
  ["1250000", '0.0,," M"', "1,3 M"],
  ["7", "000", "007"],
  ["NULL::INT", "0", "–"],
];

const FORMATTED = `locale: pt-BR
with:
  sold: FROM shop_gold.sales UNION ALL SELECT 9, NULL, 1.25
filters:
  - { title: ${JSON.stringify(MARKUP)}, of: sold, by: item }
figures:
${FORMATS.map(([value, format]) => `  - { title: F, format: '${format}', sql: "SELECT ${value}" }`).join("\n")}
charts:
  - { title: Stack, type: bar, wide: true, series: item, format: "#,##0.00", sql: "SELECT 'all', item, amount FROM sold" }
  - { title: Listed, type: table, format: { share: 0% }, sql: "SELECT item, 1234.50 AS amount, 0.255 AS share FROM sold" }
`;

async function makeLake() {
  const project = shopProject({
    "definitions/odd/dashboard.yaml": ODD_CHARTS,
    "definitions/formatted/dashboard.yaml": FORMATTED,
    "definitions/plain.sqlx": 'config { type: "view" }\nSELECT * FROM ${ref("shop_gold", "items")}',
  });
  const house = new Lakehouse({ [MARKUP_FILE]: SALES }, project);
  await house.run();
  await house.deliver({ "sales_2.csv": `id,item,amount\n${MARKUP.slice(9)},tea,1\n` }).attempt();
  return house.lake;
}

describeReport("the report of a user's own domain, whose last run failed", makeLake, (visit) => {
  test.each([
    ["dashboard/shop", [`Shop ${MARKUP}`, `<!--<script> ${MARKUP}`, `First item\n${MARKUP}`]],
    ["quality", [MARKUP_FILE, `item ${MARKUP}`, `5,jam,1.00,${MARKUP}`, "'<b>x'"]],
    ["catalogue/shop/shop_silver.sales", [`${MARKUP} described`, `${MARKUP} column`, `id <> '${MARKUP}'`]],
    ["catalogue/shop/shop_landing.sales", [MARKUP_FILE]],
  ])("markup in %s is shown as text", async (address, texts) => {
    const { page } = visit;
    await visit.go(address);
    await openEverything(page);
    const shown = await page.locator("body").innerText();
    for (const text of texts) expect(shown).toContain(text);
    expect(await page.locator("img, b:text-is('x')").count()).toBe(0);
    expect(await page.locator("script").count()).toBe(2);
  });

  test("a chart's label, tip and table keep markup as text, and every digit of an amount", async () => {
    await visit.go("dashboard/shop");
    const card = cardOf(visit.page, "By item");
    expect(await card.locator("svg text").allTextContents()).toContain(MARKUP);
    await card.locator("rect[aria-label]").first().hover();
    await expect
      .poll(() => card.locator('[aria-label="tip"]').textContent())
      .toContain("$9,007,199,254,740,993.01");
    await card.getByRole("button").click();
    expect(await rowsOf(card)).toEqual([
      [MARKUP, "9,007,199,254,740,993.01"],
      ["milk", "4.00"],
      ["tea", "-2.50"],
    ]);
    await card.getByRole("button").click();
    expect([await card.locator("svg").isVisible(), await card.locator("table").isVisible()]).toEqual([
      true,
      false,
    ]);
  });

  test("the page would not run a script that got into it", async () => {
    await visit.go("quality");
    await visit.page.evaluate(() => {
      document.body.append(
        Object.assign(document.createElement("script"), { text: "document.title = 'ran'" }),
      );
    });
    expect(await visit.page.title()).toBe("Quality · Decant report");
    await expect.poll(() => visit.faults).toEqual([expect.stringContaining("Content Security Policy")]);
    visit.faults.length = 0;
  });

  test("a dashboard says that the last run failed, and leads to why", async () => {
    await visit.go("dashboard/shop");
    await visit.page.getByRole("link", { name: "See why" }).click();
    expect(await cardOf(visit.page, "Failed runs").innerText()).toContain("shop_silver.sales failed");
  });

  test("charts of no rows, odd values or too many rows are drawn, and say what they leave out", async () => {
    const text = (title: string) => cardOf(visit.page, title).innerText();
    await visit.go("dashboard/odd");
    expect(await text("Empty")).toContain("no rows");
    expect(await text("One day")).toMatch(/Mar\s*2025/);
    expect(await text("Years")).toContain("its first 5,000");
    expect(await text("Many")).toContain("30 of 99 labels");
    expect(await text("Stacked")).toContain("All others");
    expect(await cardOf(visit.page, "Stacked").locator("rect[aria-label]").count()).toBe(30);
    const bottomUp = await cardOf(visit.page, "Stacked")
      .locator('rect[aria-label^="2021"]')
      .evaluateAll((all) =>
        all.sort((a, b) => b.getBBox().y - a.getBBox().y).map((each) => each.ariaLabel.slice(6, 8)),
      );
    expect(bottomUp.slice(2, 9)).toEqual(["s9", "s8", "s7", "s6", "s5", "s4", "s3"]);
    expect(await cardOf(visit.page, "Panels").locator("svg").count()).toBe(2);
    expect(await rowsOf(cardOf(visit.page, "Listed"))).toEqual([["a", "2025", "1,234.50"]]);
  });

  test("a format rounds the exact value, in the dashboard's locale, and a stack's total loses no digit", async () => {
    await visit.go("dashboard/formatted");
    expect(await visit.page.locator(".figures .value").allTextContents()).toEqual(
      FORMATS.map((each) => each[2]),
    );
    expect(await cardOf(visit.page, "Stack").locator("svg text").allTextContents()).toContain(
      "9.007.199.254.740.995,76",
    );
  });

  test("a filter's values stay text, and NULL can be chosen", async () => {
    const { page } = visit;
    await visit.go("dashboard/formatted");
    const filter = page.getByRole("combobox", { name: MARKUP });
    expect(await filter.locator("option").allTextContents()).toEqual([
      "All",
      MARKUP,
      "milk",
      "tea",
      "(none)",
    ]);
    for (const [label, item] of [
      [MARKUP, MARKUP],
      ["(none)", "–"],
    ]) {
      await filter.selectOption({ label });
      await page.reload();
      expect(await rowsOf(cardOf(page, "Listed"))).toEqual([[item, "1.234,50", "26%"]]);
    }
  });

  test("a model outside any domain has a graph, which leads into the domain that it reads", async () => {
    const { page } = visit;
    await visit.go("catalogue");
    await page.getByRole("link", { name: "Other", exact: true }).click();
    await page.locator(".lineage").getByRole("link", { name: "decant.plain" }).waitFor();
    await page.locator(".lineage").getByRole("link", { name: "shop_gold.items" }).click();
    await page.locator("aside").getByRole("link", { name: "decant.plain" }).waitFor();
    expect(await page.locator(".tabs [aria-current]").innerText()).toBe(`Shop ${MARKUP}`);
  });
});
