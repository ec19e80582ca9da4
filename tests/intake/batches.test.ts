// A large irregular file is shared between the engine and the converter. It must read as by the converter alone.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { WORTH_BATCHES } from "../../src/intake/batches";
import { openReader } from "../../src/intake/format";
import { Staging } from "../../src/intake/staging";
import { temporaryFolder } from "../support/files";
import { contractOf, duckdb, HEADER, read, SALES } from "./harness";

const SEED = Number(process.env.DECANT_PROPERTY_SEED ?? 4);
const FILLER = "x".repeat(900);

/** Mostly the usual line, with the others strewn among them. */
function fileOf(usual: (id: number) => string, others: string[]): string {
  const picks = fc.sample(fc.nat(others.length * 5), {
    seed: SEED,
    numRuns: 2 * Math.ceil(WORTH_BATCHES / FILLER.length),
  });
  return picks.map((pick, id) => `${(id > 20 && others[pick]) || usual(id)}\n`).join("");
}

async function byConverterAlone(content: string, yaml: string) {
  const folder = temporaryFolder({ file: content });
  const opening = {
    path: join(folder, "file"),
    size: content.length,
    contract: contractOf(yaml),
    local: duckdb,
  };
  const staging = new Staging(folder);
  const { bindings, rowsSkipped } = await (await openReader(opening)).convert(staging);
  const [rows, rejected] = [staging.data, staging.malformed].map((staged) =>
    readFileSync(staged.finish([]).scan.path, "utf8")
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line)),
  );
  staging.close();
  const cell = (row, { fields }) => fields.map((field) => row[`f${field}`]).find(Boolean) ?? null;
  return {
    rows: rows.map((row) => [row.line, ...bindings.map((binding) => cell(row, binding))]),
    rejected: rejected.map(Object.values),
    rowsSkipped,
  };
}

async function expectSameBothWays(content: string, yaml: string, format: string) {
  const { rows, rejected, rowsSkipped, scans } = await read(content, yaml);
  const alone = await byConverterAlone(content, yaml);
  expect(scans).toContain(format);
  expect(rows.filter((row, index) => JSON.stringify(row) !== JSON.stringify(alone.rows[index]))).toEqual([]);
  expect([rows.length, rejected, rowsSkipped]).toEqual([
    alone.rows.length,
    alone.rejected,
    alone.rowsSkipped,
  ]);
}

test("delimited text", () => {
  const others = [
    ...["7,short", "8,Silva, Ana,2025-01-02,5", " ", ",,,", "Total,,,30.50", "Sales,,,", HEADER.trim()],
    ...[
      '9,"two\nlines",,5',
      '9,"open,2025-01-02,5',
      '9,"a ""b""",\\N,\\N',
      "\\N,\\N,\\N,\\N",
      "9,e\u0301,,1\r",
    ],
    ...[
      '9,"32\\"",,5\n9,"a\\\\b",,5\n9,"C:\\",,5',
      `day,id,customer,amount\n,9,moved,5\n${HEADER.trim()}`,
      "9,窗,,\x1a",
    ],
  ];
  const content = `Sales,,,\n${HEADER}${fileOf((id) => `${id},${FILLER},2025-01-02,10.50`, others)}End of report`;
  return expectSameBothWays(content, SALES, "delimited");
});

const AMOUNTS =
  "1.234 90.0 1.50 -0.0 0.0 1e3 0.00001 0.0001 22.479999999999997 12345678901234567890 null true";
const ODD_RECORDS = [
  ...[...AMOUNTS.split(" "), '"1.234"', '"5.0"', '{"$numberDecimal": "7"}'].map(
    (amount) => `{"id": 1, "amount": ${amount}}`,
  ),
  ...["483753600000", "1706227200000", "20240126", '"2024-01-26"'].map((day) => `{"id":2,"day":${day}}`),
  ...[
    String.raw`"\u00e9\u6771\n\"\/"`,
    String.raw`"e\u0301\u0000"`,
    '"e\u0301"',
    '"  a,  "',
    '""',
    "5.0",
  ].map((name) => `{"customer":${name}}`),
  ...[
    '{"a":1,"b":["x",2]}',
    '{ "b":[ ] }',
    '{"b":[1,]}',
    '{"a":null}',
    "{}",
    "null",
    '"text"',
    '{"b":[1.50]}',
  ].map((box) => `{"box":${box}}`),
  ...["{}", "[1]", '{"id":3,}', '{"id" 3}', '{"id":4,"id":5}', '{"amount":5,"id":6}\r', '{"Customer":"Zé"}'],
];
const usualRecord = (id) => `{"id":${id},"customer":"${FILLER}","day":1706227200000,"amount":10.5}`;
const LATE_KEY = '{"id":7,"late":1}';

test("NDJSON", () =>
  expectSameBothWays(
    `${fileOf(usualRecord, [...ODD_RECORDS, " ", '{"id": 3'])}${LATE_KEY}\n`,
    SALES,
    "ndjson",
  ));

test.each([
  ["as it is", (array) => array],
  [
    "indented, in a wrapper",
    (array) =>
      `{"page": 1, "data": ${array.replace(/[[{,](?=["{\d])/g, "$&\r\n\t ").replace(/[\]}]/g, "\n$&")}}`,
  ],
])("a JSON array, %s", (_, layOut) => {
  const records = fileOf(usualRecord, ODD_RECORDS).replaceAll("\n", ",");
  return expectSameBothWays(layOut(`[${records}${LATE_KEY}]`), SALES, "ndjson");
});

test("a file in another notation keeps each row and its line, though its batches are gone by then", async () => {
  const content =
    HEADER + fileOf((id) => `${id},${FILLER},2025-01-02,"5,25"`, ["7,short", "8,Ana,2025-01-02,1.234"]);
  await expectSameBothWays(content, SALES, "delimited");
  expect(await duckdb.native("SELECT DISTINCT source_notation FROM test.data")).toEqual([
    { source_notation: expect.stringContaining("amount=comma") },
  ]);
});
