import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { DuckDb } from "../../src/engines/duckdb/duckdb";
import { usesOf } from "../../src/sql/uses";
import { dataFiles, operation, PlainProject, sqlx, table } from "../project/support";
import { BIN, dataform, succeed } from "../support/cli";
import { writeFiles } from "../support/files";
import { runCli, shopWith } from "./support";

const load = (n: number) => ({ "load.sqlx": table(`SELECT ${n} AS n`, 'tags: ["load"]') });

describe("a table follows what it really reads", () => {
  it("through a view or a macro that an operation made, and its assertions run", async () => {
    const total = (source: string) =>
      table(`SELECT SUM(n) AS n FROM ${source}`, 'dependencies: ["make"], assertions: { nonNull: ["n"] }');
    const house = new PlainProject({
      ...load(100),
      "make.sqlx": operation(`
        CREATE OR REPLACE VIEW o.v AS FROM \${ref("load")};
        CREATE OR REPLACE MACRO o.m() AS TABLE FROM o.v;
        CREATE OR REPLACE MACRO plus_load(x) AS x + (SELECT MAX(n) FROM \${ref("load")})`),
      "by_view.sqlx": total("o.v"),
      "by_macro.sqlx": total("o.m()"),
      "by_method.sqlx": total("(SELECT z.plus_load() AS n FROM (SELECT 0 AS z))"),
    });
    await runCli(house);
    const { reasons, checks } = await runCli(house.edit(load(300)));
    expect(await house.lines("from d.by_view, d.by_macro, d.by_method")).toEqual(["300|300|300"]);
    expect(reasons["d.by_macro"]).toBe("rebuilt: its input d.load changed");
    expect(checks.map(({ model }) => model).sort()).toEqual(["d.by_macro", "d.by_method", "d.by_view"]);
    expect((await house.run()).status).toBe("unchanged");
  });

  it("through a view that no run selects, and a dry run says why", async () => {
    const house = new PlainProject({
      ...load(100),
      "v.sqlx": sqlx('type: "view"', 'FROM ${ref("load")}'),
      "total.sqlx": table('SELECT SUM(n) AS n FROM ${ref("v")}', 'tags: ["report"]'),
    });
    await house.run();
    await runCli(house.edit(load(200)), "--tags", "load");
    const { stdout } = await succeed(
      "run",
      house.project,
      "--lake",
      house.lake,
      "--tags",
      "report",
      "--dry-run",
    );
    expect(stdout).toContain("Would build d.total (rebuilt: its input d.load changed)");
    await runCli(house, "--tags", "report");
    expect(await house.value("from d.total")).toBe("200");
    await house.edit(load(300)).run({ tags: ["load", "report"] });
    expect(await house.value("from d.total")).toBe("300");
  });

  it("when that is the clock or a file, however it is reached", async () => {
    const house = new PlainProject({});
    const file = join(house.landing, "x.csv");
    const models = {
      aged: "SELECT CAST(age(TIMESTAMP '2000-01-01') AS STRING) AS n",
      local: "SELECT current_localtimestamp() AS n",
      by_macro: "SELECT o.clock() AS n",
      by_view: "FROM o.clocked",
      from_file: `FROM "${file}"`,
    };
    house.deliver({ "x.csv": "n\n1\n" }).edit({
      "make.sqlx": operation(
        "CREATE OR REPLACE MACRO o.clock() AS now(); CREATE OR REPLACE VIEW o.clocked AS SELECT o.clock() AS n",
      ),
      "steady.sqlx": table("SELECT CAST(age(DATE '2001-01-01', DATE '2000-01-01') AS STRING) AS n"),
      ...Object.fromEntries(Object.entries(models).map(([name, sql]) => [`${name}.sqlx`, table(sql)])),
    });
    await runCli(house);
    expect((await runCli(house.deliver({ "x.csv": "n\n2\n" }))).reasons).toMatchObject({
      "d.aged": "rebuilt: it calls age()",
      "d.local": "rebuilt: it calls current_localtimestamp()",
      "d.by_macro": "rebuilt: its input o.clock() calls now()",
      "d.by_view": "rebuilt: its input o.clock() calls now()",
      "d.from_file": `rebuilt: it reads the file ${file}`,
      "d.steady": "skipped: its SQL and its inputs are unchanged",
    });
    expect(await house.value("from d.from_file")).toBe("2");
  });

  it("when that is the quarantine, or a table that only its rules name", async () => {
    const house = shopWith({
      "definitions/a_count.sqlx": table('SELECT COUNT(*) AS n FROM ${ref("control", "quarantine")}'),
      "definitions/banned.sqlx": table("SELECT '0' AS id"),
      "definitions/allowed.sqlx": `config { type: "table", ...model("shop_gold.allowed", {
        drop: { is_allowed: "id NOT IN (SELECT id FROM decant.banned)" } }) } SELECT '1' AS id`,
    });
    await house.run();
    writeFiles(house.project, { "definitions/banned.sqlx": table("SELECT '1' AS id") });
    await house.run();
    expect(
      await house.lines("select n, (select count(*) from shop_gold.allowed) from decant.a_count"),
    ).toEqual(["1|0"]);
  });

  it("when it merges by key, and also reads the merged input through a view", async () => {
    const items = (v: number) => ({ "items.sqlx": table(`FROM (VALUES (1, 10), (2, ${v})) AS t(id, v)`) });
    const touched = "id IN (SELECT id FROM \\`d.items$changes\\`)";
    const house = new PlainProject({
      ...items(10),
      "total.sqlx": sqlx('type: "view"', 'SELECT SUM(v) AS total FROM ${ref("items")}'),
      "shares.sqlx": sqlx(
        'type: "incremental", uniqueKey: ["id"]',
        `SELECT id, v / total AS share FROM \${ref("items")}, \${ref("total")} \${when(incremental(), \`WHERE ${touched}\`)}`,
      ),
    });
    await house.run();
    await house.edit(items(30)).run();
    expect(await house.lines("from d.shares order by id")).toEqual(["1|0.25", "2|0.75"]);
  });

  it("when that is its own last rows", async () => {
    const house = new PlainProject({ "count.sqlx": table("SELECT 0 AS n") });
    await house.run();
    await house.edit({ "count.sqlx": table("SELECT n + 1 AS n FROM ${self()}") }).run();
    await house.run();
    expect(await house.value("from d.count")).toBe("2");
  });
});

