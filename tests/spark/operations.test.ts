import { expect, test } from "vitest";
import { operation, PlainProject, table } from "../project/support";
import { uniqueKeySuite } from "../run/unique-key-suite";
import { describeOnSpark, SPARK_URL } from "./support/spark";

const SPARK = { engine: "spark", sparkUrl: SPARK_URL } as const;

describeOnSpark("on Spark", () => uniqueKeySuite(SPARK));

describeOnSpark("operations on Spark", () => {
  test("tables are created, filled, altered and cut, and what Spark cannot do is refused by name", async () => {
    const project = new PlainProject({
      "o.sqlx": operation(
        `CREATE TABLE \${self()} (id BIGINT, price DECIMAL(5, 2), day DATE);
        CREATE TEMPORARY VIEW ids AS SELECT 3 AS id;
        INSERT INTO \${self()} VALUES (1, 1.5, '2024-01-31'), (2, 2, NULL);
        INSERT INTO d.o (ID) SELECT id FROM ids;
        DELETE FROM d.o WHERE id = 2;
        ALTER TABLE d.o RENAME COLUMN price TO cost;
        CREATE OR REPLACE TABLE d.counted AS SELECT COUNT(cost) AS n FROM \${self()}`,
        "hasOutput: true",
      ),
      "t.sqlx": table("SELECT * FROM ${ref('o')}"),
    });
    await project.run(SPARK);
    expect(await project.lines("from d.t, d.counted order by id")).toEqual([
      "1|1.50|2024-01-31|1",
      "3|null|null|1",
    ]);

    project.edit({ "o.sqlx": operation("UPDATE ${self()} SET id = 0", "hasOutput: true") });
    expect(await project.failure(SPARK)).toBe(
      "definitions/o.sqlx, line 2: This UPDATE is not supported on Spark.",
    );
  });
});
