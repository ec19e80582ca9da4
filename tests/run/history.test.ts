import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { operation, PlainProject, sqlx, table } from "../project/support";
import { projectWith, writeFiles } from "../support/files";
import { Lakehouse } from "../support/lakehouse";
import { runCli, shopWith } from "./support";

const incremental = (query: string) => sqlx('type: "incremental", schema: "mine"', query);
const onlyNew = (key: string) =>
  `\${when(incremental(), \`WHERE ${key} NOT IN (SELECT ${key} FROM \${self()})\`)}`;

describe("a plain incremental table keeps its rows", () => {
  it("from one value of a var to the next, and is skipped while nothing changes", async () => {
    const house = shopWith({
      "definitions/days.sqlx": incremental(
        'SELECT id, ${dataform.projectConfig.vars.day} AS day FROM ${ref("shop_silver", "orders")}',
      ),
    });
    await runCli(house, "--landing", house.landing, "--vars", "day=1");
    expect((await runCli(house, "--vars", "day=2")).stderr).not.toContain("--full-refresh");
    expect((await runCli(house, "--vars", "day=2")).status).toBe("unchanged");
    expect(await house.lines("from mine.days order by day")).toEqual(["1|1", "1|2"]);
  });

  it("when its own SQL is edited, and the run says so once", async () => {
    const model = (id: number) => ({
      "log.sqlx": incremental(`SELECT * FROM (SELECT ${id} AS id) ${onlyNew("id")}`),
    });
    const house = new PlainProject(model(1));
    await runCli(house);
    expect((await runCli(house.edit(model(2)))).stderr).toMatch(/mine\.log.*old SQL.*--full-refresh/);
    expect((await runCli(house)).stderr).toBe("");
    expect(await house.lines("from mine.log order by id")).toEqual(["1", "2"]);
    await house.run({ fullRefresh: true });
    expect(await house.lines("from mine.log")).toEqual(["2"]);
  });

  it("when a view between it and bronze is edited", async () => {
    const view = (amount: string) => ({
      "definitions/v.sqlx": sqlx(
        'type: "view"',
        `SELECT id, ${amount} AS amount FROM \${ref("shop_bronze", "orders")}`,
      ),
    });
    const house = shopWith({
      ...view("amount"),
      "definitions/ids.sqlx": incremental(`SELECT * FROM \${ref("v")} ${onlyNew("id")}`),
    });
    await house.run();
    await house.deliver({ "orders_2.csv": "id,amount\n2,20\n" }).run();
    writeFiles(house.project, view("amount || '0'"));
    expect((await runCli(house)).reasons["mine.ids"]).toBe("merged: its input decant.v changed");
    expect(await house.lines("from mine.ids order by id")).toEqual(["1|10", "2|20"]);
  });

  it("through a run with --disable-assertions", async () => {
    const total = 'SELECT SUM(valor_total) AS total FROM ${ref("retail_gold", "fato_vendas")}';
    const project = projectWith(
      { "definitions/totals.sqlx": incremental(`SELECT * FROM (${total}) ${onlyNew("total")}`) },
      ["retail"],
    );
    const sheet = (name: string, value: number) =>
      `nome_cliente,cidade,estado,nome_produto,categoria,fabricante,data,qtd_vendida,valor_total
${name},Natal,RN,Sal,Alimento,Mar,2024-03-11,1,${value}\n`;
    const house = new Lakehouse({ "dados_brutos_1.csv": sheet("Ana", 5) }, project);
    await house.run();
    await house.deliver({ "dados_brutos_2.csv": sheet("Bia", 7) }).run();
    await runCli(house, "--disable-assertions");
    expect(await house.lines("from mine.totals order by 1")).toEqual(["5.00", "12.00"]);
  });

  it("when a comment or another table in its JavaScript file is edited", async () => {
    const script = (remark: string, other: number) => ({
      "definitions/both.js": `// ${remark}
        publish("other", { type: "table" }).query("SELECT ${other} AS n");
        publish("seen", { type: "incremental" }).query((ctx) => "SELECT amount FROM " + ctx.ref("shop_silver", "orders"));`,
    });
    const house = shopWith(script("first", 1));
    await house.run();
    await house.deliver({ "orders.csv": "id,amount\n1,11\n" }).run();
    writeFiles(house.project, script("second", 2));
    expect((await runCli(house)).stderr).not.toContain("--full-refresh");
    expect(await house.lines("from decant.seen order by 1")).toEqual(["10", "11"]);
  });

  it("and they must pass a rule that was off when they came", async () => {
    const house = shopWith({
      "definitions/kept.sqlx": `config { type: "incremental", ...model("shop_gold.kept", { fail: { is_odd: "id <> '2'" } }) }
        SELECT id FROM \${ref("shop_silver", "orders")} ${onlyNew("id")}`,
    });
    await house
      .deliver({ "orders_2.csv": "id,amount\n2,20\n" })
      .run({ compile: { disableAssertions: true } });
    expect((await house.attempt()).error?.message).toContain("shop_gold.kept breaks is_odd");
  });

  it("when it was a plain table, or an operation's, and runs every time if more than files feed it", async () => {
    const house = shopWith({
      "definitions/make.sqlx": operation("CREATE TABLE IF NOT EXISTS mine.seen AS SELECT 'old' AS id"),
      "definitions/seen.sqlx": sqlx(
        'type: "incremental", schema: "mine", dependencies: ["make"]',
        'SELECT id FROM ${ref("shop_silver", "orders")}',
      ),
    });
    await house.run();
    await house.run();
    expect(await house.lines("from mine.seen order by 1")).toEqual(["1", "1", "old"]);
  });
});

