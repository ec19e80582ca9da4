import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { addSources } from "../../src/scaffold/add";
import { stemOf } from "../../src/scaffold/sources/stems";
import { start } from "../support/cli";
import { temporaryFolder } from "../support/files";
import { inferred, times, type Inferred } from "./support";

const workbook = (sheets: Record<string, (string | number)[][]>): Promise<Buffer> =>
  writeWorkbook(Object.entries(sheets).map(([sheet, data]) => ({ sheet, data }))).toBuffer();

const ORDERS = "order_id,customer_id,total,placed\n";
let shop: Inferred;

beforeAll(async () => {
  shop = await inferred({
    "orders_2024.csv": `${ORDERS}1,C1,2.50,2024-01-05\n2,,4.00,2024-02-05\n2,,4.00,2024-02-05\n`,
    "orders_2024 (1).csv": `${ORDERS}1,C1,2.50,2024-01-05\n2,,4.00,2024-02-05\n2,,4.00,2024-02-05\n`,
    "Orders 2025.xlsx": await workbook({
      Sheet1: [
        ["Order ID", "Customer ID", "Total", "Placed", "Note"],
        [3, "C2", 1.5, "2025-01-05", "rush"],
      ],
    }),
    "orders.pdf": "%PDF-1.7",
    "order_lines.csv": "order_id,line,product_id\n1,1,7\n1,2,8\n3,1,9\n",
    "master.xlsx": await workbook({
      Customers: [
        ["id", "name"],
        ["C1", "Ana"],
        ["C2", "Bo"],
      ],
      Products: [
        ["product_id", "label", "stock"],
        [7, "Tea", 1],
        [8, "Jam", 2],
      ],
    }),
    "budget.xlsx": await workbook({
      Jan: [
        ["item", "plan"],
        ["a", 1],
      ],
      Feb: [
        ["item", "plan"],
        ["a", 2],
      ],
    }),
    "visits_north.csv": "shop,day,people\nA,2025-01-01,5\nA,2025-01-01,5\n",
    "visits_south.csv": "shop,day,people\nB,2025-01-01,7\n",
    "refunds/2025.csv":
      "refund_id,reason\n1,late\n1,broken\n" +
      Array.from({ length: 20 }, (_, index) => `${index + 2},late\n`).join(""),
    "calls/2025.csv": "who,minutes\nAna,3\n",
    "clicks.csv/year=2024/part-00000-a.csv": "page,n\nhome,1\n",
    "clicks.csv/year=2025/part-00000-b.csv": "page,n\nhome,2\n",
    "clicks.csv/_SUCCESS": "",
    "customer_products.csv": "customer_id,product_id\nC1,7\nC1,8\n",
    "README.md": "# Exports, a, b\n",
    "raw.csv": "1,Ana,2025-01-01\n2,Bo,2025-01-02\n",
    "nothing.csv": "",
  });
  await shop.house.run();
});

const source = (name: string) => shop.findings.sources.find((each) => each.name === name)!;
const count = (table: string) => shop.house.value(`SELECT COUNT(*) FROM shop_silver.${table}`);

