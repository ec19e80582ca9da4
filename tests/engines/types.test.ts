import fc from "fast-check";
import { expect, test } from "vitest";
import { identifier, literal } from "../../src/engines/duckdb/spelling";
import { formatSchema, parseSchema } from "../../src/lake/delta/schema";
import { duckDb, newPath } from "../lake/writer";

/** Values as text, for each type that a table must keep. */
const KEPT: Record<string, string[]> = {
  BOOLEAN: ["true", "false"],
  TINYINT: ["-128", "127"],
  SMALLINT: ["-32768", "32767"],
  INTEGER: ["-2147483648", "7"],
  BIGINT: ["-9223372036854775808", "9007199254740993"],
  HUGEINT: ["7", `-${"9".repeat(38)}`],
  UTINYINT: ["0", "255"],
  USMALLINT: ["0", "65535"],
  UINTEGER: ["0", "4294967295"],
  UBIGINT: ["0", "18446744073709551615"],
  UHUGEINT: ["0", "9".repeat(38)],
  BIGNUM: ["9", "10", `-${"7".repeat(60)}`],
  FLOAT: ["0.1", "nan", "-inf", "3.4028235e38"],
  DOUBLE: ["0.1", "nan", "inf", "5e-324"],
  "DECIMAL(4,1)": ["-999.9", "0"],
  "DECIMAL(38,10)": ["12345678.91", `${"9".repeat(28)}.0000000001`],
  VARCHAR: ["", "NULL", "it's [a], {b} \\ 🍾\n"],
  BLOB: ["", "\\x00\\xFF"],
  BIT: ["0", "0010101011"],
  UUID: ["00000000-0000-0000-0000-000000000001", "ffffffff-ffff-ffff-ffff-ffffffffffff"],
  JSON: ['{"a": [1,  2.50]}', "null", '"x"'],
  "ENUM('low', 'it''s', 'high')": ["low", "it's", "high"],
  DATE: ["1500-02-28", "0044-03-15 (BC)", "infinity", "-infinity"],
  TIME: ["09:00:00.000001", "24:00:00"],
  TIME_NS: ["01:02:03.123456789", "00:00:00"],
  TIMETZ: ["12:00:00-03", "13:00:00+05:30"],
  TIMESTAMP: ["1500-02-28 01:02:03.000001", "2025-01-01", "infinity", "-infinity"],
  TIMESTAMP_S: ["1969-12-31 23:59:59", "infinity"],
  TIMESTAMP_MS: ["1969-12-31 23:59:59.999", "-infinity"],
  TIMESTAMP_NS: ["1969-12-31 23:59:59.999999", "infinity"],
  TIMESTAMPTZ: ["2018-11-04 00:30:00-03", "infinity"],
  INTERVAL: ["2 days", "10 days", "1 month", "30 days", "-1 year 3 days -100:00:00.000001"],
  GEOMETRY: ["POINT(0.1 2)", "LINESTRING EMPTY"],
};

interface Typed {
  type: string;
  value: fc.Arbitrary<string>;
}

const typed = (type: string, value: fc.Arbitrary<string>): Typed => ({
  type,
  value: fc.option(value, { nil: "NULL" }).map((sql) => `CAST(${sql} AS ${type})`),
});
const plain = (type: string) => typed(type, fc.constantFrom(...KEPT[type].map(literal)));
const listOf = ({ value }: Typed, size: fc.ArrayConstraints) =>
  fc.array(value, size).map((all) => `[${all}]`);

const { any: anyType } = fc.letrec<{ any: Typed }>((tie) => ({
  any: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...Object.keys(KEPT)).map(plain),
    tie("any").map((of) => typed(`${of.type}[]`, listOf(of, { maxLength: 2 }))),
    tie("any").map((of) => typed(`${of.type}[2]`, listOf(of, { minLength: 2, maxLength: 2 }))),
    fc.tuple(tie("any"), tie("any")).map(([a, b]) =>
      typed(
        `STRUCT(a ${a.type}, "b'é" ${b.type})`,
        fc.tuple(a.value, b.value).map(([x, y]) => `{a: ${x}, "b'é": ${y}}`),
      ),
    ),
    fc.tuple(fc.constantFrom(...Object.keys(KEPT)), tie("any")).map(([key, of]) =>
      typed(
        `MAP(${key}, ${of.type})`,
        of.value.map((value) => `MAP {CAST(${literal(KEPT[key][0])} AS ${key}): ${value}}`),
      ),
    ),
  ),
}));

/** Stores a query's column `v`, and compares its type, its values and their order with the query's own. */
async function expectKept(sql: string) {
  const engine = await duckDb();
  const { columns, files } = await engine.nativeWrite(sql, newPath("rows"));
  await engine.bindTable("s.stored", { columns: parseSchema(formatSchema(columns)), files });
  const answers = (rows: string) =>
    engine.native(
      `SELECT typeof(v) AS type, CAST(v AS VARCHAR) AS text, rank() OVER (ORDER BY v) AS rank FROM ${rows} ORDER BY ALL`,
    );
  expect(await answers("s.stored"), sql).toEqual(await answers(`(${sql})`));
}

const rowsOf = (values: string[]) => values.map((value) => `SELECT ${value} AS v`).join(" UNION ALL ");

test.each(Object.keys(KEPT))("a table of %s answers as its query does", (type) =>
  expectKept(rowsOf([...KEPT[type].map(literal), "NULL"].map((value) => `CAST(${value} AS ${type})`))),
);

test.each(["NOCASE", "de", "NOCASE.NOACCENT"])("text keeps its collation, %s", (collation) =>
  expectKept(`SELECT v COLLATE ${collation} AS v FROM unnest(['a', 'B', 'ä', 'A', 'z']) AS t(v)`),
);

test("a table of any nesting of types answers as its query does", () =>
  fc.assert(
    fc.asyncProperty(
      anyType.chain(({ value }) => fc.array(value, { minLength: 1, maxLength: 3 })),
      (values) => expectKept(rowsOf(values)),
    ),
    { seed: 11, numRuns: Number(process.env.DECANT_PROPERTY_RUNS ?? 120), endOnFailure: true },
  ));

test("each type that DuckDB lists keeps its least and greatest value, or is refused by name", async () => {
  const engine = await duckDb();
  const refused = [];
  for (const { name } of await engine.nativeColumns("FROM test_all_types()")) {
    const refusal = await expectKept(`SELECT ${identifier(name)} AS v FROM test_all_types()`).catch(
      (error) => {
        const type = /The column v .*of type ([A-Z_]+).*cannot hold/.exec(error.message)?.[1];
        if (!type) throw error;
        return type;
      },
    );
    if (refusal) refused.push(refusal);
  }
  expect(refused).toEqual(["HUGEINT", "UHUGEINT", "TIMESTAMP_NS", "UNION"]);
});

test.each([
  ["CAST(1 AS VARIANT)", "VARIANT"],
  ["[union_value(n := 1)]", 'UNION("n" INTEGER)[]'],
  ["(1, 'a')", "STRUCT(INTEGER, VARCHAR)"],
  ["{t: TIMESTAMP_NS '2025-01-01 00:00:00.000000001'}", 'STRUCT("t" TIMESTAMP_NS)'],
])("%s is refused by its type's name", (value, type) =>
  expect(expectKept(`SELECT ${value} AS v`)).rejects.toThrow(`of type ${type}, which`),
);
