import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import type { Lake } from "../../src/lake/lake";
import { openLake, publish, record, rowsOf, STATE } from "./writer";

const hoursAgo = (hours: number) => new Date(Date.now() - hours * 3_600_000);

const dataFiles = (lake: Lake) =>
  readdirSync(lake.folder, { recursive: true, encoding: "utf8" })
    .filter((path) => /run-\d+-\w+\.parquet$/.test(path))
    .map((path) => join(lake.folder, path))
    .sort();

test("a run is retained until it has been replaced for longer than the retention", async () => {
  const lake = openLake();
  for (const age of [900, 500, 100, 1]) await publish(lake, { "a.x": `SELECT ${age} AS n` }, hoursAgo(age));
  const note = join(lake.layout.table("a.x"), "my-notes.parquet");
  writeFileSync(note, "");

  const before = dataFiles(lake);
  const rehearsal = await lake.vacuum(168, { dryRun: true });
  expect(dataFiles(lake)).toEqual(before);
  expect(await lake.vacuum(168)).toEqual(rehearsal);
  expect(rehearsal).toMatchObject({ expiredRuns: [1], retainedRuns: [2, 3, 4] });
  expect(await rowsOf(lake, "a.x", 2)).toEqual(["500"]);
  expect(() => lake.manifest(1)).toThrow("Run 1 has been vacuumed");
  await expect(lake.table("a.x", 0)).rejects.toThrow("Version 0 of a.x has been vacuumed");

  await lake.vacuum(0);
  expect(await rowsOf(lake, "a.x")).toEqual(["1"]);
  expect(dataFiles(lake)).toHaveLength(1);
  expect(existsSync(note)).toBe(true);
});

test("a log is cut at a checkpoint, and the table goes on from there", async () => {
  const lake = openLake();
  for (let n = 0; n < 22; n++) await publish(lake, { "a.x": { append: `SELECT ${n} AS n` } });
  await lake.vacuum(0);
  const log = readdirSync(lake.layout.log("a.x")).map((file) => file.replace(/^0+/, ""));
  expect(log).toEqual(["20.checkpoint.parquet", "20.json", "21.json", "_last_checkpoint"]);

  for (let n = 22; n < 31; n++) {
    expect((await publish(lake, { "a.x": { append: `SELECT ${n} AS n` } })).warnings).toEqual([]);
  }
  expect(await rowsOf(lake, "a.x")).toHaveLength(31);
});

test("vacuum never creates a lake", async () => {
  const lake = openLake();
  await expect(lake.vacuum(0)).rejects.toThrow("There is no run in");
  expect(existsSync(lake.folder)).toBe(false);
});

async function bringBack(lake: Lake, runId: number, table: string, finishedAt: Date) {
  const transaction = await lake.begin();
  const version = lake.manifest(runId).tables[table];
  const data = version === undefined ? null : await lake.table(table, version);
  await transaction.commit(record(finishedAt), STATE, new Map([[table, data]]));
  await transaction.close();
}

test("after any history, vacuum leaves exactly the files that retained runs need, and their rows", async () => {
  const step = fc.record({
    kind: fc.constantFrom("append", "append", "append", "append", "replace", "drop", "restore", "vacuum"),
    table: fc.constantFrom("a.x", "a.x", "a.x", "b.y"),
    pick: fc.nat(6),
  });
  const holds = async (steps) => {
    const lake = openLake();
    const timeOf = (runId) => hoursAgo(1000 - runId);
    await publish(lake, {}, timeOf(1));
    const expected: Record<string, string[]>[] = [{}, {}];

    for (const { kind, table, pick } of steps) {
      const runId = expected.length;
      const { [table]: rows = [], ...others } = expected.at(-1);
      const chosen = lake.retainedRuns().at(-1 - pick) ?? lake.retainedRuns()[0];
      const sql = `SELECT ${runId} AS n`;
      if (kind === "vacuum") {
        expect((await lake.vacuum(1000 - chosen - 0.5)).retainedRuns[0]).toBe(chosen);
        const versions = lake.retainedRuns().flatMap((run) => Object.entries(lake.manifest(run).tables));
        const tables = await Promise.all(versions.map(([name, version]) => lake.table(name, version)));
        expect(dataFiles(lake)).toEqual(
          [...new Set(tables.flatMap(({ files }) => files.map(({ path }) => path)))].sort(),
        );
        continue;
      }
      if (kind === "restore") await bringBack(lake, chosen, table, timeOf(runId));
      else
        await publish(
          lake,
          { [table]: { append: { append: sql }, replace: sql, drop: null }[kind] },
          timeOf(runId),
        );
      const now = { append: [...rows, `${runId}`], replace: [`${runId}`], restore: expected[chosen][table] }[
        kind
      ];
      expected.push(now ? { ...others, [table]: now } : others);
    }

    for (const runId of lake.retainedRuns()) {
      const found = {};
      for (const name of Object.keys(lake.manifest(runId).tables))
        found[name] = await rowsOf(lake, name, runId);
      expect(found).toEqual(expected[runId]);
    }
  };
  await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 25, maxLength: 40 }), holds), {
    seed: 5,
    numRuns: 8,
  });
});
