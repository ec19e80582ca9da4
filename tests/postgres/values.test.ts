import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { HOME } from "../../src/home";
import { readLake } from "../../src/inspect/reader";
import { PlainProject } from "../project/support";
import { succeed } from "../support/cli";
import { Lakehouse } from "../support/lakehouse";
import { REFERENCE } from "../support/reference";
import { describeWithPostgres, publish, Session } from "./support";

const model = (name: string, sql: string, config: object = {}) =>
  `publish(${JSON.stringify(name)}, ${JSON.stringify({ type: "table", ...config })}).query(${JSON.stringify(sql)});\n`;
const spelt = (text: string) => `decode(from_hex('${Buffer.from(text).toString("hex")}'))`;

/** DuckDB's expression, and PostgreSQL's type and text for it. */
const VALUES = [
  ["true", "boolean", "t"],
  ["(-128)::TINYINT", "smallint", "-128"],
  ["4294967295::UINTEGER", "bigint", "4294967295"],
  ["9007199254740993", "bigint", "9007199254740993"],
  ["18446744073709551615::UBIGINT", "numeric(20,0)", "18446744073709551615"],
  [`'${"9".repeat(38)}'::HUGEINT`, "numeric(39,0)", "9".repeat(38)],
  [`'${"9".repeat(50)}'::BIGNUM`, "numeric", "9".repeat(50)],
  [
    "'-12345678901234567890.123456789'::DECIMAL(38, 10)",
    "numeric(38,10)",
    "-12345678901234567890.1234567890",
  ],
  ["0.1::FLOAT", "real", "0.1"],
  ["0.1::DOUBLE + 0.2::DOUBLE", "double precision", "0.30000000000000004"],
  ["['nan', '-inf', '5e-324']::DOUBLE[]", "double precision[]", "{NaN,-Infinity,5e-324}"],
  ["'inf'::DOUBLE", "double precision", "Infinity"],
  ["DATE '0044-03-15 (BC)'", "date", "0044-03-15 BC"],
  ["DATE '0001-02-03'", "date", "0001-02-03"],
  ["DATE 'infinity'", "date", "infinity"],
  [
    "TIMESTAMP '0044-03-15 (BC) 12:00:00.000001'",
    "timestamp without time zone",
    "0044-03-15 12:00:00.000001 BC",
  ],
  ["TIMESTAMPTZ '2024-03-10 02:30:00-03'", "timestamp with time zone", "2024-03-10 05:30:00+00"],
  ["TIMESTAMPTZ '-infinity'", "timestamp with time zone", "-infinity"],
  ["'2024-01-01 00:00:00.123456'::TIMESTAMP_NS", "timestamp without time zone", "2024-01-01 00:00:00.123456"],
  ["TIME '24:00:00'", "time without time zone", "24:00:00"],
  ["TIMETZ '12:00:00-03:30'", "time with time zone", "12:00:00-03:30"],
  ["INTERVAL '-14 months 3 days 100 hours'", "interval", "-1 years -2 mons +3 days 100:00:00"],
  ["'00000000-0000-0000-0000-00000000000a'::UUID", "uuid", "00000000-0000-0000-0000-00000000000a"],
  ["from_hex('005c22ff')", "bytea", "\\x005c22ff"],
  ["'0101'::BIT", "bit varying", "0101"],
  ["'b'::ENUM('a', 'b')", "text", "b"],
  [`'{"b": 1, "a": 1.10}'::JSON`, "json", '{"b": 1, "a": 1.10}'],
  ["''", "text", ""],
  [`['NULL', NULL, '', ${spelt('a,"\\}')}]`, "text[]", String.raw`{"NULL",NULL,"","a,\"\\}"}`],
  ["[]::INT[]", "integer[]", "{}"],
  ["[1.5, 2]::DECIMAL(4, 2)[2]", "numeric(4,2)[]", "{1.50,2.00}"],
  ["[[1], [], NULL, [2, NULL]]", "jsonb", "[[1], [], null, [2, null]]"],
  [
    `{'a': 12345678901234567.89, 'b': 'nan'::DOUBLE, 'c': [{'d': DATE '2024-02-29'}], 'e': NULL::TEXT, 'f': 0.5::DECIMAL(2, 2)}`,
    "jsonb",
    '{"a": 12345678901234567.89, "b": "nan", "c": [{"d": "2024-02-29"}], "e": null, "f": 0.50}',
  ],
  [`MAP {${spelt('k"')}: [true]}`, "jsonb", String.raw`{"k\"": [true]}`],
];

