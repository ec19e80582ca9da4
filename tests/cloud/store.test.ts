// What a lake promises, wherever it is kept.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { formatActions } from "../../src/lake/delta/actions";
import { formatSchema } from "../../src/lake/delta/schema";
import { restore } from "../../src/run/publish/restore";
import { duckDb, newPath, record, STATE } from "../lake/writer";
import { queryLake } from "../support/lakehouse";
import { CLOUDS, newAddress, newMachine } from "./support/cloud";
import { filesAt, leftoversAt, open, rowsAt, rowsIn, tamper, write } from "./support/lakes";

describe.each(["disk" as const, ...CLOUDS])("a lake on %s", (kind) => {
  const newLake = () => (kind === "disk" ? newPath("a lake") : newAddress(kind, "a lake+é"));

  test("publishes whole runs, and another machine reads any of them", async () => {
    const lake = newLake();
    await write(lake, {
      "s.a": "SELECT 1 AS n",
      "são.b c": { append: "SELECT 'x y' AS p", partition: { p: "x y" } },
    });
    const early = await open(lake);
    early.latest();
    await write(lake, { "s.a": "SELECT 2 AS n", "são.b c": null, "s.later": "SELECT 3 AS n" });
    newMachine();
    expect(await rowsAt(lake, "s.a")).toEqual(["2"]);
    expect(await rowsIn(early, "s.a", 1)).toEqual(["1"]);
    expect(await rowsAt(lake, "são.b c", 1)).toEqual(["x y"]);
    await expect(queryLake(lake, "SELECT * FROM s.later", 1)).rejects.toThrow(/does not exist/);
    await expect(rowsAt(lake, "s.a", 3)).rejects.toThrow(`The lake ${lake} has no run 3.`);
    expect(await leftoversAt(lake)).toEqual([]);
  });

  test("gives one table's files to another, as a rename does", async () => {
    const location = newLake();
    await write(location, { "s.a": "SELECT 1 AS n" });
    newMachine();
    const lake = await open(location);
    const transaction = await lake.begin();
    await transaction.commit(
      record(),
      STATE,
      new Map([
        ["s.b", await lake.table("s.a", 0)],
        ["s.a", null],
      ]),
    );
    await transaction.close();
    await (await open(location)).vacuum(0);
    newMachine();
    expect(await rowsAt(location, "s.b")).toEqual(["1"]);
  });

  test("refuses a second writer, and never a reader", async () => {
    const lake = newLake();
    await write(lake, { "s.a": "SELECT 1 AS n" });
    const held = await (await open(lake)).begin();
    await expect(write(lake, { "s.a": "SELECT 2 AS n" })).rejects.toThrow(`process ${process.pid} on`);
    expect(await rowsAt(lake, "s.a")).toEqual(["1"]);
    await held.close();
    expect((await write(lake, { "s.a": "SELECT 2 AS n" })).runId).toBe(2);
  });

  test("checkpoints, compacts and vacuums, and keeps every row", async () => {
    const lake = newLake();
    for (let n = 1; n <= 12; n++)
      expect((await write(lake, { "s.a": { append: `SELECT ${n} AS n` } })).warnings).toEqual([]);
    await tamper(lake, "s/a/notes.txt", "mine");
    const planned = await (await open(lake)).vacuum(0, { dryRun: true });
    expect(await (await open(lake)).vacuum(0)).toEqual(planned);
    expect([planned.expiredRuns.length, planned.dataFiles.length, planned.logFiles.length]).toEqual([
      11, 8, 10,
    ]);
    newMachine();
    expect(await rowsAt(lake, "s.a")).toHaveLength(12);
    await expect(rowsAt(lake, "s.a", 11)).rejects.toThrow("Run 11 has been vacuumed");
    const files = await filesAt(lake);
    expect(files.filter((name) => /run-.*parquet$/.test(name))).toHaveLength(5);
    expect(files).toEqual(expect.arrayContaining(["s/a/notes.txt", "s/a/_delta_log/_last_checkpoint"]));
    expect((await write(lake, { "s.a": { append: "SELECT 13 AS n" } })).runId).toBe(13);
  });

  test("restores a run, even after the newest manifest is damaged", async () => {
    const lake = newLake();
    await write(lake, { "s.a": "SELECT 1 AS n" });
    await write(lake, { "s.a": "SELECT 2 AS n" });
    await tamper(lake, "_decant/runs/0000000002.json", "{");
    await expect(rowsAt(lake, "s.a")).rejects.toThrow(`${lake}/_decant/runs/0000000002.json is damaged`);
    expect((await restore(lake, 1)).manifest.runId).toBe(3);
    expect(await rowsAt(lake, "s.a")).toEqual(["1"]);
  });

  test("stops when the newest manifest or a data file is gone, whatever the cache holds", async () => {
    const lake = newLake();
    await write(lake, { "s.a": "SELECT 1 AS n" });
    await write(lake, { "s.a": "SELECT 2 AS n" });
    const file = (await filesAt(lake)).find((name) => name.includes("run-2-"))!;
    await tamper(lake, file, null);
    await expect(rowsAt(lake, "s.a")).rejects.toThrow(`s.a has lost a data file: ${lake}/${file} is gone.`);
    await tamper(lake, "_decant/runs/0000000002.json", null);
    await expect(write(lake, { "s.a": "SELECT 3 AS n" })).rejects.toThrow(
      "is gone, though run 2 was published",
    );
  });

  test("reads another program's table, and publishes nothing over another program's commit", async () => {
    const lake = newLake();
    const { columns, files } = await (await duckDb()).write("SELECT 7 AS n", newPath());
    const metaData = { schemaString: formatSchema(columns), partitionColumns: [] };
    const actions = [
      { protocol: { minReaderVersion: 1 } },
      { metaData },
      { add: { path: "x.parquet", size: files[0].size } },
    ];
    await tamper(lake, "their/t/x.parquet", readFileSync(files[0].path));
    await tamper(lake, `their/t/_delta_log/${"0".repeat(20)}.json`, formatActions(actions as never));
    await write(lake, { "s.a": "SELECT 1 AS n" });
    expect(await queryLake(lake, "SELECT n FROM their.t")).toEqual([{ n: "7" }]);
    await expect(write(lake, { "their.t": "SELECT 1 AS n" })).rejects.toThrow(
      "another program's Delta table",
    );

    await tamper(lake, `s/a/_delta_log/${"1".padStart(20, "0")}.json`, "{}\n");
    await expect(write(lake, { "s.a": "SELECT 2 AS n" })).rejects.toThrow(
      "Another program has written to s.a",
    );
    expect(await rowsAt(lake, "s.a")).toEqual(["1"]);
    expect(await leftoversAt(lake)).toEqual([]);
  });

  test("is not created among somebody's files", async () => {
    const lake = newLake();
    await tamper(lake, "photos/cat.jpg", "meow");
    await expect(write(lake, { "s.a": "SELECT 1 AS n" })).rejects.toThrow("it holds photos.");
    expect(await filesAt(lake)).toEqual(["photos/cat.jpg"]);
  });
});
