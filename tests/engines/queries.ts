import fc from "fast-check";
import { expect, test } from "vitest";
import { SqlError } from "../../src/engines/engine";
import { text } from "../../src/sql/quote";
import type { Bench } from "./contract";

const GAPPY = "(VALUES (2, 'b'), (NULL, 'n'), (1, 'a')) AS t(x, label)";

export function queryContract(bench: Bench) {
  const one = async (sql: string) => (await bench.engine.query(sql))[0];
  const labels = async (sql: string) => (await bench.engine.query(sql)).map((row) => row.label).join("");

  test("values come back as text with every digit", async () => {
    expect(
      await one(`SELECT 9007199254740993 AS big, CAST('-0.05' AS DECIMAL(18,2)) AS cents,
        CAST('12345678901234567890123456789012.345678' AS DECIMAL(38,6)) AS wide, CAST(-7 AS DECIMAL(5,0)) AS whole,
        CAST(0.1 AS DOUBLE) AS ratio, true AS yes, false AS no, CAST(NULL AS STRING) AS nothing, '' AS blank,
        DATE '2024-02-29' AS day, DATE '1500-01-01' AS old, TIMESTAMP '2024-03-10 02:30:00' AS moment,
        TIMESTAMP '1969-12-31 23:59:59.9995' AS early, TIMESTAMP '9999-12-31 23:59:59.999999' AS late`),
    ).toEqual({
      big: "9007199254740993",
      cents: "-0.05",
      wide: "12345678901234567890123456789012.345678",
      whole: "-7",
      ratio: "0.1",
      yes: true,
      no: false,
      nothing: null,
      blank: "",
      day: "2024-02-29",
      old: "1500-01-01",
      moment: "2024-03-10 02:30:00",
      early: "1969-12-31 23:59:59.9995",
      late: "9999-12-31 23:59:59.999999",
    });
  });

  test("a result may have no rows, or very many", async () => {
    expect(await bench.engine.query("SELECT 1 AS x WHERE false")).toEqual([]);
    const rows = await bench.engine.query(`SELECT n, repeat('x', 300) AS padding,
      CAST(concat('2024-01-01 00:00:0', n % 10) AS TIMESTAMP) AS moment FROM range(25000) AS t(n) ORDER BY n`);
    expect(rows.map((row) => Number(row.n))).toEqual([...Array(25000).keys()]);
    expect(rows.at(-3)?.moment).toBe("2024-01-01 00:00:07");
  });

  test("any text survives quoting", async () => {
    const unit = fc.constantFrom(..."'\"`\\\n\r\t%_${}-/*;:?é😀 a0u");
    const values = [
      ...fc.sample(fc.string({ unit }), { seed: 6, numRuns: 200 }),
      "${env:HOME}",
      "ORDER BY x",
    ];
    const rows = values.map((value, index) => `(${index}, ${text(value)})`).join(", ");
    const found = await bench.engine.query(`SELECT v FROM (VALUES ${rows}) AS t(n, v) ORDER BY n`);
    expect(found.map((row) => row.v)).toEqual(values);
  });

  test("strings, names and comments are spelled as in Dataform", async () => {
    expect(
      await one(String.raw`SELECT 'a\tb' AS tab, r'\d' AS raw, '\d' AS lenient, 'it''s' AS doubled, -- a \
        regexp_extract('ab12', '(\\d+)', 1) AS digits, /* it's a comment */ "x" AS ${"`select`"} FROM (SELECT 'y' AS x) -- end`),
    ).toEqual({ tab: "a\tb", raw: "\\d", lenient: "\\d", doubled: "it's", digits: "12", select: "y" });
  });

  test("NULLs sort last unless told otherwise", async () => {
    expect(await labels(`SELECT label FROM ${GAPPY} ORDER BY x`)).toBe("abn");
    expect(await labels(`SELECT label FROM ${GAPPY} ORDER BY x DESC`)).toBe("ban");
    expect(await labels(`SELECT label FROM ${GAPPY} ORDER BY x NULLS FIRST`)).toBe("nab");
    expect(await labels(`SELECT label FROM ${GAPPY} ORDER BY length(label), abs(x) ASC LIMIT 2`)).toBe("ab");
    expect(
      await labels(
        `SELECT label FROM (SELECT *, row_number() OVER (ORDER BY x) AS n FROM ${GAPPY}) ORDER BY n`,
      ),
    ).toBe("abn");
    const previous = "first_value(label) OVER (ORDER BY x ROWS BETWEEN 1 PRECEDING AND CURRENT ROW)";
    expect(await labels(`SELECT ${previous} AS label FROM ${GAPPY} ORDER BY x`)).toBe("aab");
  });

  test("a bad cast fails, and TRY_CAST gives NULL", async () => {
    await expect(one(`SELECT CAST(label AS INT) AS n FROM ${GAPPY}`)).rejects.toThrow(SqlError);
    expect(await one("SELECT TRY_CAST('x' AS INT) AS n")).toEqual({ n: null });
  });

  test("an error names the fault, with no stack trace or plan", async () => {
    for (const [sql, fault] of [
      [`SELECT no_such_column FROM ${GAPPY}`, "no_such_column"],
      ["SELECT * FROM `no.such_table`", "such_table"],
      ["SELECT 1 FROM WHERE WHERE x y", /syntax error/i],
      ["SELECT CAST(concat('x', n) AS DATE) AS d FROM range(1) AS t(n)", "x0"],
    ] as const) {
      const error = await bench.engine.query(sql).catch((error) => error);
      expect(error).toBeInstanceOf(SqlError);
      expect(error.message).toMatch(fault);
      expect(error.message).not.toMatch(/\n\s+at |org\.apache|\+- /);
    }
  });

  test("a query's columns have Delta's types, and asking does not run it", async () => {
    const columns = await bench.engine.columns(`SELECT CAST(label AS INT) AS i, CAST(1 AS TINYINT) AS b,
      CAST(1 AS SMALLINT) AS s, CAST(1 AS BIGINT) AS l, CAST(1 AS FLOAT) AS f, CAST(1 AS DOUBLE) AS d,
      CAST(1 AS DECIMAL(9,3)) AS m, label AS t, true AS y, DATE '2020-01-01' AS dt,
      TIMESTAMP '2020-01-01 00:00:00' AS ts, NULL AS nothing, split(label, ',') AS parts FROM ${GAPPY}`);
    expect(columns.map((column) => column.type)).toEqual([
      ..."integer byte short long float double decimal(9,3) string boolean date timestamp integer".split(" "),
      { type: "array", elementType: "string", containsNull: true },
    ]);
  });

  test("a JSON object keeps its keys' order, odd text and NULLs", async () => {
    const json = bench.engine.jsonObject([
      ['it\'s "z"', text('a"\\\né')],
      ["n", "12"],
      ["gap", "CAST(NULL AS STRING)"],
      ["day", "DATE '2024-01-31'"],
    ]);
    expect(await one(`SELECT ${json} AS j`)).toEqual({
      j: String.raw`{"it's \"z\"":"a\"\\\né","n":12,"gap":null,"day":"2024-01-31"}`,
    });
  });
}
