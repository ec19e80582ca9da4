import { createRequire } from "node:module";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compileProject } from "../../src/compile/project";
import { sanitise } from "../../src/intake/contract";
import type { RunResult } from "../../src/run/result";
import { olistFiles, olistProject } from "../domains/olist-files";
import { CLEAN, ordersFiles, ordersProject } from "../domains/orders-files";
import { dataform } from "../support/cli";
import { projectWith, writeFiles } from "../support/files";
import { Lakehouse } from "../support/lakehouse";
import { shopWith, silver, source } from "./shop";

const SALES = source("sales", 'id: text, "Amount": decimal');
const typed = (amount = 'parse.decimal("amount")', where = "") =>
  `SELECT id, \${${amount}} AS amount, source_file, source_row FROM \${ref("shop_bronze", "sales")} ${where}`;
const shop = (options = "", body = typed(), type = "table") =>
  shopWith(SALES, silver("sales", `accountsFor: "sales", ${options}`, body, type));
const sales = (...amounts: string[]) =>
  ["id,Amount", ...amounts.map((amount, n) => `s${n},${amount}`), ""].join("\n");
const times = (count: number, amount: string) => Array<string>(count).fill(amount);

async function cli(house: Lakehouse, ...flags: string[]) {
  const { project, landing, lake } = house;
  const ran = await dataform("run", project, "--landing", landing, "--lake", lake, "--json", ...flags);
  return { ...ran, result: JSON.parse(ran.stdout) as RunResult };
}

const broken = ({ checks }: RunResult, action: string) =>
  checks
    .filter((check) => check.action === action && check.rowsFailed > 0)
    .map(({ model, rule, rowsFailed }) => `${model} ${rule} ${rowsFailed}`)
    .sort();

describe("a file that loses many rows", () => {
  const retailHeader =
    "nome_cliente,cidade,estado,nome_produto,categoria,fabricante,data,qtd_vendida,valor_total";

  test.each([
    {
      table: "retail_silver.vendas",
      project: () => projectWith({}, ["retail"]),
      files: { "dados_brutos.csv": `${retailHeader}\nAna,Natal,RN,Café,Bebida,Serra,ontem,1,10.00\n` },
    },
    {
      table: "orders_silver.pedidos_itens",
      project: ordersProject,
      files: ordersFiles({ ...CLEAN, items: [{ item_seq: "first" }] }),
    },
    {
      table: "olist_silver.order_items",
      project: olistProject,
      files: olistFiles({
        geolocation: ["01310,-23.5,-46.6,sao paulo,SP"],
        customers: ["c,ana,01310,sao paulo,SP"],
        sellers: ["s,01310,sao paulo,SP"],
        translation: ["pc,pc"],
        order_payments: ["o1,1,boleto,1,1.00"],
        products: ["p1,pc,40,200,1,500,20,10,15"],
        orders: ["o1,c,delivered,2018-01-01,,,,2018-01-09"],
        order_items: ["o1,1,p1,s,2018-01-02,free,0"],
        order_reviews: ["r1,o1,5,,,2018-01-10,2018-01-11"],
      }),
    },
  ])("fails the run when it loses all, however few: $table", async ({ table, project, files }) => {
    const { status, result } = await cli(new Lakehouse(files, project()));
    expect(status).toBe(1);
    expect(broken(result, "fail")).toContain(`${table} few_rows_quarantined 1`);
  });

  test("fails the run at 21% malformed, and says how to go on, which works", async () => {
    const house = new Lakehouse({ "sales_1.csv": sales("1.00") }, shop());
    await house.run();
    house.deliver({ "sales_2.csv": sales(...times(79, "1.00"), ...times(21, "1.00,stray")) });
    const { status, stderr, result } = await cli(house);
    expect(status).toBe(1);
    expect(broken(result, "fail")).toEqual(["shop_silver.sales few_rows_quarantined 21"]);
    expect(stderr).toMatch(/If it is meant.*maxQuarantinedPercent/);
    expect(stderr).toMatch(/sales_2\.csv +100 +21 +81/);
    expect(await house.value("select count(*) from shop_silver.sales")).toBe("1");

    await house.run({ compile: { vars: { maxQuarantinedPercent: "21" } } });
    expect(await house.value("select count(*) from shop_silver.sales")).toBe("80");
  });

  test("fails the run when it is all malformed, and so changes no silver table", async () => {
    const house = new Lakehouse({ "sales_1.csv": sales("1.00") }, shop());
    await house.run();
    const result = await house.deliver({ "sales_2.csv": sales("1,2,3") }).attempt();
    expect(result.status).toBe("failed");
  });

  const many = { "sales.csv": sales(...times(20, "1.00"), ...times(6, "n/d"), ...times(6, "1,stray")) };
  const hasAmount = 'drop: { has_amount: "amount IS NOT NULL" }';
  test.each([
    ["counts malformed and dropped rows together", hasAmount, "failed"],
    ["passes within a model's own limit of rows", `${hasAmount}, maxQuarantinedRows: 12`, "published"],
    ["passes within a model's own percentage", `${hasAmount}, maxQuarantinedPercent: 37.5`, "published"],
    ["does not count orphans", 'drop: { orphan: "amount IS NOT NULL" }', "published"],
  ])("%s", async (_, options, status) => {
    expect((await new Lakehouse(many, shop(options)).attempt()).status).toBe(status);
  });

  test("is caught in a source that no model accounts for, and in a model that accounts for none", async () => {
    const project = shopWith(SALES, silver("sales", hasAmount, typed()));
    const files = {
      "sales_1.csv": sales("1.00", ...times(11, "1,stray")),
      "sales_2.csv": sales("n/d", "n/d"),
    };
    expect(broken(await new Lakehouse(files, project).attempt(), "fail")).toEqual([
      "shop_bronze.sales few_rows_quarantined 11",
      "shop_silver.sales few_rows_quarantined 2",
    ]);
  });

  test("is not a new file with only a header", async () => {
    const house = new Lakehouse({ "sales_1.csv": sales("1.00"), "sales_2.csv": sales() }, shop(hasAmount));
    expect((await house.attempt()).status).toBe("published");
  });
});

