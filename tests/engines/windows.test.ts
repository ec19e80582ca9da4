// Spark passes every row of a window with no PARTITION BY through one task, however many nodes it has.
import { expect, test } from "vitest";
import { statementsOf } from "../../src/compile/action";
import { compileProject } from "../../src/compile/project";
import { HOME } from "../../src/home";
import { significant } from "../../src/sql/tokens";

/** The models that may have one such window, and what keeps its input small however much data there is. */
const BOUNDED = {
  "olist_gold.top_categorias": "one row per product category",
  "olist_gold.top_produtos": "a LIMIT comes first",
};

function unpartitionedWindows(sql: string): number {
  const words = significant(sql).map((token) => (token.kind === "string" ? "'" : token.source.toUpperCase()));
  const named = new Set(words.filter((_, at) => words[at - 1] === "OVER"));
  const opensWindow = (at: number) =>
    words[at - 1] === "OVER" || (words[at - 1] === "AS" && named.has(words[at - 2]));
  // A constant is no partition either.
  const isPartitioned = (at: number) =>
    words[at + 1] === "PARTITION" && !/^('|\d+|NULL|TRUE)$/.test(words[at + 3]);
  return words.filter((word, at) => word === "(" && opensWindow(at) && !isPartitioned(at)).length;
}

test.each([
  ["row_number() OVER (ORDER BY a), sum(x) over ()", 2],
  ["rank() OVER w, rank() OVER v FROM t WINDOW v AS (PARTITION BY a), w AS (ORDER BY a)", 1],
  ["rank() OVER (PARTITION BY 1 ORDER BY a)", 1],
  ["rank() OVER (PARTITION BY a ORDER BY b), 'OVER ()'", 0],
])("the check counts the windows of %s", (sql, count) => expect(unpartitionedWindows(sql)).toBe(count));

test("no model has an unpartitioned window over a large table", async () => {
  const { actions } = await compileProject(HOME, { engine: "spark" });
  const found = actions.flatMap(({ name, script, incremental }) => {
    const scripts = incremental ? [script, incremental.script] : [script];
    const counts = scripts.map((each) => unpartitionedWindows(statementsOf(each).join(";\n")));
    return Array(Math.max(...counts)).fill(name);
  });
  expect(found.sort()).toEqual(Object.keys(BOUNDED).sort());
});
