import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Field, RecordBatchStreamWriter, Schema, Struct, Table, TimestampMicrosecond } from "apache-arrow";
import { expect, test } from "vitest";
import { temporaryFolder } from "../support/files";
import { duckdb, parquet, read } from "./harness";

async function withFooter(sql: string, key: string, value: string): Promise<Buffer> {
  const path = join(temporaryFolder(), "made.parquet");
  await duckdb.native(`COPY (${sql}) TO '${path}' (KV_METADATA {'${key}': '${value}'})`);
  return readFileSync(path);
}

const INSTANTS = `SELECT seen, {seen: seen} AS inner FROM (VALUES
  (TIMESTAMPTZ '2024-02-01 01:30:00+00'), (TIMESTAMPTZ '2024-07-01 01:30:00.25+00'), (NULL)) AS t (seen)`;
const CONTRACT = "columns: { seen: timestamp, inner.seen: timestamp }";

test("an instant is written as the time in its column's zone, with that day's offset", async () => {
  const zoned = (zone) => new Field("seen", new TimestampMicrosecond(zone));
  const schema = new Schema([zoned("America/New_York"), new Field("inner", new Struct([zoned("-03:30")]))]);
  const encoded = Buffer.from(RecordBatchStreamWriter.writeAll(new Table(schema)).toUint8Array(true));
  const { rows } = await read(
    await withFooter(INSTANTS, "ARROW:schema", encoded.toString("base64")),
    CONTRACT,
  );
  expect(rows).toEqual([
    [1, "2024-01-31 20:30:00-05:00", "2024-01-31 22:00:00-03:30"],
    [2, "2024-06-30 21:30:00.25-04:00", "2024-06-30 22:00:00.25-03:30"],
    [3, null, null],
  ]);
});

test.each([
  ["Asia/Kolkata", "2024-02-01 07:00:00+05:30", /^$/],
  ["UTC", "2024-02-01 01:30:00", /^$/],
  ["Mars/Olympus", "2024-02-01 01:30:00", /unknown zone "Mars\/Olympus", which were read in UTC/],
])("the zone %s in pandas's own metadata gives %s", async (timezone, expected, warning) => {
  const metadata = JSON.stringify({ columns: [{ name: "seen", metadata: { timezone } }] });
  const { rows, warnings } = await read(await withFooter(INSTANTS, "pandas", metadata), CONTRACT);
  expect([rows[0][1], warnings.join()]).toEqual([expected, expect.stringMatching(warning)]);
});

test("a time that the file stores without a zone, as INT96 does, is in UTC if the footer names one", async () => {
  const metadata = JSON.stringify({ columns: [{ name: "seen", metadata: { timezone: "Asia/Tokyo" } }] });
  const content = await withFooter("SELECT TIMESTAMP '2024-01-25 15:00:00' AS seen", "pandas", metadata);
  expect((await read(content, "columns: { seen: date }")).rows).toEqual([[1, "2024-01-26 00:00:00+09:00"]]);
});

test("a binary column is text if all of it is, and otherwise hexadecimal throughout", async () => {
  const content = await parquet(String.raw`FROM (VALUES
    (encode('São'), 'ab'::BLOB, '\x00\x01'::BLOB), (NULL, '\xFF\x90'::BLOB, NULL)) AS t (city, guid, version)`);
  const { rows, warnings } = await read(content, "columns: { city: text, guid: text, version: text }");
  expect(rows).toEqual([
    [1, "São", "6162", "0001"],
    [2, null, "ff90", null],
  ]);
  expect(warnings.join()).toMatch(/bytes that are not text in "guid", "version"/);
});
