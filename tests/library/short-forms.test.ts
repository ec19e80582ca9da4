import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { compileProject } from "../../src/compile/project";
import { HOME } from "../../src/home";
import { writeFiles } from "../support/files";
import { Lakehouse } from "../support/lakehouse";
import { shopWith, silver, source } from "./shop";

const ORDERS = source("orders", "id: text, order: text, total: decimal");
const BRONZE = '${ref("shop_bronze", "orders")}';
const check = (name: string) =>
  `config { type: "assertion", name: "${name}" }\nSELECT 1 FROM ${BRONZE} WHERE FALSE`;
const namesOf = async (project: string) => (await compileProject(project)).actions.map(({ name }) => name);

test("the stock command line compiles the short forms, and the guards, to the same graph", async () => {
  const body = `SELECT id, \${parse.decimal("total")} AS total FROM ${BRONZE}
WHERE \${changes.mergeBy(ctx, "id", [ref("shop_bronze", "orders")])}`;
  const project = shopWith(ORDERS, silver("orders", 'accountsFor: "orders"', body, "incremental"), {
    "workflow_settings.yaml": "defaultProject: p\ndefaultLocation: US\ndefaultDataset: shop\n",
    "package.json": "{}",
    "assertions/shop/adds_up.sqlx": check("adds_up"),
  });
  const { graph, actions } = await compileProject(project);
  expect(actions.map(({ name }) => name.replace(/^(shop)?\./, ""))).toEqual(
    expect.arrayContaining(["shop_silver.orders", "adds_up", "shop_silver_orders_no_rounded_values"]),
  );
  const core = "node_modules/@dataform/core";
  for (const file of ["package.json", "bundle.js"])
    writeFiles(project, { [`${core}/${file}`]: readFileSync(join(HOME, core, file)) });
  const stock = join(HOME, "node_modules", "@dataform", "cli", "bundle.js");
  const json = execFileSync(process.execPath, [stock, "compile", "--json"], {
    cwd: project,
    encoding: "utf8",
  });
  expect(JSON.parse(json)).toEqual(graph());
});

test("a model that cannot take its name from its path is told how to have one", async () => {
  const project = shopWith({ "definitions/stray.sqlx": 'config { type: "table", ...model() }\nSELECT 1' });
  await expect(compileProject(project)).rejects.toThrow(/stray\.sqlx.*model\("shop_silver\.orders"\)/);
});

test("an assertion is checked with no require, and a list written by hand keeps its lines", async () => {
  const byHand = 'require("../../assertions/old/first.sqlx");\n';
  const project = shopWith(ORDERS, {
    "assertions/loose.sqlx": check("loose"),
    "assertions/old/first.sqlx": check("first"),
    "assertions/old/second.sqlx": check("second"),
    "definitions/old/assertions.js": byHand,
  });
  expect(await namesOf(project)).toEqual(
    expect.arrayContaining(["assertions.loose", "assertions.first", "assertions.second"]),
  );
  expect(readFileSync(join(project, "definitions/old/assertions.js"), "utf8")).toContain(byHand);

  writeFiles(project, { "assertions/loose.sqlx": null });
  expect(await namesOf(project)).not.toContain("assertions.loose");
  expect(existsSync(join(project, "definitions/assertions.js"))).toBe(false);
});

test("one declaration merges by key, beside a model's own pre-operations", async () => {
  const body = `js { const slice = changes.mergeBy(ctx, "id", [ref("shop_bronze", "orders")]); }
pre_operations { SELECT 1 }
SELECT id, SUM(\${parse.decimal("total")}) AS total FROM ${BRONZE} WHERE \${slice} GROUP BY id`;
  const project = shopWith(ORDERS, silver("totals", "", body, "incremental"));
  const house = new Lakehouse({ "orders_1.csv": "id,order,total\na,,1\nb,,2\n" }, project);
  await house.run();
  const { actions } = await house.deliver({ "orders_2.csv": "id,order,total\nb,,3\nc,,4\n" }).run();
  expect(actions.find(({ name }) => name === "shop_silver.totals")?.outcome).toBe("merged");
  expect(await house.lines("from shop_silver.totals order by id")).toEqual(["a|1.00", "b|5.00", "c|4.00"]);
});

describe("a foreign key", () => {
  const run = async (reference: string, order: string) => {
    const project = shopWith(
      ORDERS,
      silver("known", "", "SELECT 'o1' AS `order`, 'o1' AS code"),
      silver("lines", `references: { "\`order\`": ${reference} }`, `SELECT \`order\` FROM ${BRONZE}`),
    );
    const files = { "orders.csv": `id,order,total\no1,o1,1\nb,${order},1\n` };
    const { status, checks } = await new Lakehouse(files, project).attempt();
    return [status, ...checks.flatMap(({ sample }) => sample.map((row) => row.problem ?? row.missing_value))];
  };

  test.each([
    ["fails on NULL in the plain form", '"known"', "", ["failed", null]],
    ["passes NULL when it is nullable", '{ to: "known.code", nullable: true }', "", ["published"]],
    ["still fails on a stranger", '{ to: "known", nullable: true }', "o9", ["failed", "o9"]],
    [
      "can warn, and point into another schema",
      '{ to: "shop_bronze.orders.id", warn: true }',
      "o9",
      ["published", "order o9 is not in shop_bronze.orders"],
    ],
  ])("%s", async (_, reference, order, expected) => {
    expect(await run(reference, order)).toEqual(expected);
  });

  test("with a misspelt setting does not compile", async () => {
    await expect(run('{ to: "known", nulable: true }', "")).rejects.toThrow(/lines\.sqlx.*nulable/);
  });
});
