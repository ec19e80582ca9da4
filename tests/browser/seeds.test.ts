import { join } from "node:path";
import { expect, test } from "vitest";
import { HOME } from "../../src/home";
import { Lakehouse } from "../support/lakehouse";
import { cardOf, describeReport, openEverything, rowsOf } from "./chromium";

const DOMAINS = ["beverage", "olist", "orders", "retail"];
const SOLD = "olist_gold.fct_sales WHERE order_status IN ('delivered', 'invoiced', 'shipped', 'approved')";
const LINES = "orders_gold.vw_pedidos_analytics";
const VENDAS = "retail_silver.vendas";

/** Each chart's last column, asked of the lake in another way than the dashboard asks. */
const CHARTS = {
  beverage: {
    "Which three trade groups sell most in each region?": "SELECT ttlvolume FROM beverage_gold.top3",
    "How much did each brand sell each month?":
      "SELECT SUM(qtvolume) FROM beverage_silver.sales GROUP BY dsbrand, date_trunc('month', dtregister)",
    "Which brand sells least in each region?": "SELECT minvolume FROM beverage_gold.lowest_volume",
    "Volume over time": "SELECT SUM(qtvolume) FROM beverage_gold.sales_fact GROUP BY dtregister",
  },
  olist: {
    "Sales by month": `SELECT SUM(price) FROM ${SOLD} AND year(time_id) > 1900 GROUP BY date_trunc('month', time_id)`,
    "Sales by state": `SELECT SUM(price) FROM (FROM ${SOLD}) LEFT JOIN olist_silver.customers USING (customer_id) GROUP BY customer_state`,
    "Top products": `SELECT COUNT(*) FROM ${SOLD} GROUP BY product_id ORDER BY 1 DESC LIMIT 15`,
    "Top categories": "SELECT total_quantity FROM olist_gold.top_categorias",
    "People by RFV segment": "SELECT COUNT(*) FROM olist_gold.rfv GROUP BY segment",
  },
  orders: {
    "Revenue by month": `SELECT SUM(receita_liquida_item) FROM ${LINES} GROUP BY ano_mes`,
    "Revenue by region": `SELECT SUM(receita_liquida_item) FROM ${LINES} GROUP BY nome_regiao`,
    "Revenue by channel": `SELECT SUM(receita_liquida_item) FROM ${LINES} GROUP BY nome_canal`,
    "Revenue by category": `SELECT SUM(receita_liquida_item) FROM ${LINES} GROUP BY categoria`,
    "Cancellation and delay rates": "SELECT taxa_atraso_pct FROM orders_gold.metricas_operacionais",
  },
  retail: {
    "Sales by product": "SELECT SUM(valor_total) FROM retail_gold.fato_vendas GROUP BY id_produto",
    "Sales by customer": "SELECT SUM(valor_total) FROM retail_gold.fato_vendas GROUP BY id_cliente",
    "Sales by weekday": `SELECT SUM(valor_total) FROM ${VENDAS} GROUP BY dayofweek(data)`,
  },
};

const house = new Lakehouse();
const digits = (text: string) => text.replace(/[^\d.-]/g, "");

