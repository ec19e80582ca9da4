import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import readWorkbook from "read-excel-file/node";
import { afterAll, beforeAll, expect, test } from "vitest";
import { DuckDb } from "../../src/engines/duckdb/duckdb";
import { chooseTables } from "../../src/export/choose";
import { exportTables, WRITERS } from "../../src/export/export";
import { workbookWriter } from "../../src/export/workbook";
import { readLake } from "../../src/inspect/reader";
import { PlainProject, sqlx, table } from "../project/support";
import { dataform, succeed } from "../support/cli";
import { temporaryFolder } from "../support/files";

const LONG = "a_name_that_is_longer_than_any_sheet_may_have";
const TEXTS = [
  "=1+1",
  "+55 11",
  "-2+3",
  "@SUM(A1)",
  " =x",
  "'=x",
  "-1",
  "007",
  'a,"b"\nc',
  "ação 🙂 <&>",
  "",
  null,
];

const project = new PlainProject({
  "kinds.sqlx": table(
    `FROM (VALUES
      (10, -12.50, 9007199254740993, 0.1::DOUBLE, DATE '1850-01-01', TIMESTAMP '2024-03-10 02:30:00.000001', NULL, [1, NULL]),
      (9, 1234567890123.45, -123456789012345, 'nan', DATE '2024-02-29', TIMESTAMP '2024-03-10 12:00:00', TRUE, NULL)
    ) AS v(id, money, big, ratio, day, moment, flag, list)`,
    'schema: "a_gold", tags: ["a"]',
  ),
  "texts.js": `publish("texts", { type: "table", schema: "a_gold" }).query(${JSON.stringify(
    `FROM (VALUES ${TEXTS.map((text, id) => `(${id}, ${text === null ? "NULL" : `$$${text}$$`})`).reverse()}) AS v(id, text)`,
  )})`,
  "ranked.sqlx": sqlx(
    'type: "view", schema: "b_gold", name: "texts"',
    "SELECT id, SUM(id % 3) AS score FROM ${ref('a_gold', 'texts')} WHERE id < 6 GROUP BY id ORDER BY score DESC",
  ),
  "one.sqlx": table("SELECT 1 AS n WHERE FALSE", `schema: "b_gold", name: "${LONG}_1"`),
  "two.sqlx": table("SELECT 2 AS n", `schema: "b_gold", name: "${LONG}_2"`),
  "huge.sqlx": table("SELECT repeat('x', 32768) AS text", 'schema: "a_silver", tags: ["a", "silver"]'),
});
const GOLD = ["a_gold.kinds", "a_gold.texts", `b_gold.${LONG}_1`, `b_gold.${LONG}_2`, "b_gold.texts"];

let duckDb: DuckDb;
beforeAll(async () => {
  duckDb = await DuckDb.open();
  await project.run();
});
afterAll(() => duckDb.close());

async function exported(write: (typeof WRITERS)["csv"], tables = GOLD, out = temporaryFolder()) {
  const warnings: string[] = [];
  await readLake(project, (reader) =>
    exportTables(reader, tables, { out, write, warn: (each) => warnings.push(each) }),
  );
  return { out, warnings };
}

test("CSV has a header and a stable order, and a formula stays text while a negative number stays a number", async () => {
  const { out, warnings } = await exported(WRITERS.csv);
  const read = (name: string) => readFileSync(join(out, `${name}.csv`), "utf8");
  expect(readdirSync(out)).toEqual(GOLD.map((name) => `${name}.csv`));
  expect(read("a_gold.kinds")).toBe(`id,money,big,ratio,day,moment,flag,list
9,1234567890123.45,-123456789012345,nan,2024-02-29,2024-03-10 12:00:00,true,
10,-12.50,9007199254740993,0.1,1850-01-01,2024-03-10 02:30:00.000001,,"[1,null]"
`);
  expect(read("a_gold.texts")).toBe(
    `id,text\n0,'=1+1\n1,'+55 11\n2,'-2+3\n3,'@SUM(A1)\n4,' =x\n5,''=x\n6,-1\n7,007\n8,"a,""b""\nc"\n9,ação 🙂 <&>\n10,""\n11,\n`,
  );
  expect(warnings).toEqual([
    "a_gold.texts, text: 6 of its values would run as a formula, so each now starts with '.",
  ]);
  expect(read("b_gold.texts")).toBe("id,score\n2,2\n5,2\n1,1\n4,1\n0,0\n3,0\n");
  expect(read(`b_gold.${LONG}_1`)).toBe("n\n");
});