describe("SQL is taken to be repeatable", () => {
  it("only if DuckDB calls each function in it consistent, those behind its own macros included", async () => {
    const duckDb = await DuckDb.open();
    const functions = await duckDb.native(
      "SELECT DISTINCT function_name AS name, stability, macro_definition AS body FROM duckdb_functions()",
    );
    await duckDb.close();
    const varying = functions.filter(({ name, stability, body }) =>
      body
        ? usesOf([`SELECT ${body}`]).unrepeatable
        : // error() is marked only so that it is not folded away.
          stability && stability !== "CONSISTENT" && name !== "error",
    );
    expect(varying.length).toBeGreaterThan(20);
    const missed = varying.filter(({ name }) => !usesOf([`SELECT ${name}()`]).unrepeatable);
    expect(missed.map(({ name }) => name)).toEqual([]);
  });

  it.each([
    ["SELECT * FROM a.b, 'x.csv'", false],
    ["SELECT * FROM a.b JOIN (x.parquet CROSS JOIN a.c) USING (id)", false],
    ["PIVOT 'x.csv' ON k", false],
    ["SELECT * FROM a.b USING SAMPLE 5", false],
    ["SELECT * FROM read_csv_auto('x')", false],
    ["SELECT * FROM query_table('t')", false],
    ["SELECT * FROM duckdb_tables", false],
    ["SELECT current_date", false],
    ["SELECT * FROM a.b WHERE file IN ('x.csv', 'y.csv') ORDER BY 1, 'z.csv'", true],
    [
      "SELECT TRIM('x' FROM 'x.csv'), a IS DISTINCT FROM 'x.csv', EXTRACT(year FROM date_trunc('day', d)) FROM a.b",
      true,
    ],
    [
      "SELECT 'now()' AS now, today FROM (VALUES ('a', 'b'), ('c', 'd')), range(3), LATERAL (SELECT lower('a'), 'b')",
      true,
    ],
  ])("%s: %s", (sql, isRepeatable) => {
    const { unrepeatable, sources } = usesOf([sql]);
    expect(!unrepeatable && sources.every((name) => name.startsWith("a."))).toBe(isRepeatable);
  });
});

describe("the lake can be mended", () => {
  it("by --full-refresh, when data files are deleted", async () => {
    const house = shopWith({
      "definitions/total.sqlx": table(
        'SELECT COUNT(*) AS n FROM ${ref("shop_silver", "orders")}',
        'schema: "shop_gold"',
      ),
    });
    await house.run();
    const lose = (folder: RegExp) =>
      dataFiles(house.lake)
        .filter((file) => folder.test(file))
        .forEach((file) => rmSync(join(house.lake, file)));
    lose(/^shop_gold/);
    expect(await dataform("query", "from shop_gold.total", "--lake", house.lake)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/shop_gold\.total[^]*--full-refresh/),
    });
    await runCli(house, "--full-refresh");
    expect(await house.value("from shop_gold.total")).toBe("1");

    lose(/./);
    expect((await runCli(house, "--full-refresh")).stderr).toContain("control.runs has lost a data file");
    expect(await house.lines("select n, run_id from shop_gold.total, control.runs")).toEqual(["1|3"]);
  });

  it("and a run finishes when its reader has closed the pipe", async () => {
    const house = shopWith({}, { "orders.csv": "id,amount\n1,10\n,2\n", "stray.txt": "x" });
    const run = [
      process.execPath,
      BIN,
      "run",
      house.project,
      "--lake",
      house.lake,
      "--landing",
      house.landing,
    ];
    const { stdout } = spawnSync("bash", ["-c", '"$@" 2>&1 | head -1; echo "${PIPESTATUS[0]}"', "-", ...run]);
    expect(String(stdout)).toMatch(/stray\.txt\n0\n$/);
    expect(await house.value("select count(*) from shop_silver.orders")).toBe("1");
  });
});