describeReport(
  "the report of the sample files",
  async () => (await house.run({ landing: join(HOME, "seeds") })).lake,
  (visit) => {
    test.each(DOMAINS)(
      "%s: the charts draw the lake's values to scale, and their tables have them",
      async (domain) => {
        await visit.go(`dashboard/${domain}`);
        for (const [title, sql] of Object.entries(CHARTS[domain])) {
          const expected = (await house.lines(sql)).filter((value) => value !== "null").sort();
          expect(expected.length, title).toBeGreaterThan(1);
          const card = cardOf(visit.page, title);

          const bars = await card
            .locator("rect[aria-label]")
            .evaluateAll((rects) =>
              rects.map((rect) => [
                rect.ariaLabel,
                Number(rect.getAttribute("width")) * Number(rect.getAttribute("height")),
              ]),
            );
          const drawn = bars
            .map(([label, area]) => ({ value: digits(label.split(": ").at(-1)), area }))
            .filter(({ value }) => value);
          if (drawn.length > 0) {
            expect(drawn.map(({ value }) => value).sort(), title).toEqual(expected);
            const scale =
              Math.max(...drawn.map(({ area }) => area)) /
              Math.max(...expected.map((value) => Math.abs(value)));
            for (const { value, area } of drawn) expect(area, title).toBeCloseTo(Math.abs(value) * scale, 2);
          } else expect(await card.locator('[aria-label="line"] path').count(), title).toBeGreaterThan(0);

          await card.getByRole("button", { name: "Table" }).click();
          expect(
            (await rowsOf(card))
              .map((row) => digits(row.at(-1)!))
              .filter(Boolean)
              .sort(),
            title,
          ).toEqual(expected);
        }
      },
    );

    test("the headline is the lake's total, and holidays are marked on volume over time", async () => {
      await visit.go("dashboard/beverage");
      const total = await house.value("SELECT SUM(qtvolume) FROM beverage_silver.sales");
      expect(digits(await visit.page.locator(".figures .value").first().innerText())).toBe(total);
      const holidays = await house.value(`SELECT COUNT(*) FROM beverage_silver.holidays,
        (SELECT MIN(dtregister) AS first, MAX(dtregister) AS last FROM beverage_silver.sales)
        WHERE holiday_date BETWEEN first AND last`);
      expect(Number(holidays)).toBeGreaterThan(0);
      expect(await cardOf(visit.page, "Volume over time").locator("[stroke-dasharray] line").count()).toBe(
        Number(holidays),
      );
    });

    test("a filtered chart and its figures are the lake's, for measures that do not add up too", async () => {
      const { page } = visit;
      const figure = (title: string) =>
        page
          .locator(".figures > div", { has: page.getByText(title, { exact: true }) })
          .locator(".value")
          .innerText();
      await visit.go("dashboard/orders");
      const card = cardOf(page, "Revenue by channel");
      const whole = await figure("Net revenue");
      const pairs = await house.lines(
        `SELECT year(data_pedido), nome_regiao FROM ${LINES} WHERE data_pedido IS NOT NULL GROUP BY ALL ORDER BY COUNT(*) DESC, 1, 2 LIMIT 3`,
      );
      expect(pairs).toHaveLength(3);
      for (const [year, region] of pairs.map((pair) => pair.split("|"))) {
        await page.getByRole("combobox", { name: "Year" }).selectOption(year);
        await page.getByRole("combobox", { name: "Region" }).selectOption(region);
        const chosen = `FROM orders_gold.fato_pedidos JOIN orders_gold.dim_canal USING (sk_canal)
          JOIN orders_gold.dim_regiao USING (sk_regiao) JOIN orders_gold.dim_data USING (sk_data)
          WHERE flag_cancelado = 0 AND year(data) = ${year} AND nome_regiao = '${region}'`;
        const expected = await house.lines(
          `SELECT nome_canal, COUNT(DISTINCT order_id), SUM(receita_liquida_item) AS net ${chosen} GROUP BY 1 ORDER BY net DESC, 1`,
        );
        const bars = () =>
          card.locator("rect[aria-label]").evaluateAll((all) => all.map((each) => each.ariaLabel));
        await expect
          .poll(async () => (await bars()).map((label) => label.replace(/R\$|,/g, "")).sort())
          .toEqual(expected.map((line) => line.replace(/\|\d+\|/, ": ")).sort());
        await card.getByRole("button", { name: "Table" }).click();
        expect((await rowsOf(card)).map((row) => row.join("|").replaceAll(",", ""))).toEqual(expected);
        await card.getByRole("button", { name: "Table" }).click();
        expect(digits(await figure("Net revenue"))).toBe(
          await house.value(`SELECT SUM(receita_liquida_item) ${chosen}`),
        );
      }

      const last = await figure("Net revenue");
      await page.reload();
      expect(await figure("Net revenue")).toBe(last);
      await page.getByRole("button", { name: "Clear" }).click();
      expect(await figure("Net revenue")).toBe(whole);

      await visit.go("dashboard/olist/State=SP");
      const [average, buyers] = (
        await house.lines(`SELECT CAST(SUM(price) / COUNT(DISTINCT order_id) AS DECIMAL(18, 2)), COUNT(DISTINCT customer_unique_id)
          FROM (FROM ${SOLD}) JOIN olist_silver.customers USING (customer_id) WHERE customer_state = 'SP'`)
      )[0].split("|");
      expect([digits(await figure("Average order")), await figure("Buyers")]).toEqual([average, buyers]);
      expect(await cardOf(page, "People by RFV segment").innerText()).toContain("Not filtered by State");
      expect(await cardOf(page, "Top products").innerText()).not.toContain("Not filtered");
    });

    test("a click on a column shows its header and what it feeds", async () => {
      const { page } = visit;
      await visit.go("catalogue/beverage/beverage_silver.sales");
      await page.getByRole("complementary").getByRole("link", { name: "qtvolume", exact: true }).click();
      const [from, feeds] = [cardOf(page, "Made from"), cardOf(page, "Feeds")];
      expect(await from.innerText()).toContain('"$ Volume" in beverage/sample_beverage_sales.csv');
      expect(
        await page.locator('.lineage [data-name="beverage_gold.sales_time"]').getAttribute("class"),
      ).toBe("faded");
      await feeds.getByRole("link", { name: "beverage_gold.top3.ttlvolume" }).click();
      await page.getByRole("heading", { name: "ttlvolume" }).waitFor();
      await from.getByText(/^Indirectly/).click();
      await from.getByRole("link", { name: "TRADE_GROUP_DESC", exact: true }).click();
      await feeds.getByRole("link", { name: "beverage_gold.top3.tpgroup" }).waitFor();
    });

    test("every source's rows add up", async () => {
      await visit.go("quality");
      const rows = await rowsOf(cardOf(visit.page, "Where each source's rows went"));
      expect(rows.map((row) => `${row[0]}|${digits(row[2])}|${row.at(-1)}`)).toEqual(
        await house.lines(
          "SELECT source, SUM(rows_read), 'Adds up' FROM control.ingestion_log GROUP BY 1 ORDER BY 1",
        ),
      );
    });

    test("clicks lead from an answer back to its landing file", async () => {
      const { page } = visit;
      await visit.go("quality");
      await page.getByRole("link", { name: "Catalogue" }).click();
      await cardOf(page, "Lineage").getByRole("link", { name: "beverage_gold.top3" }).click();
      const details = page.getByRole("complementary");
      const text = await details.innerText();
      const rows = await house.value("SELECT COUNT(*) FROM beverage_gold.top3");
      for (const part of [
        `${rows} rows`,
        "Which three trade groups",
        "ttlvolume",
        "decimal(",
        "RANK() OVER",
      ]) {
        expect(text).toContain(part);
      }
      const classOf = (name: string) => page.locator(`.lineage [data-name="${name}"]`).getAttribute("class");
      expect([await classOf("beverage_bronze.sales"), await classOf("beverage_gold.sales_time")]).toEqual([
        "traced",
        "faded",
      ]);

      for (const name of ["gold", "silver", "bronze", "landing"].map((layer) => `beverage_${layer}.sales`)) {
        await details.getByRole("link", { name, exact: true }).click();
        await details.getByRole("heading", { name, exact: true }).waitFor();
        if (name.includes("silver"))
          expect(await details.innerText()).toMatch(/has_volume\s+quarantines\s+\d+ of/);
      }
      await page.reload();
      expect(await details.innerText()).toContain("sample_beverage_sales.csv");
    });

    test("the keyboard opens a table, closes it, and goes on from there", async () => {
      const { page } = visit;
      await visit.go("catalogue/retail");
      const nodes = page.locator(".lineage a");
      await nodes.first().focus();
      await page.keyboard.press("Tab");
      await page.keyboard.press("Enter");
      const second = await nodes.nth(1).getAttribute("data-name");
      await page.locator("aside:focus").getByRole("heading", { name: second }).waitFor();
      await page.keyboard.press("Escape");
      expect(await page.locator(".lineage a:focus").getAttribute("data-name")).toBe(second);
      expect(await page.locator("aside").count()).toBe(0);
    });

    test("the ER diagram has a line for each foreign key", async () => {
      await visit.go("catalogue/retail");
      expect(await cardOf(visit.page, "Relationships").locator(".edge title").allTextContents()).toEqual(
        ["cliente", "produto", "data"].map(
          (to) => `retail_gold.fato_vendas.id_${to} points at retail_gold.dim_${to}.id_${to}`,
        ),
      );
    });

    test.each([1360, 360])(
      "at %i pixels no page is wider than the window, and no boxes overlap",
      async (width) => {
        const { page } = visit;
        await page.setViewportSize({ width, height: 800 });
        for (const address of [
          "quality",
          ...DOMAINS.flatMap((each) => [`dashboard/${each}`, `catalogue/${each}`]),
        ]) {
          await visit.go(address);
          const overflow = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
          expect(await overflow(), address).toBe(0);
          const heights = await page
            .locator(".figures .value")
            .evaluateAll((all) => all.map((each) => each.clientHeight));
          expect(new Set(heights).size, `${address}: a figure wraps`).toBeLessThan(2);
          await openEverything(page);
          expect(await overflow(), address).toBe(0);
          const boxes = await page
            .locator(".diagram rect")
            .evaluateAll((all) => all.map((each) => each.getBoundingClientRect().toJSON()));
          const overlaps = boxes.filter((a) =>
            boxes.some(
              (b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom,
            ),
          );
          expect(overlaps, address).toEqual([]);
        }
        expect(await page.locator("footer pre").innerText()).toMatch(
          /@observablehq\/plot[^]*Permission to use/,
        );
      },
    );
  },
);