test("Parquet and DuckDB files read back equal to the lake, and replace an earlier export", async () => {
  const { out } = await exported(WRITERS.parquet);
  await exported(WRITERS.duckdb, ["a_silver.huge"], out);
  await exported(WRITERS.duckdb, GOLD, out);
  await duckDb.native(`ATTACH '${join(out, "export.duckdb")}' AS file (READ_ONLY)`);
  expect(await duckDb.native("SELECT COUNT(*) AS n FROM duckdb_tables()")).toEqual([{ n: "5" }]);
  for (const name of GOLD) {
    const wanted = await project.query(`from ${name} order by all`);
    // Parquet's timestamps are instants, as the lake's are.
    const columns = name === "a_gold.kinds" ? "* REPLACE (moment::TIMESTAMP AS moment)" : "*";
    expect(
      await duckDb.native(`SELECT ${columns} FROM '${join(out, name)}.parquet' ORDER BY ALL`),
      name,
    ).toEqual(wanted);
    expect(await duckDb.native(`FROM file.${name} ORDER BY ALL`), name).toEqual(wanted);
  }
});

test("a workbook keeps types, and loses nothing to its limits on digits, dates, rows and names", async () => {
  const { out, warnings } = await exported(workbookWriter(7));
  const workbook = await readWorkbook(join(out, "export.xlsx"), { trim: false });
  const sheets = Object.fromEntries(workbook.map(({ sheet, data }) => [sheet, data]));
  expect(sheets["a_gold.kinds"]?.slice(1)).toEqual([
    [
      9,
      1234567890123.45,
      -123456789012345,
      "nan",
      new Date("2024-02-29"),
      new Date("2024-03-10T12:00Z"),
      true,
      null,
    ],
    [10, -12.5, "9007199254740993", 0.1, "1850-01-01", "2024-03-10 02:30:00.000001", null, "[1,null]"],
  ]);
  const texts = ["a_gold.texts", "a_gold.texts (2)"].flatMap((name) => sheets[name]?.slice(1) ?? []);
  // This reader takes an empty cell and empty text for the same.
  expect(texts).toEqual(TEXTS.map((text, id) => [id, text || null]));
  expect(sheets.contents?.slice(4, 6)).toEqual([
    ["b.a_name_that_is_longer_than_an", `b_gold.${LONG}_1`],
    ["b.a_name_that_is_longer_tha (2)", `b_gold.${LONG}_2`],
  ]);
  expect(warnings.map((each) => each.split(/:| has/)[0])).toEqual([
    "a_gold.texts",
    ...["big", "ratio", "day", "moment"].map((column) => `a_gold.kinds, ${column}`),
  ]);
});

test("text too long for a cell is refused, and the folder stays as it was", async () => {
  const out = temporaryFolder({ "export.xlsx": "earlier" });
  const flags = ["--lake", project.lake, "--out", out, "--format", "xlsx"];
  const { status, stderr } = await dataform("export", ...flags, "--actions", "kinds,huge");
  expect(status).toBe(1);
  expect(stderr).toContain("a_silver.huge, text: row 1 has 32768 characters, and a cell holds 32767.");
  expect(readdirSync(out)).toEqual(["export.xlsx"]);
  expect(readFileSync(join(out, "export.xlsx"), "utf8")).toBe("earlier");
  await expect(exported(WRITERS.csv, GOLD, join(project.lake, "out"))).rejects.toThrow("is inside the lake");
});

test("gold is exported unless other tables are asked for, as of any run", async () => {
  const inLake = [...GOLD, "a_silver.huge", "a_silver.kinds", "control.runs"];
  expect(chooseTables(inLake, {}, [])).toEqual(GOLD);
  expect(chooseTables(["control.runs", "d.t"], {}, [])).toEqual(["d.t"]);
  expect(chooseTables(inLake, { actions: ["kinds", "control.*"] }, [])).toEqual([
    "a_gold.kinds",
    "control.runs",
  ]);
  expect(() => chooseTables(inLake, { actions: ["texts"] }, [])).toThrow(
    "could mean a_gold.texts, b_gold.texts",
  );

  await project
    .edit({ "huge.sqlx": table("SELECT 'now' AS text", 'schema: "a_silver", tags: ["silver"]') })
    .run();
  const out = temporaryFolder();
  await succeed(
    "export",
    project.project,
    "--lake",
    project.lake,
    "--out",
    out,
    "--tags",
    "a",
    "silver",
    "--as-of",
    "1",
  );
  expect(readdirSync(out)).toEqual(["a_gold.kinds.csv", "a_silver.huge.csv"]);
  expect(readFileSync(join(out, "a_silver.huge.csv"), "utf8")).toMatch(/^text\nxxx/);
});