describe("a value that parse loses", () => {
  test("is warned of with a count and a sample, and every warning is in the JSON summary", async () => {
    const file = sales("1.00", "n/d", "", "n/d", "1.2345", "1.2300", "2,stray", "1e-3");
    const house = new Lakehouse({ "sales.csv": file }, shop());
    const { status, stderr, result } = await cli(house);
    expect(status).toBe(0);
    expect(broken(result, "warn")).toEqual([
      "shop_silver.sales no_rounded_values 2",
      "shop_silver.sales no_unreadable_values 2",
    ]);
    expect(stderr).toMatch(/2 rows .*sales\.csv, line 3.*amount "n\/d"/);
    expect(stderr).toMatch(/2 rows .*sales\.csv, line 6.*amount "1\.2345" is rounded to 2 places/);
    const printed = [...stderr.matchAll(/^Warning: (.*)/gm)].map((match) => match[1]);
    expect(printed).toHaveLength(3);
    expect(result.warnings).toEqual(expect.arrayContaining(printed));
  });

  test("is looked for in an increment's new rows alone, and in all rows when the model is edited", async () => {
    const merged = 'WHERE ${changes.mergeBy(ctx, "id", [ref("shop_bronze", "sales")])}';
    const project = shop("", typed(undefined, merged), "incremental");
    const house = new Lakehouse({ "sales_1.csv": sales("n/d", "n/d", "1.25") }, project);
    await house.run();
    const increment = await house.deliver({ "sales_2.csv": sales("soon") }).run();
    expect(broken(increment, "warn")).toEqual(["shop_silver.sales no_unreadable_values 1"]);
    expect(broken(await house.deliver({ "sales_2.csv": sales("2.00") }).run(), "warn")).toEqual([]);

    const body = typed('parse.decimal("amount", { scale: 1 })', merged);
    writeFiles(project, silver("sales", 'accountsFor: "sales"', body, "incremental"));
    expect(broken(await house.run(), "warn")).toEqual([
      "shop_silver.sales no_rounded_values 1",
      "shop_silver.sales no_unreadable_values 2",
    ]);
  });

  test("is guarded under any header, as the library names a column the way intake does", () => {
    const { snakeCase } = createRequire(import.meta.url)("../../includes/decant/model/guards/contract.js");
    const header = fc.string({ unit: fc.constantFrom(..."aZéÇ9 _-$%.ºß价Я") });
    fc.assert(
      fc.property(header, (text) => snakeCase(text) === sanitise(text)),
      { seed: 5, numRuns: 500 },
    );
  });

  test("has a guard unless a rule is sure to catch it, or the model says that it is meant", async () => {
    const bronze = '${ref("shop_bronze", "sales")}';
    const cases: Record<string, [options: string, body: string, guards: string]> = {
      plain: ["", typed(), "rounded unreadable"],
      not_null: ['drop: { r: "id IS NOT NULL AND amount IS NOT NULL" }', typed(), "rounded"],
      compared: ['warn: { r: "amount > 0" }', typed(), "rounded"],
      all_read: ['warn: { r: parse.allRead(["amount"]) }', typed(), "rounded"],
      lets_null_pass: ['warn: { r: "amount IS NULL OR amount > 0" }', typed(), "rounded unreadable"],
      other_column: ['warn: { r: "amount_due > 0" }', typed(), "rounded unreadable"],
      zero_at_once: [
        'warn: { r: "amount >= 0" }',
        typed('`COALESCE(${parse.decimal("amount")}, 0)`'),
        "rounded unreadable",
      ],
      zero_later: [
        'warn: { r: "amount >= 0" }',
        `WITH typed AS (${typed()}) SELECT COALESCE(amount, 0) AS amount FROM typed`,
        "rounded unreadable",
      ],
      meant: ["", typed('parse.decimal("amount", { quiet: true, round: true })'), ""],
      step_before: [
        "",
        `WITH s AS (SELECT * FROM ${bronze}) SELECT \${parse.integer("s.amount")} AS n FROM s`,
        "unreadable",
      ],
      made_up_column: [
        "",
        `SELECT \${parse.integer("tail")} AS n FROM (SELECT RIGHT(id, 1) AS tail, * FROM ${bronze})`,
        "",
      ],
      through_view: ["", 'SELECT ${parse.date("amount")} AS d FROM ${ref("raw")}', "unreadable"],
    };
    const project = shopWith(
      SALES,
      { "definitions/raw.sqlx": `config { type: "view" }\nSELECT * FROM ${bronze}` },
      ...Object.entries(cases).map(([name, [options, body]]) => silver(name, options, body)),
    );
    const { actions } = await compileProject(project);
    const guardsOf = (name: string) =>
      actions
        .filter((action) => action.parent === `shop_silver.${name}`)
        .flatMap((action) => /_no_(rounded|unreadable)_values$/.exec(action.name)?.[1] ?? [])
        .sort()
        .join(" ");
    expect(Object.keys(cases).map((name) => [name, guardsOf(name)])).toEqual(
      Object.entries(cases).map(([name, [, , guards]]) => [name, guards]),
    );
  });
});
