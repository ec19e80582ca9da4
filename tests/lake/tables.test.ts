import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { dueForCompaction } from "../../src/lake/compaction";
import { Lake } from "../../src/lake/lake";
import { duckDb, newPath, openLake, publish, record, rowsOf, STATE } from "./writer";

const actionsOf = (lake: Lake, table: string, version: number) =>
  readFileSync(lake.layout.commit(table, version), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

describe("publishing", () => {
  test("each run names a version of every table, and only changed tables get a commit", async () => {
    const lake = openLake();
    await publish(lake, { "a.x": "SELECT 1 AS n", "a.y": "SELECT 'one' AS s" });
    const second = await publish(lake, { "a.x": { append: "SELECT 2 AS n" } });

    expect(second).toMatchObject({ runId: 2, formatVersion: 2, tables: { "a.x": 1, "a.y": 0 } });
    expect(await rowsOf(lake, "a.x")).toEqual(["1", "2"]);
    expect(await rowsOf(lake, "a.x", 1)).toEqual(["1"]);
    const kinds = (version) => actionsOf(lake, "a.x", version).flatMap(Object.keys);
    expect(kinds(0)).toEqual(["commitInfo", "protocol", "metaData", "add"]);
    expect(kinds(1)).toEqual(["commitInfo", "add"]);
  });

  test("a table can change its columns and partitioning, be empty, be dropped and return", async () => {
    const lake = openLake();
    await publish(lake, { "a.x": "SELECT 1 AS n WHERE false" });
    await publish(lake, { "a.x": { append: "SELECT 1 AS n, 'p' AS part", partition: { part: "p" } } });
    const dropped = await publish(lake, { "a.x": null, "a.never": null });
    const returned = await publish(lake, { "a.x": "SELECT 'back' AS s" });

    expect(await lake.table("a.x", 0)).toEqual({ columns: [{ name: "n", type: "integer" }], files: [] });
    expect(await lake.table("a.x", 1)).toMatchObject({
      partitionBy: ["part"],
      files: [{ partition: { part: "p" } }],
    });
    expect(dropped.tables).toEqual({});
    expect(returned.tables).toEqual({ "a.x": 3 });
    expect(await rowsOf(lake, "a.x")).toEqual(["back"]);
  });

  test("a lake under any name can be copied and moved, as its logs hold only relative paths", async () => {
    const lake = openLake(newPath(`o'é "lake" [1] 100%20 *`));
    const partition = { _p: "../a b/%é" };
    for (let n = 0; n < 12; n++)
      await publish(lake, { "é a.x-1": { append: `SELECT ${n} AS n, 'v' AS _p`, partition } });
    const [copy, moved] = [openLake(), openLake(`${lake.folder} moved`)];
    cpSync(lake.folder, copy.folder, { recursive: true });
    renameSync(lake.folder, moved.folder);

    for (const each of [copy, moved]) {
      const { warnings } = await publish(each, {
        "é a.x-1": { append: "SELECT 12 AS n, 'v' AS _p", partition },
      });
      expect(warnings).toEqual([]);
      expect(await rowsOf(each, "é a.x-1")).toHaveLength(13);
      expect(await rowsOf(each, "é a.x-1", 2)).toEqual(["0 v", "1 v"]);
    }
    expect(actionsOf(copy, "é a.x-1", 12).at(-1).add).toMatchObject({
      path: expect.stringMatching(/^p_p=[\w.]+\/run-13-\w+\.parquet$/),
      partitionValues: partition,
    });
  });

  test("a run that could not be published can still record its failure", async () => {
    const lake = openLake();
    await publish(lake, { "a.x": "SELECT 1 AS n" });
    const transaction = await lake.begin();
    const good = await (await duckDb()).write("SELECT 2 AS n", transaction.newFolder());
    const lost = { ...good, files: [{ path: join(transaction.scratch, "lost.parquet"), size: 1, rows: 1 }] };

    const changes = new Map(Object.entries({ "a.x": good, "a.y": lost }));
    await expect(transaction.commit(record(), STATE, changes)).rejects.toThrow("lost.parquet");
    const manifest = await transaction.commit(
      { ...record(), status: "failed" },
      STATE,
      new Map([["a.log", good]]),
    );
    await transaction.close();

    expect(manifest.tables).toEqual({ "a.x": 0, "a.log": 0 });
    expect(readdirSync(join(lake.folder, "a")).sort()).toEqual(["log", "x"]);
    expect(readdirSync(lake.layout.table("a.x"))).toHaveLength(2);
  });
});

describe("refusals", () => {
  test.each(["../x", "a./etc", "a.b/c", "a.b\\c", "a.b.c", "a", ".x", "a.", "a. x", "a.x\0", "_decant.runs"])(
    "%j cannot name a table",
    async (name) => {
      const lake = openLake();
      await expect(publish(lake, { [name]: "SELECT 1 AS n" })).rejects.toThrow(
        /cannot name a table|keeps for itself/,
      );
      expect(readdirSync(dirname(lake.folder))).toEqual(["lake"]);
      expect(readdirSync(lake.folder)).toEqual(["_decant"]);
    },
  );

  test.each([
    ["SELECT 1 AS `net total`", 'a.x has a column named "net total", and Delta forbids " "'],
    ["SELECT max(1)", 'Delta forbids "("'],
    ["SELECT [{'a=b': 1}] AS nested", 'Delta forbids "="'],
  ])("a column name that Delta forbids is named: %s", async (sql, message) => {
    await expect(publish(openLake(), { "a.x": sql })).rejects.toThrow(message);
  });

  test("a folder that holds something else does not become a lake", async () => {
    const lake = openLake();
    mkdirSync(lake.folder, { recursive: true });
    writeFileSync(join(lake.folder, "sales.csv"), "");
    await expect(lake.begin()).rejects.toThrow("is not a lake, and it is not empty: it holds sales.csv");
    await expect(openLake(join(lake.folder, "sales.csv")).begin()).rejects.toThrow("A file stands where");
    expect(readdirSync(lake.folder)).toEqual(["sales.csv"]);

    renameSync(join(lake.folder, "sales.csv"), join(lake.folder, ".gitkeep"));
    await (await lake.begin()).close();
    expect((await publish(lake, {})).runId).toBe(1);
  });

  test("another program's commit stops the run before its commit point, and the advice works", async () => {
    const lake = openLake();
    await publish(lake, { "a.x": "SELECT 1 AS n", "a.y": "SELECT 1 AS n" });
    writeFileSync(lake.layout.commit("a.y", 1), '{"commitInfo":{"operation":"OPTIMIZE"}}\n');
    const steps = { "a.x": "SELECT 2 AS n", "a.y": "SELECT 2 AS n" };

    await expect(publish(lake, steps)).rejects.toThrow("Another program has written to a.y");
    expect(lake.latest().runId).toBe(1);
    expect(existsSync(lake.layout.commit("a.x", 1))).toBe(false);
    rmSync(lake.layout.commit("a.y", 1));
    expect((await publish(lake, steps)).runId).toBe(2);
  });

  test("an unknown run, and a damaged manifest or log, are each named", async () => {
    const lake = openLake();
    expect(() => lake.manifest(1)).toThrow("There is no run in");
    await publish(lake, { "a.x": "SELECT 1 AS n" });
    expect(() => lake.manifest(7)).toThrow("has no run 7");
    writeFileSync(lake.layout.commit("a.x", 0), '{"add":');
    await expect(rowsOf(lake, "a.x")).rejects.toThrow("0.json is not a Delta commit");
    writeFileSync(lake.layout.manifest(1), "");
    expect(() => lake.latest()).toThrow("1.json is damaged");
  });
});

describe("a long life", () => {
  test("a table is read from its last checkpoint on, without DuckDB, and keeps few files", async () => {
    const lake = openLake();
    for (let n = 0; n < 33; n++) {
      const day = String(n % 2);
      const { tables } = await publish(lake, {
        "a.x": { append: `SELECT ${n} AS n, '${day}' AS day`, partition: { day } },
      });
      // Compaction leaves this run's file alone.
      expect((await lake.table("a.x", tables["a.x"])).files.at(-1).rows).toBe(1);
    }
    const pointer = JSON.parse(readFileSync(join(lake.layout.log("a.x"), "_last_checkpoint"), "utf8"));
    const [{ size }] = await (
      await duckDb()
    ).native(`SELECT count(*) AS size FROM '${lake.layout.checkpoint("a.x", 30)}'`);
    expect(pointer).toEqual({ version: 30, size: Number(size) });

    for (let version = 0; version <= 30; version++) rmSync(lake.layout.commit("a.x", version));
    const { files } = await new Lake(lake.folder, () => Promise.reject()).table("a.x", 32);
    const rowsByFile = (day) => files.filter((file) => file.partition.day === day).map((file) => file.rows);
    expect([rowsByFile("0"), rowsByFile("1")]).toEqual([
      [15, 1, 1],
      [15, 1],
    ]);
    expect(await rowsOf(lake, "a.x")).toEqual(Array.from({ length: 33 }, (_, n) => `${n} ${n % 2}`));
  });

  test("compaction merges only files of like size, and never large ones", () => {
    const files = (count, size) =>
      Array.from({ length: count }, (_, n) => ({ path: join("t", `${size}-${n}`), size, rows: 1 }));
    const data = { columns: [], files: [...files(8, 1e3), ...files(7, 1e6), ...files(20, 5e6)] };
    expect(dueForCompaction(data, "t")).toEqual([files(8, 1e3)]);
    const batches = files(8, 1e6).map((file) => ({ ...file, rows: 100_000 }));
    expect(dueForCompaction({ columns: [], files: batches }, "t")).toEqual([]);
  });

  test("a checkpoint or compaction that fails is a warning, and the run stands", async () => {
    const lake = new Lake(newPath(), () => Promise.reject(new Error("out of memory")));
    let last;
    for (let n = 0; n <= 10; n++) last = await publish(lake, { "a.x": { append: `SELECT ${n} AS n` } });
    expect(last.warnings).toEqual([
      "Could not compact a.x: out of memory",
      "Could not write a checkpoint of a.x: out of memory",
    ]);
    expect(await rowsOf(lake, "a.x")).toHaveLength(11);
  });
});
