import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { compileProject } from "../../src/compile/project";
import { parseDeclaration } from "../../src/report/dashboard/declaration";
import { evaluate } from "../../src/report/dashboard/evaluate";
import { gatherReport } from "../../src/report/gather";
import { Subject } from "../../src/report/subject";
import { readLake } from "../../src/inspect/reader";
import { start } from "../support/cli";
import { temporaryFolder, writeFiles } from "../support/files";
import { Lakehouse } from "../support/lakehouse";
import { MARKUP, SALES, shopProject } from "./shop";

async function reportOf(house: Lakehouse, { asOf = undefined, ...overrides } = {}) {
  const warnings: string[] = [];
  const project = await compileProject(house.project, overrides);
  const report = await readLake({ lake: house.lake, asOf }, (reader) =>
    gatherReport(project, reader, (message) => warnings.push(message)),
  );
  return { ...report, warnings };
}

describe("a user's own domain, after a good run, a failed one and another good one", () => {
  const house = new Lakehouse({ "sales_1.csv": SALES }, shopProject());
  let report: Awaited<ReturnType<typeof reportOf>>;

  beforeAll(async () => {
    await house.run();
    await house.deliver({ "sales_2.csv": "id,item,amount\n6,forbidden,1\n" }).attempt();
    const unpriced = Array.from({ length: 400 }, (_, index) => `${100 + index},${"x".repeat(3000)},\n`);
    await house.deliver({ "sales_2.csv": `id,item,amount\n6,tea,10.00\n${unpriced.join("")}` }).run();
    report = await reportOf(house);
  });

  test("gets the dashboard declared beside its models, with every digit", () => {
    const [{ figures, charts }] = report.dashboards;
    expect(figures.map((figure) => figure.value)).toEqual(["9007199254741004.51", "2", MARKUP]);
    expect(charts[0].grid.rows).toEqual([
      [MARKUP, "9007199254740993.01"],
      ["milk", "4.00"],
      ["tea", "7.50"],
    ]);
    expect(charts[1].roles).toEqual({ label: 0, series: 1, mark: 1, values: [2] });
  });

  test("every row read is kept, a duplicate, superseded or quarantined", () => {
    expect(report.quality.accounts).toMatchObject([
      { source: "shop.sales", files: 2, read: 408, kept: 4, duplicates: 1, superseded: 1, quarantined: 402 },
    ]);
  });

  test("each check has its result in every run, and a failed run says why", () => {
    const { checks, failedRuns, runs } = report.quality;
    const allowed = checks.find((check) => check.rule === "is_allowed")!;
    expect(allowed.history.map(({ run, failed }) => [run, failed])).toEqual([
      [1, 0],
      [2, 1],
      [3, 0],
    ]);
    expect(allowed.sample).toMatchObject({ run: 2, rows: [["sales_2.csv", "2", "6", "forbidden", "1.00"]] });
    expect(runs.shown.map((run) => run.status)).toEqual(["published", "failed", "published"]);
    expect(failedRuns.shown).toMatchObject([{ id: 2, error: expect.stringContaining("breaks is_allowed") }]);
  });

  test("a large quarantine is counted whole, and shown in part", () => {
    const unpriced = report.quality.quarantine.find((each) => each.rule === "has_amount")!;
    expect([unpriced.total, unpriced.shown.length]).toEqual([401, 25]);
    expect(JSON.stringify(report).length).toBeLessThan(60_000);
  });

  test("the catalogue has each table's rows, columns and checks, assertions included", () => {
    const entry = (name: string) => report.catalogue.find((each) => each.name === name)!;
    expect(entry("shop_gold.items")).toMatchObject({ kind: "view", rows: 3, columns: [{ name: "item" }] });
    expect(entry("shop_silver.sales").columns[2]).toEqual({ name: "amount", type: "decimal(24,2)" });
    const logged = report.quality.checks.filter((check) => check.model === "shop_silver.sales");
    expect(
      entry("shop_silver.sales")
        .rules.map(({ rule }) => rule)
        .sort(),
    ).toEqual(logged.map(({ rule }) => rule));
    expect(logged.length).toBeGreaterThan(3);
  });

  test("as of an earlier run, nothing later shows", async () => {
    const { run, dashboards, quality } = await reportOf(house, { asOf: 1 });
    expect(run).toMatchObject({ id: 1, latest: 3 });
    expect(dashboards[0].figures[0].value).toBe("9007199254740994.51");
    expect(quality.runs.total).toBe(1);
    expect(quality.quarantine.map(({ model, shown }) => [model, shown[0].file, shown[0].line])).toEqual([
      ["shop_bronze.sales", "sales_1.csv", "8"],
      ["shop_silver.sales", "sales_1.csv", "7"],
    ]);
  });

  test("after 500 runs it has the latest 30, and still the failure before them", async () => {
    const project = await compileProject(house.project);
    const { quality } = await readLake({ lake: house.lake }, async (reader) => {
      // Real runs would take minutes, so the log is lengthened in this reader's view of the lake.
      const { catalog, duckDb, scratch } = reader;
      for (const log of ["control.runs", "control.quality_log"]) {
        await catalog.bind(log);
        const longer = `SELECT * FROM \`${log}\` UNION ALL
          SELECT log.* REPLACE (range AS run_id) FROM \`${log}\` AS log, range(4, 501) WHERE run_id = 3`;
        catalog.setTable(log, await duckDb.write(longer, join(scratch, log)));
      }
      return gatherReport(project, reader, () => {});
    });
    expect([quality.runs.total, quality.runs.shown.length, quality.runs.shown[0].id]).toEqual([500, 30, 500]);
    expect(new Set(quality.checks.map((check) => check.history.length))).toEqual(new Set([30]));
    expect(quality.failedRuns.shown.map((run) => run.id)).toEqual([2]);
  });

  const chart = (lines: string) => `charts:\n  - title: T\n    ${lines.replaceAll("\n", "\n    ")}\n`;
  const TWO = "sql: SELECT item, amount FROM shop_gold.sales";

  const filtered = (filter: string) =>
    `with:\n  a: FROM shop_gold.sales\n  b: SELECT item AS id FROM a\nfilters:\n  - ${filter}\n${chart(`type: bar\n${TWO}`)}`;

  async function dashboardOf(yaml: string) {
    const warnings: string[] = [];
    const project = await compileProject(house.project);
    const dashboard = await readLake({ lake: house.lake }, (reader) =>
      evaluate(parseDeclaration(yaml, "definitions/a/dashboard.yaml"), new Subject(project, reader), (each) =>
        warnings.push(each),
      ),
    );
    return { ...dashboard!, warnings };
  }

  test("a filter reaches what reads its query, through other queries too, and nothing that only shares its name", async () => {
    const { filters, figures, warnings } = await dashboardOf(`
      with:
        sales: FROM shop_gold.sales WHERE id > 1
        best: SELECT MAX(amount) AS most FROM Sales
      filters: [{ title: Item, of: sales, by: item }, { title: Large, of: best, by: most > 5 }]
      figures:
        - { title: Average, sql: SELECT AVG(amount) FROM sales WHERE amount > -9 }
        - { title: Most, sql: FROM best }
        - { title: Whole, sql: SELECT COUNT(*) AS sales FROM shop_gold.sales }
        - { title: Own, sql: WITH sales AS (SELECT 1) FROM sales }
        - { title: Fails, sql: "SELECT IF(COUNT(*) = 1, error('one'), 0) FROM sales" }`);
    expect(filters.map(({ values }) => values)).toEqual([["milk", "tea"], ["true"]]);
    expect(figures.map(({ follows }) => follows)).toEqual([[0], [0, 1], undefined, undefined, [0]]);
    expect(figures[0].answers).toMatchObject({ "0,-1": { value: "4.0" }, "1,-1": { value: "3.75" } });
    expect(figures[1].answers).toMatchObject({
      "0,-1": { value: "4.00" },
      "0,0": { value: null },
      "1,0": { value: "10.00" },
    });
    expect(warnings).toEqual([expect.stringContaining('"Fails" is left empty for Item milk')]);
  });

  test("an average that falls on half a cent is not rounded down for being held in binary", async () => {
    const { figures } = await dashboardOf(`figures:
      - { title: Formatted, format: "0.00", sql: SELECT 0.15 / 6 }
      - { title: Plain, sql: SELECT 0.15 / 6 }`);
    expect(figures.map(({ value }) => value)).toEqual(["0.025", "0.024999999999999998"]);
  });

  test("a filter with too many values is left out with a warning, and the others still work", async () => {
    const { filters, figures, warnings } = await dashboardOf(`
      with: { numbers: FROM range(600) }
      filters: [{ title: Number, of: numbers, by: range }, { title: Parity, of: numbers, by: range % 2 }]
      figures: [{ title: Sum, sql: SELECT SUM(range) FROM numbers }]`);
    expect(filters[0]).toMatchObject({ values: [], unavailable: expect.stringContaining("500 choices") });
    expect(Object.values(figures[0].answers!).map(({ value }) => value)).toEqual(["89700", "90000"]);
    expect(warnings).toEqual([expect.stringContaining('dashboard.yaml:3: The filter "Number" is left out')]);
  });

  test("a mistake in a declaration is named with its file and line", async () => {
    const mistakes = [
      ["title: [", "1: Flow sequence"],
      ["", "1: A dashboard must be a map"],
      ["title: T", "1: The dashboard has no figures and no charts"],
      ["title: T\nchart: []", '2: "chart" is not a setting. The nearest is "charts"'],
      ["charts: none", "1: charts must be a list"],
      ["figures:\n  - sql: SELECT 1", "2: A figure needs a title"],
      ["figures:\n  - title: T\n    sql: SELECT 1, 2", '3: "T" gives several columns'],
      ["figures:\n  - title: T\n    sql: FROM range(2)", '3: "T" gives several rows'],
      [chart(`type: bar\nformat: #,##0\n${TWO}`), "4: format has no pattern"],
      [chart(`type: bar\nformat: "#.##0,00"\n${TWO}`), '4: "#.##0,00" is not a number format'],
      [chart(`type: bar\nformat: "0,00"\n${TWO}`), '4: "0,00" is not a number format'],
      [chart(`type: bar\nformat: percent\n${TWO}`), '4: "percent" is not a number format'],
      [chart(`type: bar\nformat: "0;(0)"\n${TWO}`), '4: "0;(0)" is not a number format'],
      [chart(`type: table\nformat: "0"\n${TWO}`), "4: A table takes a format for each column"],
      [chart(`type: table\nformat: { item: "0" }\n${TWO}`), '4: The query has no column of numbers "item"'],
      ["locale: Brazil", '1: "Brazil" is not a locale'],
      ["filters:\n  - { title: T, of: sales }", "2: A filter needs title, of and by"],
      [
        "filters:\n  - { title: T, of: sales, by: id }",
        '2: A filter narrows a query under with:, and none is called "sales"',
      ],
      [filtered("{ title: F, of: a, by: nothing }"), '5: The query of "F" failed. Binder Error'],
      [filtered("{ title: F, of: a, by: max(id) }"), '5: The query of "F" failed. Binder Error'],
      [filtered("{ title: F, of: [a, b], by: id }"), '5: "F" is of several types in a and b'],
      [chart("type: bar"), '2: "T" has no sql'],
      [chart(TWO), '2: "T" has no type'],
      [chart(`type: pie\n${TWO}`), '3: type cannot be "pie"'],
      [chart(`type: bar\nmark: item\n${TWO}`), "4: Only a line takes a mark"],
      [chart(`type: table\nvalue: amount\n${TWO}`), "4: A table shows every column"],
      [
        chart(`type: bar\nvalue: [a, b]\nseries: item\n${TWO}`),
        "5: Several values are already one series each",
      ],
      [chart(`type: bar\nvalue: amuont\n${TWO}`), '4: The query has no column "amuont"'],
      [chart(`type: bar\nvalue: item\n${TWO}`), '4: "T" cannot draw "item"'],
      [chart("type: bar\nsql: SELECT 1"), '4: "T" needs a column of labels'],
      [
        chart("type: bar\nsql: SELECT nothing FROM shop_gold.sales"),
        '4: The query of "T" failed. Binder Error',
      ],
      [chart("type: bar\nsql: FROM shop_gold.nothing"), '4: The query of "T" failed. Catalog Error'],
      [
        chart("type: bar\nsql: DROP VIEW shop_gold.items"),
        '4: The query of "T" failed. query takes one SELECT',
      ],
    ];
    const project = await compileProject(house.project);
    await readLake({ lake: house.lake }, async (reader) => {
      const tried = async (yaml: string) =>
        evaluate(
          parseDeclaration(yaml, "definitions/a/dashboard.yaml"),
          new Subject(project, reader),
          () => {},
        );
      for (const [yaml, message] of mistakes) {
        await expect(tried(yaml), yaml).rejects.toThrow(`definitions/a/dashboard.yaml:${message}`);
      }
      const long = await tried(chart("type: line\nsql: SELECT range, -range FROM range(100000) ORDER BY 2"));
      expect(long!.charts[0].isCut).toBe(true);
      expect(long!.charts[0].grid.rows.map(([first]) => Number(first))).toEqual(
        Array.from({ length: 5000 }, (_, index) => 99_999 - index),
      );
    });
  });

  test("the command finds the lake's project from anywhere, and refuses an --out that is a folder", async () => {
    const cwd = temporaryFolder();
    const command = (out: string) => start(["report", "--out", out, "--lake", house.lake], { cwd }).finished;
    expect((await command("new/report.html")).stdout).toContain("1 dashboard");
    expect(readFileSync(join(cwd, "new/report.html"), "utf8")).not.toContain(MARKUP);
    expect(await command("new")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("it is a folder"),
    });
  });
});

