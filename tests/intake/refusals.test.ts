import { createHash } from "node:crypto";
import { appendFileSync, existsSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { workbook, zip } from "./archives";
import { HEADER, parquet, read, refusal, SALES } from "./harness";

const CSV = `${HEADER}1,Ana,2025-01-02,10.50\n2,"Bia, São",2025-01-03,20.00\n`;
const RECORD = '{"id": 1, "customer": "Ana", "day": null, "amount": 5}';
const NOISE = Buffer.concat(
  Array.from({ length: 64 }, (_, seed) => createHash("sha512").update(`${seed}`).digest()),
);
const cut = (content, bytes) => Buffer.from(content).subarray(0, -bytes);
const BOOK = workbook({ S: [["id", "customer", "day", "amount"], [1]] });
const ZEROS = Buffer.alloc(70 * 2 ** 20);
const understated = () => {
  const archive = zip([["sales.csv", CSV.repeat(1_000)]]);
  archive.writeUInt32LE(100, archive.indexOf("PK\x01\x02") + 24);
  return archive;
};

test.each([
  ["no bytes", "", /is empty/],
  ["a byte-order mark and blank lines", "\ufeff\r\n \r\n", /is empty/],
  ["a UTF-16 byte-order mark alone", Buffer.from("\ufeff", "utf16le"), /is empty/],
  ["an empty workbook", workbook({ S: [] }), /is empty/],
  ["random bytes", NOISE, /is a binary file/],
  ["zero bytes", Buffer.alloc(5_000), /is a binary file/],
  ["a damaged .xls", Buffer.concat([Buffer.from("d0cf11e0a1b11ae1", "hex"), NOISE]), /not a readable/],
  ["a login page", "<!DOCTYPE html><html></html>", /web page/],
  ["no header", CSV.slice(HEADER.length), /has no header in its first 100 rows: line 1 reads "1,Ana/],
  ["a CSV cut between fields", cut(CSV, 10), /is truncated: its last line, 3, stops after 3 of 4 fields/],
  ["a CSV cut inside quotes", cut(CSV, 24), /is truncated: its last line, 3, stops inside quotes/],
  ["a CSV that a crash padded with zeros", CSV + "\0".repeat(4_096), /is truncated: it ends in zero bytes/],
  ["UTF-16 cut inside a character", cut(Buffer.from(`\ufeff${CSV}`, "utf16le"), 3), /is truncated/],
  ["an array cut inside a record", cut(`[${RECORD}, ${RECORD}]`, 9), /is truncated/],
  ["an array cut between records", `[${RECORD},\n`, /is truncated/],
  ["an array with a missing comma", `[${RECORD}\n${RECORD}]`, /is not valid JSON at line 2/],
  ["a cut NDJSON line", cut(`${RECORD}\n${RECORD}`, 9), /is truncated: its last line, 2/],
  ["a cut gzip", cut(gzipSync(CSV), 9), /is truncated/],
  ["a cut workbook", cut(BOOK, 99), /is truncated/],
  ["a cut Parquet file", async () => cut(await parquet("SELECT 1 id"), 9), /is truncated/],
  ["a line past the limit", () => CSV + "x".repeat(5e6), /over 4,000,000 characters at line 4/],
  ["a JSON record past the limit", () => `[{"id": "${"x".repeat(9e6)}"}]`, /over 4,000,000 characters/],
  ["too many columns", `${HEADER.trim()}${",x".repeat(2_000)}\n`, /over 2,000 columns/],
  ["arrays nested past the limit", "[".repeat(100_000), /over 100 levels deep/],
  [
    "an NDJSON line nested past the limit",
    `${RECORD}\n${'{"a":'.repeat(9_999)}1${"}".repeat(9_999)}\n`,
    /100 levels/,
  ],
  ["a gzip bomb", () => gzipSync(ZEROS), /expands to over 250 times/],
  ["a workbook bomb", () => zip([["xl/workbook.xml", ZEROS]]), /expands to over 250 times/],
])("%s is refused, with the file's name and the cause", async (_, content, cause) => {
  const message = await refusal(typeof content === "function" ? await content() : content);
  expect(message).toMatch(/^sales\.csv /);
  expect(message).toMatch(cause);
});

test.each([
  ["is cut short", () => cut(zip([["sales.csv", CSV]]), 30)],
  ["understates an entry's size", understated],
])("a zip archive that %s is refused by name", async (_, make) => {
  expect(await refusal(make(), SALES, { name: "mail.zip" })).toMatch(/^mail\.zip is truncated or damaged/);
});

test("an archive's entry is read without ever being written where its name points", async () => {
  let landing;
  const meanwhile = (path) => (landing = dirname(path));
  const { rows } = await read(zip([["../sales-escaped.csv", CSV]]), SALES, { name: "mail.zip", meanwhile });
  expect(rows).toHaveLength(2);
  expect(existsSync(join(landing, "../sales-escaped.csv"))).toBe(false);
});

test.each([
  ["grows by a row", (path) => appendFileSync(path, "3,Caio,2025-01-04,1\n")],
  ["grows by half a row", (path) => appendFileSync(path, "3,Ca")],
  ["is removed", (path) => rmSync(path)],
])("a file that %s after it was hashed is named as changing", async (_, meanwhile) => {
  expect(await refusal(CSV, SALES, { meanwhile })).toMatch(/^sales\.csv changed while it was being read/);
});
