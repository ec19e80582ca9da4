import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { DuckDb } from "../../src/engines/duckdb/duckdb";
import { diffNextRun, diffRuns } from "../../src/inspect/diff/diff";
import { dataFiles, PlainProject, sqlx, table } from "../project/support";
import { shopWith } from "../run/support";
import { dataform, succeed } from "../support/cli";

const listing = (lake: string) => readdirSync(lake, { recursive: true }).map(String).sort();

it("before a run equals the difference between the two runs after it, and agrees with EXCEPT ALL", async () => {
  const row = fc.tuple(
    fc.nat(5),
    fc.constantFrom("NULL", "'a'", "'b'"),
    fc.constantFrom("NULL", "0.10", "-2.50", "7.05"),
  );
  const state = fc.record({ rows: fc.array(row, { minLength: 1, maxLength: 8 }), hasMore: fc.boolean() });
  const values = (rows: unknown[][]) =>
    `SELECT CAST(id AS INT) AS id, CAST(note AS STRING) AS note, CAST(amount AS DECIMAL(9, 2)) AS amount
    FROM (VALUES ${rows.map((each) => `(${each.join(", ")})`).join(", ")}) AS v(id, note, amount)`;
  const onePerId = (rows: unknown[][]) => [...new Map(rows.map((each) => [each[0], each])).values()];
  const duckDb = await DuckDb.open();
  const scalar = async (sql: string) => Object.values((await duckDb.native(sql))[0]!)[0];
  const count = async (sql: string) => Number(await scalar(`SELECT COUNT(*) FROM (${sql})`));

  await fc.assert(
    fc.asyncProperty(fc.array(state, { minLength: 4, maxLength: 4 }), async (states) => {
      const house = new PlainProject({
        "seen.sqlx": sqlx('type: "view"', 'FROM ${ref("loose")}'),
        "merged.sqlx": sqlx(
          'type: "incremental", uniqueKey: ["id"]',
          'SELECT id, note, amount FROM ${ref("keyed")}',
        ),
      });
      let held: Record<string, unknown[][]> | undefined;
      for (const { rows, hasMore } of states) {
        house.edit({
          "loose.sqlx": table(values(rows)),
          "keyed.sqlx": table(
            `SELECT *${hasMore ? ", 1 AS more" : ""} FROM (${values(onePerId(rows))})`,
            'assertions: { uniqueKey: ["id"] }',
          ),
        });
        const { difference } = await diffNextRun({ project: house.project, lake: house.lake });
        const { runId } = await house.run();
        const now = {
          loose: rows,
          seen: rows,
          keyed: onePerId(rows),
          merged: onePerId([...(held?.merged ?? []), ...rows]),
        };
        if (held) {
          expect(difference!.tables).toEqual(
            (await diffRuns({ lake: house.lake }, difference!.from!, runId!)).tables,
          );
          for (const [name, after] of Object.entries(now)) {
            const [old, fresh] = [values(held[name]!), values(after)];
            const [gone, come] = [`${old} EXCEPT ALL ${fresh}`, `${fresh} EXCEPT ALL ${old}`];
            const hasKey = name === "keyed" || name === "merged";
            const changed = hasKey
              ? await count(`SELECT id FROM (${gone}) INTERSECT SELECT id FROM (${come})`)
              : 0;
            const found = difference!.tables.find((each) => each.name === `d.${name}`);
            expect(found?.rows ?? { added: 0, removed: 0, changed: 0 }).toMatchObject({
              added: (await count(come)) - changed,
              removed: (await count(gone)) - changed,
              changed,
            });
            const sum = (sql: string) => `(SELECT COALESCE(SUM(amount), 0) FROM (${sql}))`;
            const moved = found?.totals.find(({ column }) => column === "amount")?.change ?? "0";
            expect(Number(moved)).toBe(Number(await scalar(`SELECT ${sum(fresh)} - ${sum(old)}`)));
          }
        }
        held = now;
      }
    }),
    { seed: 3, numRuns: Number(process.env.DECANT_PROPERTY_RUNS ?? 4), endOnFailure: true },
  );
  await duckDb.close();
}, 0);