describeWithPostgres("what PostgreSQL gets", () => {
  test("every gold table of every domain equals the lake's, value for value", async () => {
    const [house, db] = [new Lakehouse(), await Session.create()];
    await house.run({ landing: REFERENCE ? join(REFERENCE, "data") : join(HOME, "seeds") });
    await succeed("export", "--lake", house.lake, "--to", db.url());
    await readLake(house, async ({ catalog, duckDb }) => {
      const gold = catalog.names().filter((name) => name.includes("_gold."));
      expect(new Set(gold.map((name) => name.split(".")[0])).size).toBe(4);
      for (const name of gold) {
        await catalog.bind(name);
        const columns = await duckDb.nativeColumns(`FROM ${name}`);
        const isFloat = columns.map(({ type }) => type === "double" || type === "float");
        const lines = (rows: unknown[][]) =>
          rows
            .map((row) => JSON.stringify(row.map((each, at) => (isFloat[at] && each ? Number(each) : each))))
            .sort();
        const sql = `SELECT ${columns.map((each) => `CAST("${each.name}" AS TEXT)`).join(", ")} FROM ${name}`;
        expect(lines(await db.rows(sql)), name).toEqual(lines((await duckDb.native(sql)).map(Object.values)));
      }
    });
    expect(await db.lines("SELECT obj_description('beverage_gold.top3'::regclass) <> ''")).toEqual(["t"]);
  });

  test("each type arrives exactly, and so does its NULL, whatever the database's own settings", async () => {
    const select = VALUES.map(([value], at) => `${value} AS c${at}`).join(", ");
    const house = new PlainProject({
      "all.js": model("kinds", `SELECT 1 AS id, ${select} UNION ALL BY NAME SELECT 2 AS id`),
    });
    await house.run();
    const db = await Session.create();
    for (const setting of [
      "timezone = 'Asia/Tokyo'",
      "intervalstyle = sql_standard",
      "datestyle = 'ISO, DMY'",
    ])
      await db.rows(`ALTER DATABASE ${db.database} SET ${setting}`);
    await publish(house, db);
    const types = await db.lines(
      "SELECT format_type(atttypid, atttypmod) FROM pg_attribute WHERE attrelid = 'd.kinds'::regclass AND attnum > 1 ORDER BY attnum",
    );
    const [[, ...values], [, ...nulls]] = await db.rows("SELECT * FROM d.kinds ORDER BY id");
    expect(VALUES.map(([value], at) => [value, types[at], values[at]])).toEqual(VALUES);
    expect(new Set(nulls)).toEqual(new Set([null]));
    expect(await publish(house, db)).toEqual([]);
  });

  test("awkward names, descriptions and text stay text", async () => {
    const pieces = fc.constantFrom(..."\\.\"',;{}\n\r\t N=é🙂\ufeff", "\n\\.\n", "NULL");
    const texts = [
      ...["\\.", "\\N", "", "'); DROP TABLE d.x; --"],
      ...fc.sample(fc.string({ unit: pieces, maxLength: 6 }), { seed: 1, numRuns: 200 }),
    ];
    const [column, description] = [`a "b"; DROP TABLE 'é' $1`, "it's \\'; DROP TABLE d.x; --"];
    const house = new PlainProject({
      "all.js":
        model("Order", `SELECT unnest([${texts.map(spelt)}, NULL]) AS \`select\``, {
          schema: "User",
          description,
        }) +
        model(
          "odd-one",
          `SELECT \`select\` AS \`${column}\`, [\`select\`] AS list, {'k': \`select\`} AS obj FROM \`User.Order\``,
          {
            type: "view",
            columns: { [column]: description },
          },
        ),
    });
    await house.run();
    const db = await Session.create();
    await publish(house, db);
    const sorted = (rows: unknown[][]) => rows.map((row) => JSON.stringify(row)).sort();
    expect(sorted(await db.rows('TABLE "User"."Order"'))).toEqual(
      sorted([...texts, null].map((text) => [text])),
    );
    expect(
      sorted(await db.rows(`SELECT "${column.replaceAll('"', '""')}", list[1], obj->>'k' FROM d."odd-one"`)),
    ).toEqual(sorted([...texts, null].map((text) => [text, text, text])));
    expect(
      await db.rows(
        `SELECT obj_description('"User"."Order"'::regclass), col_description('d."odd-one"'::regclass, 1)`,
      ),
    ).toEqual([[description, description]]);
  });

  test("what PostgreSQL cannot hold stops the export, and is named", async () => {
    const faults = {
      nul: [
        "SELECT IF(n < 300000, 'a', chr(0)) AS note FROM range(300001) AS r(n)",
        /column note holds a NUL/,
      ],
      nested: ["SELECT {'a': [chr(0)]} AS note", /column note holds a NUL/],
      fine: ["SELECT '2024-01-01 00:00:00.123456789'::TIMESTAMP_NS AS t", /column t holds a time finer/],
      long: [`SELECT 1 AS \`${"é".repeat(32)}\``, /64 bytes long/],
      early: ["SELECT DATE '5000-01-01 (BC)' AS day FROM range(500000)", /out of range.*column day/],
      system: ["SELECT 1 AS xmin", /"xmin" conflicts with a system column/],
    } as const;
    const house = new PlainProject({
      "all.js":
        model("a", "SELECT 1 AS n") +
        Object.entries(faults)
          .map(([name, [sql]]) => model(name, sql, { type: "view" }))
          .join(""),
    });
    await house.run();
    const db = await Session.create();
    for (const [name, [, fault]] of Object.entries(faults)) {
      await expect(publish(house, db, { choose: () => ["d.a", `d.${name}`] })).rejects.toThrow(
        new RegExp(`d\\.${name}: .*${fault.source}`),
      );
    }
    expect(await db.lines("SELECT to_regnamespace('d')")).toEqual(["null"]);
  });
});
