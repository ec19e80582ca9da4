import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { sqlx, table } from "../project/support";
import { CliProject } from "./project";
import { openLake } from "./writer";

/** The clock makes it run every time. */
const incremental = (first: string, later: string, config = "") =>
  sqlx(
    `type: "incremental", ${config}`,
    `SELECT \${when(incremental(), \`2 AS id, ${later}\`, \`1 AS id, ${first}\`)} WHERE now() IS NOT NULL`,
  );

test("a table gives the answers that a view of its query does", async () => {
  const rows = `SELECT to_days(n) AS took, SUM(n - 3) AS n, 'infinity'::DATE AS day, '-infinity'::TIMESTAMP AS since,
    TIMESTAMPTZ '2025-01-01 12:00:00+00' AS zoned FROM (VALUES (2), (10)) AS v(n) GROUP BY 1`;
  const questions = (name: string) =>
    table(`SELECT MAX(took) AS took, MAX(n) // 2 AS half, MAX(day) AS day, MAX(since) AS since,
      hour(MAX(zoned) AT TIME ZONE 'America/Sao_Paulo') AS hour FROM \${ref("${name}")}`);
  const project = new CliProject({
    "stored.sqlx": table(rows),
    "live.sqlx": sqlx('type: "view"', rows),
    "of_table.sqlx": questions("stored"),
    "of_view.sqlx": questions("live"),
  });
  await project.succeed("run");
  expect(await project.csv("from d.of_table union all from d.of_view")).toEqual(
    Array(2).fill("10 days,3,infinity,-infinity,9"),
  );

  project.edit({ "odd.sqlx": table("SELECT union_value(n := 1) AS either") });
  expect(await project.refusal("run")).toMatch(/odd\.sqlx.*The column either is of type UNION/);
});

test("a table is published again when only a column's type, or an interval's spelling, changes", async () => {
  const project = new CliProject({});
  for (const [value, expected] of [
    ["'30 days'", "VARCHAR|30 days"],
    ["INTERVAL 30 DAYS", "INTERVAL|30 days"],
    ["INTERVAL 1 MONTH", "INTERVAL|1 month"],
  ]) {
    await project.edit({ "t.sqlx": table(`SELECT ${value} AS v`) }).run();
    expect(await project.lines("select typeof(v), v::varchar from d.t")).toEqual([expected]);
  }
});

test("an increment of another type changes no stored value", async () => {
  // The stored value, the new one, and then the table's type and values.
  const cases = [
    ["12345678.91::DECIMAL(18,2)", "12345679::FLOAT", "DECIMAL(18,2)|12345678.91|12345679.00"],
    ["9007199254740993", "2::DOUBLE", "BIGINT|9007199254740993|2"],
    ["true", "0", "BOOLEAN|true|false"],
    ["0.1::DOUBLE", "0.1::FLOAT", "DOUBLE|0.1|0.1"],
    ["'007'", "7", "VARCHAR|007|7"],
    ["'2 days'", "INTERVAL 10 DAYS", "VARCHAR|2 days|10 days"],
    ["INTERVAL 2 DAYS", "'10 days'", "INTERVAL|2 days|10 days"],
    ["DATE '2025-01-31'", "NULL", "DATE|2025-01-31|NULL"],
    ["NULL", "'007'", "VARCHAR|NULL|007"],
    ["7", "3000000000", "BIGINT|7|3000000000"],
    ["100.5", "1.255", "DECIMAL(6,3)|100.500|1.255"],
    ["'b'::ENUM('b')", "'a'::ENUM('b', 'a')", "ENUM('b', 'a')|b|a"],
    ["[7]", "[3000000000]", "BIGINT[]|[7]|[3000000000]"],
    ["{a: 1}", "{a: 2, b: 3}", "STRUCT(a INTEGER, b INTEGER)|{'a': 1, 'b': NULL}|{'a': 2, 'b': 3}"],
  ];
  const columns = (side: number) => cases.map((each, index) => `${each[side]} AS c${index}`).join(", ");
  const project = new CliProject({
    "t.sqlx": incremental(columns(0), columns(1), 'uniqueKey: ["id"]'),
    "cased.sqlx": incremental("5 AS total", "6 AS TOTAL", 'onSchemaChange: "SYNCHRONIZE"'),
  });
  await project.succeed("run");
  await project.succeed("run");
  const shown = cases.map(
    (_, n) => `first(typeof(c${n})) || '|' || string_agg(coalesce(c${n}::varchar, 'NULL'), '|' order by id)`,
  );
  const [row] = await project.query(`select ${shown} from d.t`);
  expect(Object.values(row)).toEqual(cases.map((each) => each[2]));
  expect(await project.lines("from d.cased order by id")).toEqual(["1|5", "2|6"]);
});

test("a new value that does not fit stops the run, and is named", async () => {
  const project = new CliProject({ "t.sqlx": incremental("9007199254740993 AS v", "2.5::DOUBLE AS v") });
  await project.succeed("run");
  expect(await project.refusal("run")).toMatch(
    /t\.sqlx: d\.t stores v as BIGINT, which cannot hold the new DOUBLE value 2\.5\.[^]*--full-refresh/,
  );
  expect(await project.lines("from d.t")).toEqual(["1|9007199254740993"]);
});

test.each([
  ["true", "2"],
  ["1.25::DECIMAL(18,2)", "0.125::FLOAT"],
  ["7", "'007'"],
  ["7", "1.5"],
  ["0.5::FLOAT", "12345678.91"],
  ["DATE '2025-01-31'", "TIMESTAMP '2025-01-31 12:00:00'"],
  ["1e37::DECIMAL(38,0)", "0.125"],
  ["[1]", "[1.5]"],
  ["{a: 1}", "{b: 1}"],
])("a table that stores %s refuses an increment of %s", async (stored, yielded) => {
  const project = new CliProject({ "t.sqlx": incremental(`${stored} AS v`, `${yielded} AS v`) });
  await project.run();
  expect(await project.failure()).toContain("which cannot hold the new");
});

test("a table from before types were kept takes its next increment, and the types of its query", async () => {
  const source = (days: string) =>
    table(`SELECT to_days(n) AS took, SUM(n) AS n, md5(n::VARCHAR)::UUID AS id, n::VARCHAR AS label
      FROM unnest([${days}]) AS v(n) GROUP BY ALL`);
  const project = new CliProject({
    "source.sqlx": source("2"),
    "t.sqlx": sqlx(
      'type: "incremental"',
      'FROM ${ref("source")} ${when(incremental(), `WHERE took > (SELECT MAX(took) FROM ${self()})`)}',
    ),
  });
  await project.run();
  const commit = openLake(project.lake).layout.commit("d.t", 0);
  const released = readFileSync(commit, "utf8").replaceAll(
    /\\"decant\.type\\":\\"\w+\\"|"decant\.keepsTypes":"true"/g,
    "",
  );
  writeFileSync(commit, released);
  expect(await project.value("select typeof(took) from d.t")).toBe("VARCHAR");

  await project.edit({ "source.sqlx": source("10") }).succeed("run");
  expect(
    await project.csv("select took, n // 4, typeof(id), id = md5(label)::uuid from d.t order by took"),
  ).toEqual(["2 days,0,UUID,true", "10 days,2,UUID,true"]);
});
