import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { formatActions, parseActions } from "../../src/lake/delta/actions";
import { formatSchema } from "../../src/lake/delta/schema";
import { restore } from "../../src/run/publish/restore";
import { operation, sqlx, table } from "../project/support";
import { writeFiles } from "../support/files";
import { CliProject } from "./project";
import { duckDb, openLake } from "./writer";

test("a table that has lost a data file is named, with the way back", async () => {
  const project = new CliProject({ "t.sqlx": table("SELECT 1 AS n") });
  await project.run();
  rmSync((await openLake(project.lake).table("d.t", 0)).files[0].path);
  expect(await project.refusal("query", "from d.t")).toMatch(/d\.t has lost a data file[^]*--full-refresh/);
  await project.succeed("run", "--full-refresh");
  expect(await project.value("from d.t")).toBe("1");
});

/** The second run changes one table, drops one and creates one. */
async function twoRuns() {
  const project = new CliProject({ "t.sqlx": table("SELECT 1 AS n"), "old.sqlx": table("SELECT 1 AS n") });
  await project.run();
  project.edit({
    "t.sqlx": table("SELECT 2 AS n"),
    "old.sqlx": null,
    "o.sqlx": operation("DROP TABLE IF EXISTS d.old"),
    "fresh.sqlx": table("SELECT 2 AS n"),
  });
  await project.run();
  return { project, layout: openLake(project.lake).layout };
}

test("with the newest manifest damaged, earlier runs can be read and restored, and the lake goes on", async () => {
  const { project, layout } = await twoRuns();
  writeFileSync(layout.manifest(2), '{"formatVersion":1,"tab');
  expect(await project.refusal("run")).toMatch(/2\.json is damaged[^]*dataform restore 1/);
  expect(await project.csv("from d.t", "--as-of", "1")).toEqual(["1"]);
  const history = await project.cli("history", "--json");
  expect(JSON.parse(history.stdout).map((run) => run.run_id)).toEqual([2, 1]);
  expect(history.stderr).toContain("dataform restore 1");

  expect(await project.succeed("restore", "1")).toContain("Published run 3");
  expect(await project.lines("from d.t, d.old")).toEqual(["1|1"]);
  await expect(project.query("from d.fresh")).rejects.toThrow("does not exist");
  await project.succeed("run");
  expect((await openLake(project.lake).vacuum(1)).expiredRuns).toEqual([]);
  expect((await openLake(project.lake).vacuum(0)).expiredRuns).toEqual([1, 2, 3]);
  expect(await project.lines("from d.t, d.fresh")).toEqual(["2|2"]);
  expect(await project.lines("select run_id from control.runs order by 1")).toEqual(["1", "2", "3", "4"]);
});

test.each(["deleted", "damaged before its commits reached the logs"])(
  "a restore also mends a lake whose newest manifest was %s",
  async (fate) => {
    const { project, layout } = await twoRuns();
    if (fate === "deleted") rmSync(layout.manifest(2));
    else {
      writeFileSync(layout.manifest(2), "");
      renameSync(layout.commit("d.t", 1), layout.stagedCommit("d.t", 1));
      renameSync(layout.commit("d.fresh", 0), layout.stagedCommit("d.fresh", 0));
    }
    await expect(project.attempt()).rejects.toMatchObject({ nextStep: expect.stringContaining("restore 1") });
    await restore(project.lake, 1);
    expect(await project.lines("from d.t, d.old")).toEqual(["1|1"]);
    expect((await project.run()).runId).toBe(4);
    expect(await project.lines("from d.t, d.fresh")).toEqual(["2|2"]);
  },
);

test("a model named like another program's table is refused, even if that table's first commit has expired", async () => {
  const project = new CliProject({ "theirs.sqlx": table("SELECT 1 AS n") });
  const folder = join(project.lake, "d", "theirs");
  writeFiles(folder, {
    "_delta_log/00000000000000000010.checkpoint.parquet": "",
    "_delta_log/00000000000000000010.json": '{"commitInfo":{}}\n',
  });
  const before = readdirSync(folder, { recursive: true });
  expect(await project.refusal("run")).toContain("d.theirs is the name of another program's Delta table");
  expect(openLake(project.lake).latest()).toBeUndefined();
  project.edit({ "theirs.sqlx": null, "o.sqlx": operation("CREATE TABLE d.theirs AS SELECT 1 AS n") });
  expect(await project.failure()).toContain("another program's");
  expect(readdirSync(folder, { recursive: true })).toEqual(before);
});

test("a streaming reader, which skips what is no change of data, sees each row once across a compaction", async () => {
  const project = new CliProject({ "t.sqlx": sqlx('type: "incremental"', "SELECT now() AS at_time") });
  for (let run = 0; run < 8; run++) await project.run();
  await project.succeed("run");
  const { layout } = openLake(project.lake);
  const commit = (version: number) => parseActions(readFileSync(layout.commit("d.t", version), "utf8"));
  const adds = commit(8).flatMap(({ add }) =>
    add ? [[JSON.parse(add.stats).numRecords, add.dataChange]] : [],
  );
  expect(adds).toEqual([
    [8, false],
    [1, true],
  ]);
  expect(commit(8).flatMap(({ remove }) => remove?.dataChange ?? [])).toEqual(Array(8).fill(false));

  await restore(project.lake, 8);
  expect(commit(9).flatMap(({ add }) => add?.dataChange ?? [])).toEqual(Array(8).fill(true));
});

test("each of 1,460 partitions of another program's table has its own values", async () => {
  const project = new CliProject({
    "events.sqlx": sqlx('type: "declaration", schema: "raw", name: "events"'),
    "t.sqlx": table(
      "SELECT COUNT(*) AS n, COUNT_IF(day = DATE '2020-01-01' + n) AS right_day FROM ${ref('events')}",
    ),
  });
  const folder = join(project.lake, "raw", "events");
  mkdirSync(folder, { recursive: true });
  await (
    await duckDb()
  ).native(
    `COPY (SELECT n::INT AS n, n AS part FROM range(1460) AS v(n)) TO '${folder}' (FORMAT parquet, PARTITION_BY part)`,
  );
  const schemaString = formatSchema([
    { name: "day", type: "date" },
    { name: "n", type: "integer" },
  ]);
  const adds = Array.from({ length: 1460 }, (_, n) => ({
    add: {
      path: `part=${n}/data_0.parquet`,
      partitionValues: { day: new Date(Date.UTC(2020, 0, 1 + n)).toISOString().slice(0, 10) },
      stats: '{"numRecords":1}',
    },
  }));
  const head = [
    { protocol: { minReaderVersion: 1 } },
    { metaData: { schemaString, partitionColumns: ["day"] } },
  ];
  writeFiles(folder, { "_delta_log/00000000000000000000.json": formatActions([...head, ...adds] as never) });
  await project.succeed("run");
  expect(await project.lines("from d.t")).toEqual(["1460|1460"]);
  expect(await project.lines("select n from raw.events where day = '2020-02-01'")).toEqual(["31"]);
});

test("too little memory is told in the words of our flag", async () => {
  const project = new CliProject({
    "t.sqlx": table("SELECT len(list(n)) AS n FROM range(50000000) AS v(n)"),
  });
  const output = await project.refusal("run", "--memory-limit", "100MB");
  expect(output).toMatch(/t\.sqlx.*--memory-limit 100MB is too little/);
  expect(output).not.toMatch(/memory_limit|SET |PRAGMA/);
});
