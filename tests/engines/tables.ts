import { copyFileSync, readdirSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { rowCount, SqlError } from "../../src/engines/engine";
import type { Bench } from "./contract";

const TYPED = `SELECT CAST(n AS INT) AS id, 'São\\n😀' AS label, CAST('1234567.89' AS DECIMAL(18,2)) AS money,
  CAST('-1.5' AS DECIMAL(38,10)) AS wide, CAST(1.5 AS DECIMAL(4,1)) AS narrow, DATE '1500-03-01' AS day,
  TIMESTAMP '2018-11-04 00:30:00.000001' AS moment, n = 0 AS flag, split('a,b', ',') AS parts, NULL AS nothing
  FROM range(1) AS t(n)`;

const TYPED_ROW = {
  id: "0",
  label: "São\n😀",
  money: "1234567.89",
  wide: "-1.5000000000",
  narrow: "1.5",
  day: "1500-03-01",
  moment: "2018-11-04 00:30:00.000001",
  flag: true,
  parts: "['a', 'b']",
  nothing: null,
};

const parquetIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((entry) => join(folder, entry))
    .filter((path) => statSync(path).isFile());

export function tableContract(bench: Bench) {
  const write = (sql: string, splitBy?: string) =>
    bench.engine.write(sql, join(bench.folder(), "new"), { splitBy });
  const given = (sql: string) => bench.witness.write(sql, bench.folder());

  test("another engine reads what this one writes", async () => {
    const written = await write(TYPED);
    expect(written.columns).toEqual(await bench.witness.columns(TYPED));
    expect(written.files).toEqual([
      { path: expect.any(String), size: statSync(written.files[0].path).size, rows: 1 },
    ]);
    await bench.witness.bindTable("s.theirs", written);
    expect(await bench.witness.query("SELECT * FROM `s.theirs`")).toEqual([TYPED_ROW]);
  });

  test("this engine reads what another writes", async () => {
    await bench.engine.bindTable("s.typed", await given(TYPED));
    expect(await bench.engine.query("SELECT * FROM `s.typed`")).toEqual([TYPED_ROW]);
  });

  test("timestamps are stored as microseconds in UTC", async () => {
    const { files } = await write(TYPED);
    const copy = join(bench.folder(), "..", "..", "..", "plain.parquet");
    copyFileSync(files[0].path, copy);
    const [column] = await bench.witness.native(
      `SELECT * FROM parquet_schema('${copy}') WHERE name = 'moment'`,
    );
    expect(column.type).toBe("INT64");
    expect(column.logical_type).toMatch(/isAdjustedToUTC=1.*MICROS=MicroSeconds/);
  });

  test("no rows make no files, and a table with no files still has its columns", async () => {
    const folder = bench.folder();
    const written = await bench.engine.write(`${TYPED} WHERE n < 0`, folder);
    expect([written.files, parquetIn(folder)]).toEqual([[], []]);
    await bench.engine.bindTable("s.empty", written, { fileColumn: "file" });
    expect(await bench.engine.query("SELECT count(file) AS n FROM `s.empty`")).toEqual([{ n: "0" }]);
    expect(await bench.engine.columns("SELECT * FROM `s.empty`")).toEqual([
      ...written.columns,
      { name: "file", type: "string" },
    ]);
  });

  test("splitBy gives each value files of its own, under names that no other file has", async () => {
    const sql =
      "SELECT n, CASE WHEN n < 7 THEN 'keep' WHEN n < 9 THEN 'drop_1' ELSE '007' END AS fate FROM range(10) AS t(n)";
    const folder = bench.folder();
    const { columns, files } = await bench.engine.write(sql, folder, { splitBy: "fate" });
    expect(columns).toEqual([{ name: "n", type: "long" }]);
    expect(parquetIn(folder).sort()).toEqual(files.map((file) => file.path).sort());
    expect(new Set(files.map((file) => basename(file.path))).size).toBe(files.length);
    for (const [split, rows, sum] of [
      ["keep", 7, "21"],
      ["drop_1", 2, "15"],
      ["007", 1, "9"],
    ] as const) {
      const part = { columns, files: files.filter((file) => file.split === split) };
      await bench.witness.bindTable("s.part", part);
      expect([rowCount(part), await bench.witness.query("SELECT sum(n) AS sum FROM `s.part`")]).toEqual([
        rows,
        [{ sum }],
      ]);
    }
  });

  test("a column that a file lacks is NULL there, and one that the table lacks is not read", async () => {
    const [old, recent] = [
      await given("SELECT 1 AS id, 'x' AS gone"),
      await given("SELECT 'new' AS added, 2 AS id"),
    ];
    await bench.engine.bindTable("s.grown", {
      columns: recent.columns,
      files: [...old.files, ...recent.files],
    });
    expect(await bench.engine.query("SELECT * FROM `s.grown` ORDER BY id")).toEqual([
      { added: null, id: "1" },
      { added: "new", id: "2" },
    ]);
  });

  test("a table reads the files that it lists and no others, and can say which each row is in", async () => {
    const { columns, files } = await given("SELECT 1 AS id");
    const folder = bench.folder();
    const names = [
      "a b+c%20[1].parquet",
      ...Array.from({ length: 120 }, (_, index) => `part-${index}.parquet`),
    ];
    for (const name of [...names, "unlisted.parquet"]) copyFileSync(files[0].path, join(folder, name));
    const listed = names.map((name) => ({ ...files[0], path: join(folder, name) }));
    await bench.engine.bindTable("s.many", { columns, files: listed }, { fileColumn: "file" });
    expect((await bench.engine.query("SELECT file FROM `s.many`")).map((row) => row.file).sort()).toEqual(
      names.sort(),
    );
  });

  test("a file that has gone is an error, not fewer rows", async () => {
    const { columns, files } = await given("SELECT 1 AS id");
    const data = { columns, files: [...files, { ...files[0], path: join(bench.folder(), "gone.parquet") }] };
    const read = bench.engine
      .bindTable("s.torn", data)
      .then(() => bench.engine.query("SELECT * FROM `s.torn`"));
    await expect(read).rejects.toThrow(SqlError);
  });

  test("tables and views can be bound again, and go by their full or last name", async () => {
    const total =
      "SELECT sum(sales.n) + max(`s.sales$changes`.n) AS total FROM `db.s.sales` CROSS JOIN `s.sales$changes`";
    await bench.engine.bindTable("s.sales$changes", await given("SELECT 100 AS n"));
    for (const n of [1, 2]) {
      await bench.engine.bindTable("s.sales", await given(`SELECT ${n} AS n`));
      await bench.engine.bindView("s.total", total);
      await bench.engine.bindView("other.total", "SELECT total.total FROM `s.total` AS total");
      expect(await bench.engine.query("SELECT * FROM `other.total`")).toEqual([{ total: `10${n}` }]);
    }
  });

  test("a view that cannot work is refused when it is bound", async () => {
    await expect(bench.engine.bindView("s.broken", "SELECT no_such_column")).rejects.toThrow(SqlError);
  });

  test("a write that fails part-way says why", async () => {
    const sql = "SELECT CAST(IF(n = 5000, 'oops', '1') AS INT) AS n FROM range(9000) AS t(n)";
    const error = await write(sql).catch((error) => error);
    expect(error).toBeInstanceOf(SqlError);
    expect(error.message).toContain("oops");
  });
}