describe("init --from", () => {
  test("files and sheets become sources, and the summary's rows are silver's", async () => {
    const expected = {
      budget: 2,
      calls: 1,
      clicks: 2,
      customer_products: 2,
      customers: 2,
      order_lines: 3,
      orders: 3,
      products: 2,
      refunds: 22,
      visits: 3,
    };
    const found = shop.findings.sources.map(({ name, rows, repeats }) => [name, rows - repeats]);
    expect(Object.fromEntries(found)).toEqual(expected);
    for (const [table, rows] of Object.entries(expected))
      expect(await count(table), table).toBe(String(rows));
    expect(await shop.house.lines("SELECT SUM(total), MAX(note) FROM shop_silver.orders")).toEqual([
      "8.00|rush",
    ]);
  });

  test("a folder of parts is one file, with its partitions as columns", async () => {
    expect(await shop.house.lines("SELECT year, n FROM shop_silver.clicks ORDER BY 1")).toEqual([
      "2024|1",
      "2025|2",
    ]);
  });

  test("a file that is no table is left out, with the reason", () => {
    expect(shop.findings.leftOut).toEqual([
      "README.md is a document or code, not a table.",
      "nothing.csv is empty.",
      "orders.pdf is a PDF document, which cannot be read.",
      expect.stringMatching(/^raw.csv has no header/),
    ]);
  });

  test("keys and references that hold are found, and those that nearly do are mentioned", () => {
    expect(
      ["orders", "order_lines", "customers", "visits", "refunds"].map((name) => String(source(name).key)),
    ).toEqual(["order_id", "order_id,line", "id", "", ""]);
    expect(source("orders").references).toEqual([
      { column: "customer_id", table: "customers", key: "id", nullable: true },
    ]);
    expect(source("customer_products").key).toEqual(["customer_id", "product_id"]);
    expect(source("order_lines").references.map(({ table }) => table)).toEqual(["orders"]);
    expect(shop.summary).toContain(
      'product_id is not checked against products, which lacks 1 of its 3 values, such as "9"',
    );
    expect(shop.summary).toContain('refund_id repeats with other values in 1 of the rows, such as "1"');
  });

  test("the project has none of the sample domains, knows its files, and draws its dashboard", async () => {
    const { project } = shop.house;
    expect(readdirSync(join(project, "definitions")).sort()).toEqual(["control.js", "shop"]);
    expect(readdirSync(join(project, "includes")).join()).not.toMatch(/beverage|olist|orders|retail/);
    expect((await shop.house.run({ landing: undefined, lake: join(project, "lake") })).status).toBe(
      "published",
    );
    expect((await start(["report", "--out", "r.html"], { cwd: project }).finished).status).toBe(0);
    const report = /id="report">(.*?)<\/script>/s.exec(readFileSync(join(project, "r.html"), "utf8"))![1]!;
    expect(JSON.parse(report).dashboards[0].figures).toContainEqual(
      expect.objectContaining({ title: "Orders: total", value: "8.00" }),
    );
  });

  test("a later file is read with no edit, and one that breaks a key or a reference stops the run", async () => {
    await shop.house.deliver({ "orders_2026.csv": `${ORDERS}4,C1,1.00,2026-01-01\n` }).run();
    expect(await count("orders")).toBe("4");
    const { checks, status } = await shop.house
      .deliver({ "orders_2027.csv": `${ORDERS}4,C9,9.00,2026-01-01\n` })
      .attempt();
    shop.house.deliver({ "orders_2027.csv": null });
    expect(status).toBe("failed");
    const broken = checks.filter(({ rowsFailed }) => rowsFailed > 0).map(({ rule }) => rule);
    expect(broken.sort().join()).toMatch(/references.*unique|unique.*references/i);
  });

  test("a large table drops its repeated rows too", async () => {
    const { house } = await inferred({
      "items.csv": `id,n\n${times(250_000, (id) => `${id},1\n`).join("")}7,1\n`,
    });
    await house.run();
    expect(await house.value("SELECT SUM(n) FROM shop_silver.items")).toBe("250000");
  });

  test.each([
    ["Order Lines 2025-03 (1)", "order_lines", "order lines*"],
    ["20250301T0930_OrderLines_v2", "order_lines", "*orderlines*"],
    ["sales_jan2024_export", "sales_export", "sales*export*"],
    ["b2b_sales_Q1", "b2b_sales", "b2b_sales*"],
    ["sold_out", "sold_out", "sold_out*"],
    ["part-00001", "", "*"],
  ])("the stem of %s", (base, name, glob) => expect(stemOf(base)).toEqual({ name, glob }));
});

describe("add", () => {
  const add = (...paths: string[]) =>
    addSources(
      paths.map((path) => join(shop.house.landing, path)),
      { project: shop.house.project, lake: shop.house.lake },
    );

  test("a new file gets a source that refers to the old ones, even if an old pattern matches its name", async () => {
    const before = shop.contract("orders");
    shop.house.deliver({ "orders_notes.csv": "note_id,order_id,words\n1,3,Call first\n" });
    const { written, findings } = await add("orders_notes.csv", "orders_2024.csv");
    expect(written.map((path) => path.replace("definitions/shop/", ""))).toEqual([
      "bronze/orders_notes.yaml",
      "bronze/orders_notes.sqlx",
      "silver/orders_notes.sqlx",
    ]);
    expect(findings.leftOut).toEqual(["orders_2024.csv is already read by shop.orders."]);
    expect(findings.sources[0]!.references).toMatchObject([{ column: "order_id", table: "orders" }]);
    await shop.house.run();
    expect(await count("orders_notes")).toBe("1");
    expect(shop.contract("orders")).toBe(before);
  });

  test("nothing new is an error that says why", async () => {
    await expect(add("orders_notes.csv")).rejects.toThrow(
      /no new table[^]*already read by shop.orders_notes/,
    );
  });

  test("an empty project takes its first files, and the printed step builds them", async () => {
    const cwd = temporaryFolder({ "in/people.csv": "id,name\n1,Ana\n" });
    const type = async (...args: string[]) => (await start(args, { cwd }).finished).stdout;
    await type("init", "hr", "--empty");
    const next = (await type("add", "in", "--project", "hr")).trim().split("\n").at(-1)!;
    expect(await type(...next.slice(next.indexOf(" run ") + 1).split(" "))).toMatch(/hr_silver.people +1/);
  });
});
