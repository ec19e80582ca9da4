import { expect, test } from "vitest";
import { PlainProject, sqlx, table } from "../project/support";
import { projectWith } from "../support/files";
import { Lakehouse } from "../support/lakehouse";
import { expectedOf, OF_NAMES, OF_ROWS, ORDERS, unmarked } from "./faults";

test("an engine's error gives the line of the model's own file, and the name that was meant", async () => {
  const faults = { ...OF_NAMES, ...OF_ROWS };
  const project = new PlainProject({ ...ORDERS, ...unmarked(faults) });
  await project.run({ actions: ["orders"] });
  for (const [name, text] of Object.entries(faults))
    expect.soft(await project.failure({ actions: [name] })).toMatch(expectedOf(name, text));
});

test("a bad value in a view is the view's error, not its reader's", async () => {
  const project = new PlainProject({
    ...ORDERS,
    "typed.sqlx": sqlx('type: "view"', "SELECT id,\n  CAST(code AS INT) AS n\nFROM ${ref('orders')}"),
    "outer.sqlx": sqlx('type: "view"', "FROM ${ref('typed')}"),
    "total.sqlx": table("SELECT SUM(n) AS n FROM ${ref('outer')}"),
  });
  expect(await project.failure()).toMatch(
    /^definitions\/typed.sqlx, line 3: d.typed failed on duckdb, when d.total read it/,
  );
});

test("an expectation's error is at its rule, though the query has the same name", async () => {
  const project = projectWith({
    "definitions/t.sqlx": `config {
  type: "table",
  ...model("shop_gold.t", {
    warn: { has_id: "id > 0" },
    drop: { is_positive: "price > 0" }
  })
}
SELECT 1 AS id, price AS prices FROM (SELECT 2 AS price) WHERE price > 0`,
  });
  const { error } = await new Lakehouse({}, project).attempt();
  expect(error?.message).toMatch(/^definitions\/t.sqlx, line 5: [^]*Did you mean "prices"/);
});
