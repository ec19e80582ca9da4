import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DuckDb } from "../../src/engines/duckdb/duckdb";
import { formatSchema } from "../../src/lake/delta/schema";
import { writeFiles } from "../support/files";
import { operation, PlainProject, sqlx, table } from "./support";

const reader = () =>
  new PlainProject({
    "source.sqlx": sqlx('type: "declaration", schema: "raw", name: "events"'),
    "copy.sqlx": table("FROM ${ref('events')}"),
    "live.sqlx": sqlx('type: "view"', "SELECT COUNT(*) AS n FROM ${ref('events')}"),
  });

test("a declared table is missing by name, until another project builds it; then each change to it is followed", async () => {
  const project = reader();
  expect(await project.failure()).toMatch(
    /\.sqlx, line \d+: d\.\w+ reads raw\.events, which is not in the lake\./,
  );

  const producer = new PlainProject({});
  for (const n of ["1", "2"]) {
    await producer
      .edit({ "events.sqlx": table(`SELECT ${n} AS n`, 'schema: "raw"') })
      .run({ lake: project.lake });
    await project.run();
    expect(await project.value("from d.copy")).toBe(n);
  }
  expect((await project.run()).status).toBe("unchanged");
});

test("another program's Delta table is read as its log has it, and never written", async () => {
  const project = reader();
  const folder = join(project.lake, "raw", "events");
  const duckDb = await DuckDb.open();
  const add = async (path: string, n: number, day: string | null) => {
    mkdirSync(join(folder, path), { recursive: true });
    await duckDb.native(`COPY (SELECT ${n}::BIGINT AS n) TO '${join(folder, path, "part.parquet")}'`);
    return { add: { path: `${encodeURI(path)}/part.parquet`, partitionValues: { day } } };
  };
  const commit = (version: number, ...actions: object[]) =>
    writeFiles(folder, {
      [`_delta_log/${String(version).padStart(20, "0")}.json`]: actions
        .map((each) => JSON.stringify(each))
        .join("\n"),
    });
  const schemaString = formatSchema([
    { name: "day", type: "date" },
    { name: "n", type: "long" },
  ]);

  commit(
    0,
    { protocol: { minReaderVersion: 1 } },
    { metaData: { schemaString, partitionColumns: ["day"] } },
    await add("a b", 1, "2024-01-01"),
    await add("none", 2, null),
  );
  await project.run();
  expect(await project.lines("from d.copy order by n")).toEqual(["2024-01-01|1", "null|2"]);
  expect((await project.run()).status).toBe("unchanged");

  commit(
    1,
    { remove: { path: "a%20b/part.parquet" } },
    await add("c", 3, "2024-01-03"),
    await add("d", 4, "2024-01-03"),
  );
  await project.run();
  expect(await project.lines("from d.copy order by n")).toEqual(["null|2", "2024-01-03|3", "2024-01-03|4"]);
  expect(await project.value("from d.live")).toBe("3");

  project.edit({ "o.sqlx": operation("DELETE FROM raw.events") });
  expect(await project.failure()).toContain("it is another program's table");
  commit(2, { add: { ...(await add("e", 5, null)).add, deletionVector: { cardinality: 1 } } });
  expect(await project.edit({ "o.sqlx": null }).failure()).toContain(
    "it uses deletion vectors, which is not supported",
  );
  await duckDb.close();
});