it("a project's own files replace its samples, and leave another project's tables", async () => {
  const house = shopWith({
    "seeds/orders.csv": "id,amount\n7,70\n,1\n",
    "definitions/notes.sqlx": incremental("SELECT ${dataform.projectConfig.vars.note} AS note"),
  });
  await runCli(house, "--vars", "note=1");
  await new PlainProject({ "theirs.sqlx": table("SELECT 5 AS n") }).run({ lake: house.lake });
  await runCli(house, "--landing", house.landing, "--vars", "note=2");
  expect(await house.lines("select id, n from shop_silver.orders, d.theirs")).toEqual(["1|5"]);
  expect(await house.lines("from mine.notes order by 1")).toEqual(["1", "2"]);
  expect(await house.value("select count(*) from control.quarantine")).toBe("0");
});

describe("a table whose model is gone", () => {
  it("is named until --prune drops it, which spares other projects and other suffixes", async () => {
    const house = new PlainProject({
      "kept.sqlx": table("SELECT 1 AS n"),
      "old.sqlx": table("SELECT 2 AS n"),
      "old_view.sqlx": sqlx('type: "view"', "SELECT 3 AS n"),
      "paused.sqlx": table("SELECT 4 AS n"),
    });
    await house.run();
    await house.run({ compile: { schemaSuffix: "dev" } });
    await new PlainProject({ "theirs.sqlx": table("SELECT 5 AS n") }).run({ lake: house.lake });
    house.edit({
      "old.sqlx": null,
      "old_view.sqlx": null,
      "paused.sqlx": table("SELECT 4 AS n", "disabled: true"),
    });

    expect((await runCli(house)).stderr).toMatch(/^d\.old, d\.old_view are still in the lake.*--prune/);
    expect((await house.run({ prune: true, dryRun: true })).pruned).toEqual(["d.old", "d.old_view"]);
    expect(await runCli(house, "--prune")).toMatchObject({
      status: "published",
      pruned: ["d.old", "d.old_view"],
    });
    expect((await house.lines("show tables")).filter((name) => !name.startsWith("control"))).toEqual([
      "d.kept",
      "d.paused",
      "d.theirs",
      "d_dev.kept",
      "d_dev.old",
      "d_dev.old_view",
      "d_dev.paused",
    ]);
    expect(await house.run()).toMatchObject({ status: "unchanged", notices: [] });
  });

  it("is warned of if it alone has the rows of archived files, as after a bronze model is renamed", async () => {
    const house = shopWith({}, { "orders_1.csv": "id,amount\n1,10\n", "orders_2.csv": "id,amount\n2,20\n" });
    await house.run();
    for (const file of ["bronze.sqlx", "silver.sqlx"].map((name) => join(house.project, "definitions", name)))
      writeFileSync(
        file,
        readFileSync(file, "utf8").replace(/(shop_(?:bronze|landing)\W+)orders/g, "$1sales"),
      );
    house.deliver({ "orders_1.csv": null });
    expect((await house.run()).warnings).toEqual([
      expect.stringMatching(/^shop_bronze.orders has the rows of .* landing folder: orders_1.csv\. /),
    ]);
    expect((await house.run({ prune: true })).warnings).toEqual([
      expect.stringContaining("dataform restore"),
    ]);
    expect((await house.run()).warnings).toEqual([]);
  });

  it("takes its files and its quarantined rows out of the control tables", async () => {
    const house = shopWith(
      { "definitions/t.sqlx": table("SELECT 1 AS n") },
      { "orders.csv": "id,amount\n1,10\n,2\n" },
    );
    await house.run();
    writeFiles(join(house.project, "definitions"), { "bronze.sqlx": null, "silver.sqlx": null });
    await house.run({ prune: true, landing: undefined });
    expect(
      await house.lines(
        "select model from control.source_files union all select model from control.quarantine",
      ),
    ).toEqual([]);
  });
});
