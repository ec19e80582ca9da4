import { describe, expect, test } from "vitest";
import type { RunOptions } from "../../src/run/run";
import { projectWith } from "../support/files";
import { Lakehouse } from "../support/lakehouse";

const OLD = "a,1\na,2\nb,1\nc,1\n,1\nd,\n";

/** A table that gains the rows of a landing file in each run, with no change to its SQL. */
function ledger(key: string, code = "code", tags = "") {
  const project = projectWith({
    "definitions/rows.yaml": 'description: Rows.\npattern: "rows*"\ncolumns: { code: text, n: text }\n',
    "definitions/bronze.sqlx": `config { type: "incremental", ...model("demo_bronze.rows", { contract: "rows.yaml" }) }
      SELECT * FROM \${ref("demo_landing", "rows")}`,
    "definitions/ledger.sqlx": `config { type: "incremental", schema: "demo", tags: [${tags}], assertions: { uniqueKey: ${key} } }
      SELECT ${code} AS code, CAST(n AS INT) AS n, source_file FROM \${ref("demo_bronze", "rows")}
      \${when(incremental(), \`WHERE source_file NOT IN (SELECT source_file FROM \${self()})\`)}`,
  });
  return new Lakehouse({ "rows_1.csv": `code,n\n${OLD}` }, project);
}

/** After an increment, a key's assertion looks only at the keys of new rows. It must find what a whole check would. */
export function uniqueKeySuite(options: Partial<RunOptions>) {
  const repeats = async (house: Lakehouse, file: number, rows: string, more: Partial<RunOptions> = {}) => {
    house.deliver({ [`rows_${file}.csv`]: `code,n\n${rows}\n` });
    const { checks } = await house.attempt({ ...options, ...more });
    return checks.find(({ rule }) => rule.includes("uniqueKey"))?.rowsFailed;
  };

  describe("a unique key, after an increment,", () => {
    test("repeats with an old row, a new one or a NULL, and only in all its columns", async () => {
      const house = ledger('["code", "n"]');
      await house.run(options);
      expect(await repeats(house, 2, "b,2\n,2")).toBe(0);
      expect(await repeats(house, 3, "a,2\n,1\nd,\nz,9\nz,9\nz,8")).toBe(4);
    });

    if (options.engine) return;

    test("has the same outcome in a dry run as in the run", async () => {
      const house = ledger('["code", "n"]');
      await house.run();
      house.deliver({ "rows_2.csv": "code,n\nz,1\n" });
      for (const dryRun of [true, false]) {
        const { actions } = await house.run({ dryRun });
        expect(actions.find(({ name }) => name.includes("uniqueKey"))?.outcome).toBe("built");
      }
    });

    test("is checked whole if the last run did not check it", async () => {
      const house = ledger('["code", "n"]');
      await house.run();
      expect(await repeats(house, 2, "a,1", { compile: { disableAssertions: true } })).toBeUndefined();
      expect(await repeats(house, 3, "z,1")).toBe(1);
    });

    test("is checked whole if it only warns, as old rows may then repeat", async () => {
      const house = ledger('["code", "n"]', "code", '"warn"');
      await house.run();
      expect(await repeats(house, 2, "a,1")).toBe(1);
      expect(await repeats(house, 3, "z,1")).toBe(1);
    });

    test.each([
      ['["code", "n"]', "code COLLATE NOCASE"],
      ['["lower(code)", "n"]', "code"],
    ])("%s of %s repeats in another letter case", async (key, code) => {
      const house = ledger(key, code);
      await house.run();
      expect(await repeats(house, 2, "A,1")).toBe(1);
    });
  });
}
