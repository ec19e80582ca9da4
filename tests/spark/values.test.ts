import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { formatActions } from "../../src/lake/delta/actions";
import { formatSchema } from "../../src/lake/delta/schema";
import { duckDb } from "../lake/writer";
import { PlainProject, sqlx, table } from "../project/support";
import { writeFiles } from "../support/files";
import { describeOnSpark, SPARK_URL } from "./support/spark";

const SPARK = { engine: "spark", sparkUrl: SPARK_URL } as const;

describeOnSpark("values on Spark", () => {
  test("an increment changes no stored value, whichever engine stored it", async () => {
    const project = new PlainProject({
      "t.sqlx": sqlx('type: "incremental", uniqueKey: ["id"]', "${dataform.projectConfig.vars.rows}"),
    });
    const given = (rows: string) => ({
      compile: { vars: { rows: `SELECT * FROM (${rows}) WHERE now() IS NOT NULL` } },
    });
    await project.run(
      given(`SELECT id, 12345678.91 AS money, SUM(7) AS n, -INTERVAL '2 days 01:00:00.5' AS took,
        '-infinity'::TIMESTAMP AS since, 'infinity'::DATE AS until FROM range(2) AS v(id) GROUP BY id`),
    );
    const later = (money: string) =>
      given(
        `SELECT 1 AS id, CAST(${money} AS FLOAT) AS money, 9 AS n, INTERVAL 10 DAYS AS took, NULL AS since, NULL AS until`,
      );
    await project.run({ ...SPARK, ...later("1.5") });
    expect(
      await project.lines(
        "select money, n // 2, took::varchar, since::varchar, until::varchar from d.t order by took",
      ),
    ).toEqual(["12345678.91|3|-2 days -01:00:00.5|-infinity|infinity", "1.50|4|10 days|null|null"]);
    expect(await project.failure({ ...SPARK, ...later("0.125") })).toContain(
      "cannot hold the new FLOAT value 0.125",
    );
  });

  test("a stored interval is compared by its length, and one with months is refused", async () => {
    const project = new PlainProject({
      "t.sqlx": table("SELECT make_dt_interval(n, 3) AS took FROM (VALUES (2), (10), (NULL)) AS v(n)"),
      "longest.sqlx": table("SELECT MAX(took) AS took FROM ${ref('t')}"),
    });
    await project.run(SPARK);
    expect(await project.value("select took::varchar from d.longest")).toBe("10 days 03:00:00");
    project.edit({ "t.sqlx": table("SELECT INTERVAL 1 MONTH AS took") });
    expect(await project.failure(SPARK)).toContain("The column took holds");
  });

  test("each partition of another program's table has its own values", async () => {
    const project = new PlainProject({
      "events.sqlx": sqlx('type: "declaration", schema: "raw", name: "events"'),
      "t.sqlx": table("SELECT * FROM ${ref('events')}"),
    });
    const folder = join(project.lake, "raw", "events");
    const actions: object[] = [
      { protocol: { minReaderVersion: 1 } },
      {
        metaData: {
          schemaString: formatSchema([
            { name: "day", type: "date" },
            { name: "n", type: "integer" },
          ]),
          partitionColumns: ["day"],
        },
      },
    ];
    for (const [n, [path, day]] of [
      ["day=a b+c%3A é", "2024-01-31"],
      ["none", null],
    ].entries()) {
      mkdirSync(join(folder, path), { recursive: true });
      await (await duckDb()).native(`COPY (SELECT ${n} AS n) TO '${join(folder, path, "part.parquet")}'`);
      actions.push({ add: { path: `${encodeURIComponent(path)}/part.parquet`, partitionValues: { day } } });
    }
    writeFiles(folder, { "_delta_log/00000000000000000000.json": formatActions(actions) });
    await project.run(SPARK);
    expect(await project.lines("from d.t order by n")).toEqual(["2024-01-31|0", "null|1"]);
  });
});