test("a lake whose only run failed still has a report that says why", async () => {
  const house = new Lakehouse({ "sales.csv": "id,item,amount\n1,forbidden,1\n" }, shopProject());
  await house.attempt();
  const { run, dashboards, quality, domains } = await reportOf(house);
  expect([run.failed, dashboards, domains.map(({ id }) => id)]).toEqual([true, [], ["shop"]]);
  expect(quality.checks.filter((check) => check.last.failed > 0)).toMatchObject([{ rule: "is_allowed" }]);
});

test("a plain Dataform project has a report, with a schema suffix, unbuilt models and edited ones", async () => {
  const project = temporaryFolder({
    "workflow_settings.yaml": "defaultProject: p\ndefaultLocation: US\ndefaultDataset: main\n",
    "definitions/a.sqlx":
      'config { type: "table", assertions: { nonNull: ["n"] } }\nSELECT 1 AS n, [2] AS list',
    "definitions/b.sqlx": 'config { type: "view" }\nSELECT * FROM ${ref("a")}',
    "definitions/dashboard.yaml": `figures:
      - { title: A, sql: SELECT n FROM main.a }
      - { title: B, sql: 'SELECT n FROM "main"."b"' }
      - { title: C, sql: SELECT added FROM main.a }`,
  });
  const house = new Lakehouse({}, project);
  await house.run({ landing: undefined, actions: ["a"], compile: { schemaSuffix: "dev" } });
  writeFiles(project, { "definitions/a.sqlx": 'config { type: "table" }\nSELECT 1 AS n, 2 AS added' });

  const { dashboards, catalogue, warnings } = await reportOf(house, { schemaSuffix: "dev" });
  expect(dashboards[0].figures.map(({ value, unavailable }) => value ?? unavailable)).toEqual([
    "1",
    "It needs main_dev.b, which this lake does not have.",
    expect.stringContaining("The lake has another version of main_dev.a."),
  ]);
  expect(warnings).toHaveLength(2);
  expect(catalogue).toMatchObject([
    {
      name: "main_dev.a",
      rows: 1,
      columns: [{}, { type: "array<integer>" }],
      caveat: expect.stringContaining("another version"),
    },
    { name: "main_dev.b", inputs: ["main_dev.a"], caveat: "No run has built it yet." },
  ]);
  const unsuffixed = await reportOf(house);
  expect(unsuffixed.catalogue.at(-1)).toMatchObject({
    name: "main_dev.a",
    caveat: expect.stringContaining("no model"),
  });
});

test("a table that an operation makes is in the catalogue, after that operation", async () => {
  const project = temporaryFolder({
    "workflow_settings.yaml": "defaultProject: p\ndefaultLocation: US\ndefaultDataset: main\n",
    "definitions/make.sqlx": 'config { type: "operations" }\nCREATE TABLE `main.made` AS SELECT 1 AS n',
  });
  const house = new Lakehouse({}, project);
  await house.run({ landing: undefined });
  expect((await reportOf(house)).catalogue).toMatchObject([
    { name: "main.make", kind: "operation" },
    { name: "main.made", inputs: ["main.make"], rows: 1, caveat: undefined },
  ]);
});
