import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DecantError } from "../../src/errors";
import { deliver, read, refusal } from "./harness";

const ROWS = [
  [1, "1", "Ana", "2024-01-26T00:00:00Z", "1.2340"],
  [2, "2", null, "1985-05-01T00:00:00Z", "20"],
];
const BY_COLUMN =
  '{"id":{"7":1,"3":2},"customer":{"7":"Ana","3":null},"day":{"7":1706227200000,"3":483753600000},"amount":{"7":1.234,"3":20.0}}';
const RECORDS = [
  { id: 1, customer: "Ana", day: "2024-01-26T00:00:00Z", amount: 1.234 },
  { id: 2, customer: null, day: 483753600000, amount: 20 },
];
const SPLIT = JSON.stringify({
  columns: Object.keys(RECORDS[0]),
  index: [0, 1],
  data: RECORDS.map(Object.values),
});
const BY_ROW = JSON.stringify({ ...RECORDS });

describe("pandas", () => {
  test.each([
    ["columns, its default", BY_COLUMN],
    ["columns, indented", JSON.stringify(JSON.parse(BY_COLUMN.replaceAll('"7"', '"0"')), null, 2)],
    ["lists", '{"id":[1,2],"customer":["Ana",null],"day":[1706227200000,483753600000],"amount":[1.234,20]}'],
    ["split", SPLIT],
    ["index", BY_ROW],
    ["records", JSON.stringify(RECORDS)],
    ["table", JSON.stringify({ schema: { fields: [{ name: "id", type: "integer" }] }, data: RECORDS })],
  ])("a frame saved by %s is its rows", async (_, content) => {
    const { rows, warnings } = await read(content);
    expect([rows, warnings]).toEqual([ROWS, []]);
  });

  test("a frame longer than any record may be is read, with each value in its own row", async () => {
    const column = (value) =>
      Object.fromEntries(Array.from({ length: 2_500 }, (_, row) => [row, value(row)]));
    const frame = { id: column((row) => row), note: column((row) => `${row}é\n`.repeat(300)) };
    const { rows } = await read(JSON.stringify(frame), "columns: { id: integer, note: text }");
    expect(rows.filter(([line, id, note]) => +id === line - 1 && note === frame.note[id])).toHaveLength(
      2_500,
    );
  });

  test("milliseconds in January 1970 are not taken for seconds", async () => {
    const { rows } = await read('{"day":{"0":1728000000,"1":-86400000}}', "columns: { day: date }");
    expect(rows.map(([, day]) => day)).toEqual(["1970-01-21T00:00:00Z", "1969-12-31T00:00:00Z"]);
  });

  test("the rows' labels fill a column called index", async () => {
    const { rows } = await read('{"amount":{"PT":5,"ES":6}}', "columns: { index: text, amount: decimal }");
    expect(rows.map(([, index]) => index)).toEqual(["PT", "ES"]);
  });

  test.each([
    [BY_COLUMN.replace(',"3":20.0', ""), /"id" and "amount" have 2 and 1 values/],
    [BY_COLUMN.replace('"3":20.0', '"4":20.0'), /"id" and "amount" label row 2 differently/],
    ['{"id":{"0":1},"other":{"0":2}}', /lacks the columns "customer"/],
    [BY_COLUMN.slice(0, -20), /is truncated/],
    [SPLIT.slice(0, -2), /is truncated/],
  ])("a frame whose parts do not line up is refused", async (content, cause) => {
    expect(await refusal(content)).toMatch(cause);
  });
});

const MONGO = [
  '{"_id":{"$oid":"ab"},"id":{"$numberInt":"1"},"customer":"Ana","day":{"$date":"2024-01-26T00:00:00Z"},"amount":{"$numberDecimal":"1.234"}}',
  '{"_id":{"$oid":"cd"},"id":{"$numberLong":"2"},"customer":{"$undefined":true},"day":{"$date":{"$numberLong":"483753600000"}},"amount":20}',
];

describe("MongoDB", () => {
  test.each([
    ["a line each", MONGO.join("\n")],
    ["an array", `[${MONGO}]`],
  ])("typed values in %s are plain ones, and _id does not pass for id", async (_, content) => {
    const { rows } = await read(content);
    expect(rows).toEqual([
      [...ROWS[0], "ab"],
      [...ROWS[1], "cd"],
    ]);
  });

  test("a contract may name _id, or the path inside it", async () => {
    for (const header of ["_id", "_id.$oid"]) {
      const { rows } = await read(MONGO[0], `columns: { "${header}": { name: key }, customer: text }`);
      expect(rows[0].slice(1, 3)).toEqual(["ab", "Ana"]);
    }
  });
});

test("a frame or export with a byte changed or cut off is read or refused, and never crashes", () => {
  const samples = fc.constantFrom(BY_COLUMN, SPLIT, BY_ROW, MONGO.join("\n"));
  const pieces = fc.option(fc.constantFrom(...'{}[]",:\\\n0e-', "null", "", "{}"), { freq: 6 });
  return fc.assert(
    fc.asyncProperty(samples, fc.nat(300), pieces, async (sample, place, piece) => {
      const at = place % sample.length;
      const damaged = sample.slice(0, at) + (piece === null ? "" : piece + sample.slice(at + 1));
      await deliver(damaged).catch((error) => expect(error).toBeInstanceOf(DecantError));
    }),
    { seed: 4, numRuns: 80 * Number(process.env.DECANT_PROPERTY_RUNS ?? 1) },
  );
});
