import { afterAll, beforeAll, expect, test } from "vitest";
import { compileProject } from "../../src/compile/project";
import { DuckDb } from "../../src/engines/duckdb/duckdb";
import { DIFFERENCES, differencesIn } from "../../src/sql/differences";
import { projectWith, temporaryFolder } from "../support/files";
import { STRINGS } from "./strings";

let duckDb: DuckDb;
beforeAll(async () => void (duckDb = await DuckDb.open()));
afterAll(() => duckDb.close());

const valueOf = async (sql: string) => Object.values((await duckDb.query(`SELECT ${sql}`))[0]!)[0];
const warningsAbout = (sql: string) =>
  differencesIn(`SELECT ${sql}`, DIFFERENCES).map(({ difference }) => difference);

test("a string means what it does in BigQuery", async () => {
  for (const [literal, value] of STRINGS) expect.soft(await valueOf(literal), literal).toBe(value);
});

test("standard SQL's quotes and DuckDB's bytes keep their meaning", async () => {
  expect(await valueOf("'''' || 'a' || ''''")).toBe("'a'");
  expect(await valueOf("replace('it''s', '''', '''''')")).toBe("it''s");
  expect(await valueOf(String.raw`hex('\xAA\x00'::BLOB) || hex(CAST('\xFF' AS BLOB))`)).toBe("AA00FF");
});

const TWO = "FROM (VALUES ('a', 1), ('A', NULL)) AS t(s, n)";

/** A construct, BigQuery's answer by its reference, and what the warning says to write for that answer. */
const CASES: [sql: string, inBigQuery: string | null, mended?: string][] = [
  ["CONCAT('a', NULL)", null, "'a' || NULL"],
  ["ARRAY_CONCAT([1], NULL)", null, "[1] || NULL"],
  ["GREATEST(1, NULL)", null],
  ["LEAST(1, NULL)", null],
  ["CAST('1.123456789' AS NUMERIC)", "1.123456789", "CAST('1.123456789' AS NUMERIC(38, 9))"],
  ["EXTRACT(DAYOFWEEK FROM DATE '2024-01-07')", "1"],
  ["EXTRACT(WEEK FROM DATE '2024-01-03')", "0", "CAST(strftime(DATE '2024-01-03', '%U') AS INT)"],
  ["EXTRACT(MILLISECOND FROM TIMESTAMP '2024-01-07 01:02:03.456')", "456"],
  [
    "DATE_ADD(DATE '2024-01-01', INTERVAL 1 DAY)",
    "2024-01-02",
    "CAST(DATE_ADD(DATE '2024-01-01', INTERVAL 1 DAY) AS DATE)",
  ],
  [
    "EXTRACT(HOUR FROM TIMESTAMP '2024-01-01 05:00:00+02')",
    "3",
    "EXTRACT(HOUR FROM TIMESTAMPTZ '2024-01-01 05:00:00+02')",
  ],
  ["REGEXP_REPLACE('aa', 'a', 'b')", "bb", "REGEXP_REPLACE('aa', 'a', 'b', 'g')"],
  ["REGEXP_EXTRACT('ab', 'a(b)')", "b", "NULLIF(REGEXP_EXTRACT('ab', 'a(b)', 1), '')"],
  ["REGEXP_EXTRACT_ALL('ab', 'a(b)')", "['b']", "REGEXP_EXTRACT_ALL('ab', 'a(b)', 1)"],
  ["SUBSTR('abc', 0, 2)", "ab", "SUBSTR('abc', 1, 2)"],
  [String.raw`TRIM('a\n')`, "a", String.raw`TRIM('a\n', ' \t\r\n')`],
  [String.raw`IF('a_' LIKE 'a\\_', 1, 0)`, "1", String.raw`IF('a_' LIKE 'a\\_' ESCAPE '\\', 1, 0)`],
  ["FORMAT('%d', 1)", "1", "printf('%d', 1)"],
  ["CAST(1e0 AS STRING)", "1"],
  ["CAST(25e-1 AS INT64)", "3", "CAST(ROUND(25e-1) AS BIGINT)"],
  ["1 / 0", "an error"],
  ["LOG(8, 2)", "3", "LN(8) / NULLIF(LN(2), 0)"],
  ["5 ^ 2", "7", "xor(5, 2)"],
  ["0x1F", "31"],
  [`COUNTIF(n > 0) ${TWO} WHERE n IS NULL`, "0", `COUNT(*) FILTER (WHERE n > 0) ${TWO} WHERE n IS NULL`],
  ["SPLIT('a,b', ',')[1]", "b", "list_extract(SPLIT('a,b', ','), 2)"],
  ["x FROM UNNEST([7]) AS x", "7", "x FROM UNNEST([7]) AS t(x)"],
  ["LENGTH(TO_HEX(MD5('a')))", "32", "LENGTH(TO_HEX(unhex(MD5('a'))))"],
  ["LENGTH(b'ab')", "2"],
  [`JSON_VALUE('{"a":"b"}', '$.a')`, "b", `json_extract_string('{"a":"b"}', '$.a')`],
  ["JSON_TYPE(JSON '1')", "number"],
  [`JSON_KEYS(JSON '{"a":{"b":1}}')`, "['a', 'a.b']"],
  [`s ${TWO} ORDER BY n LIMIT 1`, "A", `s ${TWO} ORDER BY n NULLS FIRST LIMIT 1`],
  [
    `COUNT(*) FROM (SELECT UPPER(s) AS s ${TWO} GROUP BY s)`,
    "1",
    `COUNT(*) FROM (SELECT UPPER(s) AS s ${TWO} GROUP BY 1)`,
  ],
  [`"s" ${TWO}`, "s", `'s' ${TWO}`],
];

