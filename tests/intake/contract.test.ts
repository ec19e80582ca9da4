import { expect, test } from "vitest";
import { bronzeColumns } from "../../src/intake/contract";
import { parseContract } from "../../src/intake/parse-contract";

const parse = (yaml) => parseContract(yaml, { source: "shop.sales", file: "sales.yaml" });

test("columns get snake_case names and inherit the contract's notation", () => {
  const contract = parse(`
pattern: [sales*, vendas*]
dateOrder: day-first
columns:
  $ Volume: decimal
  product.productId: text
  Situação: { name: status, optional: true, aliases: [State] }
  2024: { type: date, dateOrder: month-first }`);
  expect(contract).toMatchObject({ patterns: ["sales*", "vendas*"], required: true, lockSchema: false });
  expect(contract.columns.map(({ dateOrder }) => dateOrder)).toEqual([
    ...Array(3).fill("day-first"),
    "month-first",
  ]);
  expect(bronzeColumns(contract).map(({ name }) => name)).toEqual([
    ...["volume", "product_product_id", "status", "2024"],
    ...["source_file", "source_row", "source_notation", "dtload", "ingestion_date", "processing_timestamp"],
  ]);
});

test.each([
  [
    "pattern: a\nlockschema: true",
    /^sales\.yaml:2: "lockschema" is not a setting\. The nearest is "lockSchema"/,
  ],
  ["pattern: a\ncolumns:\n  id: text\n  n: number", /^sales\.yaml:4: n cannot be "number"/],
  ["pattern: a\ncolumns:\n  id:\n    optinal: true", /^sales\.yaml:4: .*"optional"/],
  ["pattern: a\nrequired: no\ncolumns: { id: text }", /^sales\.yaml:2: required must be true or false/],
  [
    "pattern: a\ncolumns:\n  Order Id: text\n  order_id: text",
    /^sales\.yaml:4: .*already has a column called order_id/,
  ],
  ["pattern: a\ncolumns:\n  Source File: text", /^sales\.yaml:3: .*already has a column called source_file/],
  ["pattern: a\ncolumns:\n  a: text\n  b: { aliases: [A] }", /^sales\.yaml:4: "a" already means/],
  [
    "pattern: a\nencoding: klingon\ncolumns: { id: text }",
    /^sales\.yaml:2: "klingon" is not a known encoding/,
  ],
  ["pattern: ../a*\ncolumns: { id: text }", /^sales\.yaml:1: A pattern must lead from the landing folder/],
  ["pattern: *sales*\ncolumns: { id: text }", /^sales\.yaml:1: .*starts with \* needs quotes/],
  ["pattern: a\ncolumns: [id", /^sales\.yaml:2: /],
  ["columns: { id: text }", /has no pattern/],
  ["", /must be a map/],
])("the mistake in %j is named with its line", (yaml, message) => {
  expect(() => parse(yaml)).toThrow(message);
});
