import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { expectedOf, OF_NAMES, OF_ROWS, ORDERS, unmarked } from "../compile/faults";
import { PlainProject, sqlx, table } from "../project/support";
import { STRINGS } from "../sql/strings";
import { temporaryFolder } from "../support/files";
import { describeOnSpark, openTestSpark, SPARK_URL } from "./support/spark";

const SPARK = { engine: "spark", sparkUrl: SPARK_URL } as const;

async function open() {
  const engine = await openTestSpark();
  onTestFinished(() => engine.close());
  return engine;
}

describeOnSpark("on Spark", () => {
  test("a string means what it does in BigQuery", async () => {
    const engine = await open();
    const [row] = await engine.query(
      `SELECT ${STRINGS.map(([literal], index) => `${literal} AS s${index}`).join(", ")}`,
    );
    expect(Object.values(row!)).toEqual(STRINGS.map(([, value]) => value));
  });

  test("the constructs that are warned of differ from BigQuery's too", async () => {
    const [row] = await (
      await open()
    ).query(String.raw`SELECT GREATEST(1, NULL) AS a, CAST('1.25' AS NUMERIC) AS b,
      EXTRACT(WEEK FROM DATE '2024-01-03') AS c, TRIM('a\n') AS d,
      (SELECT COUNT(*) FROM (SELECT UPPER(s) AS s FROM VALUES ('a'), ('A') AS t(s) GROUP BY s)) AS e`);
    expect(row).toEqual({ a: "1", b: "1", c: "1", d: "a\n", e: "2" });
  });

  test("an error says why a file could not be read, and not only that it could not", async () => {
    const engine = await open();
    const path = join(temporaryFolder({ "bad.parquet": "This is no Parquet file." }), "bad.parquet");
    await engine.bindTable("s.t", {
      columns: [{ name: "n", type: "long" }],
      files: [{ path, size: 24, rows: 1 }],
    });
    const { message } = await engine.query("SELECT SUM(n) FROM `s.t`").catch((error) => error);
    expect(message).toMatch(/\nCaused by: .*is not a Parquet file/);
    expect(message).not.toMatch(/\n\s+at /);
  });

  test("an error gives the line of the model that it is in", async () => {
    const { column, include, view, call, keyword, assertion } = OF_NAMES;
    const faults = { column, include, view, call, keyword, assertion, conversion: OF_ROWS.conversion };
    const project = new PlainProject({
      ...ORDERS,
      ...unmarked(faults),
      "typed.sqlx": sqlx('type: "view"', "SELECT id,\n  CAST(code AS INT) AS n\nFROM ${ref('orders')}"),
      "total.sqlx": table("SELECT SUM(n) AS n FROM ${ref('typed')}"),
    });
    await project.run({ actions: ["orders", "typed"] });
    for (const [name, text] of Object.entries(faults)) {
      const message = await project.failure({ ...SPARK, actions: [name] });
      // Spark words its own suggestions.
      expect.soft(message).toMatch(expectedOf(name, text.replace(/←.*/, "←")));
      expect.soft(message).not.toMatch(/pos \d|== SQL/);
    }
    expect(await project.failure({ ...SPARK, actions: ["total"] })).toMatch(
      /^definitions\/typed.sqlx, line 3: /,
    );
  });
});
