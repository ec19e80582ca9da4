import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { dataform } from "../support/cli";
import { writeFiles } from "../support/files";
import { operation, PlainProject, sqlx, table } from "./support";

test("what a lake cannot do is refused by name before anything is written, and the rest can still run", async () => {
  const project = new PlainProject({
    "fine.sqlx": table("SELECT 1 AS n"),
    "actions.yaml": "actions:\n- notebook:\n    filename: study.ipynb\n",
    "study.ipynb": '{ "cells": [] }',
    "prepared.sqlx": sqlx('type: "dataPreparation"', "FROM x"),
    "jit.js": 'publish("jit", { type: "table" }).jitCode(async () => "SELECT 1");',
    "ice.sqlx": table("SELECT 1 AS n", 'bigquery: { iceberg: { bucketName: "b", fileFormat: "PARQUET" } }'),
    "grant.sqlx": table("SELECT 1 AS n\npost_operations { GRANT `roles/viewer` ON TABLE ${self()} TO 'x' }"),
    "undo.sqlx": operation("BEGIN; ROLLBACK"),
    "block.sqlx": operation("BEGIN SELECT 1; END"),
    "ids.sqlx": operation("CREATE SEQUENCE ids"),
    "v.sqlx": sqlx('type: "view"', "SELECT getvariable('x') AS x"),
  });
  const lines = (await project.failure()).split("\n").map((line) => line.split(" is not supported")[0]);
  expect(lines.map((line) => line?.replace("definitions/", "")).sort()).toEqual([
    "block.sqlx: A BEGIN … END block",
    "grant.sqlx: GRANT",
    "ice.sqlx: An Iceberg table",
    "ids.sqlx: CREATE SEQUENCE",
    "jit.js: Just-in-time compilation (jitCode)",
    "prepared.sqlx: A data preparation",
    "study.ipynb: A notebook",
    "undo.sqlx: ROLLBACK",
    "v.sqlx: A variable in a view",
  ]);
  expect(existsSync(project.lake)).toBe(false);
  await project.run({ actions: ["fine"] });
  expect(await project.value("from d.fine")).toBe("1");
});

test("refusals of one kind come together, and a procedure's CALL is one", async () => {
  const project = new PlainProject({
    "a.sqlx": operation("CALL `p.d.refresh`()"),
    "b.sqlx": operation("call d.tidy(1)"),
    "duckdb.sqlx": operation("CALL range(1)"),
  });
  expect((await project.failure()).split("\n")).toEqual([
    expect.stringMatching(/^CALL is not supported, so 2 actions cannot run\. /),
    "  definitions/a.sqlx: d.a",
    "  definitions/b.sqlx: d.b",
  ]);
});

test("every missing source is named in one message, before any work", async () => {
  const declared = (name: string) => sqlx(`type: "declaration", schema: "raw", name: "${name}"`);
  const project = new PlainProject({
    "raw/events.sqlx": declared("events"),
    "raw/unread.sqlx": declared("unread"),
    "raw/made.sqlx": declared("made"),
    "load.sqlx": operation("CREATE TABLE raw.made AS SELECT 1 AS n"),
    "a.sqlx": table("SELECT *\nFROM ${ref('events')}, ${ref('made')}", 'dependencies: ["unread"]'),
    "b.sqlx": table(
      "SELECT *\nFROM ${ref('a')}\nJOIN `my-project.crm.users` USING (n)\nJOIN ${ref('events')} USING (n)",
    ),
  });
  const { error, actions } = await project.attempt();
  expect(error?.message.split("\n")).toEqual([
    "2 sources are missing.",
    "definitions/b.sqlx, line 4: d.b reads crm.users, which is not in the lake.",
    "definitions/a.sqlx, line 3: d.a reads raw.events, which is not in the lake. So does d.b.",
  ]);
  expect(actions).toEqual([]);
});

test("two databases cannot hold one name", async () => {
  const project = new PlainProject({
    "a.sqlx": sqlx('type: "declaration", database: "other", schema: "d", name: "t"'),
    "t.sqlx": table("FROM ${ref('other', 'd', 't')}", 'database: "mine"'),
  });
  expect(await project.failure()).toContain("definitions/a.sqlx and definitions/t.sqlx both name d.t");
});

test("settings may be dataform.json, and a fault in either file is named", async () => {
  const project = new PlainProject({ "t.sqlx": table("SELECT 1 AS n") });
  writeFiles(project.project, { "workflow_settings.yaml": "dataformCoreVersion: 2.9.0\n" });
  expect(await project.failure()).toContain("dataformCoreVersion 2.9.0 is not supported");
  writeFiles(project.project, { "workflow_settings.yaml": null, "dataform.json": "{ nonsense" });
  expect(await project.failure()).toContain("dataform.json: ");
  writeFiles(project.project, {
    "dataform.json": '{ "warehouse": "bigquery", "defaultSchema": "old", "defaultDatabase": "p" }',
  });
  await project.run();
  expect(await project.value("from old.t")).toBe("1");
});

test("--timeout ends an endless compilation, and --execution-timeout an endless run", async () => {
  const project = new PlainProject({ "loop.js": "for (;;);" });
  expect(await project.failure({ compile: { timeout: 200 } })).toContain("timed out");

  project.edit({
    "loop.js": null,
    "slow.sqlx": table("SELECT MAX(hash(i)) AS n FROM range(1000000000000000) AS r(i)"),
  });
  const { status, stderr } = await dataform(
    "run",
    project.project,
    "--lake",
    project.lake,
    "--execution-timeout",
    "1s",
  );
  expect([status, stderr]).toEqual([1, "Error: --execution-timeout has passed. Nothing was published.\n"]);
});
