import { expect, test } from "vitest";
import { compileProject } from "../../src/compile/project";
import { runUnitTests } from "../../src/inspect/unit-tests/run-tests";
import { dataform } from "../support/cli";
import { operation, PlainProject, sqlx, table } from "./support";

/** Each case is a model's query and the expected one. */
function projectOf(cases: Record<string, string[]>): PlainProject {
  const files = Object.entries(cases).flatMap(([name, [model = "", expected]]) => [
    [`${name}_model.sqlx`, table(model)],
    [`${name}.sqlx`, sqlx(`type: "test", dataset: "${name}_model"`, expected)],
  ]);
  return new PlainProject({
    ...Object.fromEntries(files),
    "macro.sqlx": operation("CREATE MACRO twice(x) AS 2 * x"),
  });
}

test("a unit test passes and fails as Dataform's comparison does", async () => {
  const two = "SELECT 2 AS a UNION ALL SELECT 1";
  const cases: Record<string, string[]> = {
    any_column_order: ["SELECT 1 AS a, 'x' AS b", "SELECT 'x' AS B, 1 AS A"],
    numbers_by_value: [
      "SELECT 1.50 AS a, 100::DOUBLE AS b, 0.1::FLOAT AS c",
      "SELECT 1.5 AS a, 100 AS b, 0.1 AS c",
    ],
    nested: ["SELECT [1, 2] AS a, {'k': 'v'} AS b", "SELECT [1, 2] AS a, {'k': 'v'} AS b"],
    nulls: ["SELECT NULL::DATE AS a", "SELECT NULL AS a"],
    both_empty: ["SELECT 1 AS a WHERE FALSE", "SELECT 1 AS b WHERE FALSE"],
    unordered: ["SELECT 1 AS a UNION ALL SELECT 2", two],
    with_macro: ["SELECT twice(2) AS a", "SELECT 4 AS a"],
    ordered: [`${two} ORDER BY a`, two, "in another order"],
    ten: ["SELECT 10 AS a", "SELECT 1 AS a", 'column "a": expected "1", but saw "10"'],
    last_digit: ["SELECT 9007199254740993 AS a", "SELECT 9007199254740992 AS a", "9007199254740993"],
    text_for_number: ["SELECT 1 AS a", "SELECT '1' AS a", 'expected type "string", but saw type "number"'],
    null_for_text: ["SELECT 'null' AS a", "SELECT NULL AS a", 'expected null, but saw "null"'],
    doubled: ["SELECT 1 AS a UNION ALL SELECT 1", "SELECT 1 AS a", "Expected 1 rows, but saw 2 rows."],
    more_columns: ["SELECT 1 AS a, 2 AS b", "SELECT 1 AS a", 'Expected columns "a", but saw "a, b".'],
    broken: ["SELECT nothing", "SELECT 1 AS a", "The model, with the test's inputs, failed."],
  };
  const results = await runUnitTests(await compileProject(projectOf(cases).project));
  expect(results.map((result) => result.name).sort()).toEqual(Object.keys(cases).sort());
  for (const { name, successful, messages } of results) {
    const failure = cases[name]?.[2];
    expect(messages.join(), name).toEqual(failure ? expect.stringContaining(failure) : "");
    expect(successful, name).toBe(!failure);
  }
});

test("a failing test shows the rows that differ, and stops run --run-tests", async () => {
  const rows = (last: string) => `FROM (VALUES (1, 'same'), (2, '${last}')) AS v(id, word)`;
  const { project, lake } = projectOf({ words: [rows("seen"), rows("wanted")] });
  const tested = await dataform("test", project);
  expect(tested.status).toBe(1);
  expect(tested.stdout).toBe(`words: failed (definitions/words.sqlx)
    For row 2 and column "word": expected "wanted", but saw "seen".

              id  word
    ────────  ──  ──────
    expected   2  wanted
    actual     2  seen


0 tests passed, 1 failed.
`);
  const ran = await dataform("run", project, "--lake", lake, "--run-tests");
  expect([ran.status, ran.stdout]).toEqual([1, ""]);
  expect(ran.stderr).toContain("1 unit test failed, so nothing was run.");
});