it("shows a new delivery without publishing it, and makes no lake", async () => {
  const house = shopWith({});
  const flags = [house.project, "--lake", house.lake, "--landing", house.landing];
  expect((await succeed("diff", ...flags)).stdout).toContain("shop_silver.orders: new table, 1 row\n");
  expect(existsSync(house.lake)).toBe(false);

  await house.run();
  expect((await succeed("diff", ...flags, "--exit-code")).stdout).toBe(
    "The next run would change no table.\n",
  );
  const before = listing(house.lake);
  house.deliver({ "orders_2.csv": "id,amount\n2,20\n" });
  const next = await dataform("diff", ...flags, "--exit-code", "--format", "json");
  expect([next.status, listing(house.lake)]).toEqual([1, before]);
  await house.run();
  const past = await succeed("diff", "1", "2", "--lake", house.lake, "--format", "json");
  expect(JSON.parse(next.stdout).tables).toEqual(JSON.parse(past.stdout).tables);
  expect(JSON.parse(past.stdout).tables[1]).toMatchObject({
    name: "shop_silver.orders",
    rows: { added: 1, after: 2 },
  });
  const narrowed = await dataform("diff", "1", "2", "--lake", house.lake, "--tags", "gold");
  expect([narrowed.status, narrowed.stderr]).toEqual([1, expect.stringContaining("--tags cannot apply")]);
});

it("shows a corrected file's real change, and counts apart the rows that only moved", async () => {
  const house = shopWith({}, { "orders.csv": "id,amount\n1,10\n2,20\n3,30\n" });
  await house.run();
  await house.deliver({ "orders.csv": "id,amount\n2,20\n3,31\n" }).run();
  const samples = { added: [{ id: "3", amount: "31" }], removed: [{ id: "1" }, { id: "3" }] };
  const expected = { rows: { added: 2, removed: 3, moved: 1 }, samples };
  expect((await diffRuns({ lake: house.lake }, 1, 2)).tables).toMatchObject([expected, expected]);
});

it("names columns that come, go or change type, and reads no table that did not change", async () => {
  const house = new PlainProject({
    "t.sqlx": table("SELECT 1 AS id, 2 AS n, 'x' AS old, DATE '2024-01-02' AS day"),
    "still.sqlx": table("SELECT 5 AS n"),
    "over_still.sqlx": sqlx('type: "view"', 'FROM ${ref("still")}'),
    "gone.sqlx": table("SELECT 3 AS n"),
  });
  await house.run();
  for (const file of dataFiles(house.lake))
    if (file.includes("still")) writeFileSync(join(house.lake, file), "no Parquet");
  house.edit({
    "t.sqlx": table("SELECT 1 AS id, 2.00 AS n, '2024-01-02' AS day, 0.5::DOUBLE AS share"),
    "gone.sqlx": null,
  });
  const { difference } = await diffNextRun({ project: house.project, lake: house.lake, prune: true });
  expect(difference).toMatchObject({
    unread: [],
    tables: [
      {
        name: "d.gone",
        change: "dropped",
        rows: { removed: 1 },
        totals: [{ before: "3", after: null, change: "-3" }],
      },
      {
        name: "d.t",
        rows: { added: 0, removed: 0 },
        columns: {
          added: [{ name: "share", type: "DOUBLE" }],
          dropped: [{ name: "old", type: "VARCHAR" }],
          retyped: [
            { name: "n", from: "INTEGER", to: "DECIMAL(3,2)" },
            { name: "day", from: "DATE", to: "VARCHAR" },
          ],
        },
      },
    ],
  });
});

it("keeps users' text as text in markdown, and says when the run would fail", async () => {
  const model = (note: string) => ({
    "t.sqlx": table(
      `SELECT 1 AS id, '${note}' AS note`,
      'assertions: { uniqueKey: ["id"], rowConditions: ["length(note) < 9"] }',
    ),
  });
  const house = new PlainProject(model("plain"));
  await house.run();
  house.edit(model("a|b\\n<img src=x> [l](http://x) **b** @all #1"));
  const { status, stdout } = await dataform(
    "diff",
    house.project,
    "--lake",
    house.lake,
    "--format",
    "markdown",
  );
  expect(status).toBe(1);
  expect(stdout).toContain("**The run would fail.**");
  const cells = stdout
    .split("\n")
    .find((line) => line.includes("plain"))!
    .split("|");
  expect(cells).toHaveLength(5);
  const [, inside] = /^ <code>([^<>[\]*@]*)<\/code> $/.exec(cells[3]!)!;
  expect(inside!.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))).toBe(
    "plain → a|b <img src=x> [l](http://x) **b** @all #1",
  );
});