test("each construct that is warned of does differ on DuckDB, and what the warning says to write does not", async () => {
  const warned = new Set();
  for (const [sql, inBigQuery, mended] of CASES) {
    expect.soft(warningsAbout(sql), sql).toHaveLength(1);
    warned.add(warningsAbout(sql)[0]);
    expect.soft(await valueOf(sql), sql).not.toBe(inBigQuery);
    if (!mended) continue;
    expect.soft(warningsAbout(mended), mended).toEqual([]);
    expect.soft(await valueOf(mended), mended).toBe(inBigQuery);
  }
  expect(DIFFERENCES.filter((each) => !warned.has(each) && !each.inAnyProject)).toEqual([]);
});

test.each([
  "'CONCAT(a, b)' AS text -- GREATEST(a, b)",
  "t.concat(a), log AS numeric, CONCAT('a', COALESCE(b, '')), a / 100, a // b",
  'a AS "b", "t".c, [1, 2], ARRAY[1], m[\'k\'], CAST(a AS INT[]), UNNEST(l) AS x FROM t ORDER BY a',
  "SUM(n) AS n, s AS s, ROW_NUMBER() OVER (ORDER BY a DESC) FROM t GROUP BY s",
  String.raw`r'\bword\b', '\\b'`,
])("nothing is said of %s", (sql) => {
  expect(warningsAbout(sql)).toEqual([]);
});

const USES = {
  "definitions/a.sqlx":
    'config { type: "table" }\n-- CONCAT(a, b)\nSELECT\n  CONCAT(a, b) AS c,\n  ${names.full("a")} AS d\nFROM t',
  "definitions/b.js": 'publish("b")\n  .query(`SELECT 1 AS a,\n    CONCAT(x, y) AS c FROM t`);',
  "includes/names.js": "exports.full = (column) => `GREATEST(${column}, other)`;",
};

test("a plain project is warned once of each construct, with every file and line", async () => {
  const { warnings } = await compileProject(
    temporaryFolder({ "workflow_settings.yaml": "defaultDataset: d\n", ...USES }),
  );
  expect(warnings).toEqual([
    expect.stringMatching(/^definitions\/a.sqlx, line 4: CONCAT .*\n {2}Also: definitions\/b.js, line 3$/),
    expect.stringMatching(/^definitions\/a.sqlx, line 5: GREATEST /),
  ]);
});

test("a project that is written for DuckDB hears only of an escape that would break its pattern", async () => {
  const pattern = {
    "definitions/c.sqlx": `config { type: "table" }\nSELECT\nregexp_matches('a', '\\ba') AS b`,
  };
  const model = { "definitions/m.sqlx": 'config { type: "table", ...model("shop_gold.m") }\nSELECT 1 AS n' };
  const settings = { "workflow_settings.yaml": "defaultDataset: d\nvars:\n  sqlDialect: duckdb\n" };
  for (const folder of [
    temporaryFolder({ ...settings, ...USES, ...pattern }),
    projectWith({ ...model, ...USES, ...pattern }),
  ]) {
    expect((await compileProject(folder)).warnings).toEqual([
      expect.stringMatching(/^definitions\/c.sqlx, line 3: .*backspace/),
    ]);
  }
});
