import fc from "fast-check";
import { afterAll, beforeAll, expect, it } from "vitest";
import { DuckDb } from "../../src/engines/duckdb/duckdb";
import { toDuckDb } from "../../src/engines/duckdb/spelling";
import { name, text } from "../../src/sql/quote";
import { tablesIn, tokenize } from "../../src/sql/tokens";

const awkward = fc.string({ unit: fc.constantFrom(..."'\"`\\-/*$;\n r.é😀n"), maxLength: 12 });

let duckDb: DuckDb;
beforeAll(async () => void (duckDb = await DuckDb.open()));
afterAll(() => duckDb.close());

it("splits any text into tokens that add up to it", () => {
  fc.assert(
    fc.property(
      awkward,
      (sql) =>
        tokenize(sql)
          .map((token) => token.source)
          .join("") === sql,
    ),
    { seed: 1, numRuns: 2000 },
  );
});

it("carries any text through a literal and a column name unchanged", async () => {
  await fc.assert(
    fc.asyncProperty(awkward, async (value) => {
      const column = `c${value.replaceAll(".", "")}`;
      expect(await duckDb.query(`SELECT ${text(value)} AS ${name(column)}`)).toEqual([{ [column]: value }]);
    }),
    { seed: 2, numRuns: 200 },
  );
});

it("rewrites names, and leaves backticks in strings and comments alone", () => {
  const sql = "SELECT 'a `b.c` \\'d\\'', r'\\d', '\\d+' /* `e.f` */ FROM `db.s.t` -- it's `g.h`";
  expect(toDuckDb(sql)).toBe(
    "SELECT 'a `b.c` ''d''', '\\d', '\\d+' /* `e.f` */ FROM \"s\".\"t\" -- it's `g.h`",
  );
  expect(tablesIn(sql)).toEqual(["s.t"]);
});
