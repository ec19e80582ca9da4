import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { workbook } from "./archives";
import { deliver, read } from "./harness";
import { DecantError } from "../../src/errors";

const CONTRACT = "columns: { id: integer, first: text, second: text, third: text }";
const NAMES = ["id", "first", "second", "third"];
const RUNS = Number(process.env.DECANT_PROPERTY_RUNS ?? 1);

const PLAIN = [..."ab0 ,;|\t'\\#=-éç€", '"', "NULL", "Total", "id"];
const text = (pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((parts) => parts.join(""));
const tableOf = (pieces) =>
  fc
    .array(fc.tuple(text(pieces), text(pieces), text(pieces)), { minLength: 1, maxLength: 8 })
    .map((rows) => rows.map((cells, index) => [`00${index}`, ...cells]));
const tables = fc.oneof(tableOf(PLAIN), tableOf([...PLAIN, "\n", "\r\n", "\r", "窗", "😀", "e\u0301"]));
const expected = (table) => table.map((cells) => cells.map((cell) => cell.normalize() || null));

const ENCODERS = {
  utf8: (all) => Buffer.from(all),
  utf8Marked: (all) => Buffer.from(`\ufeff${all}`),
  utf16: (all) => Buffer.from(all, "utf16le"),
  utf16Marked: (all) => Buffer.from(`\ufeff${all}`, "utf16le"),
  utf16Big: (all) => Buffer.from(all, "utf16le").swap16(),
  gzip: (all) => gzipSync(all),
};
const rarely = fc.constantFrom(false, false, false, true);
const dialects = fc.record({
  delimiter: fc.constantFrom(",", ";", "\t", "|"),
  newlines: fc.constantFrom(["\n"], ["\n"], ["\r\n"], ["\r\n"], ["\r"], ["\r\n", "\n"]),
  encoder: fc.constantFrom(...Object.keys(ENCODERS)),
  order: fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }),
  quoteAll: fc.boolean(),
  ...{ title: rarely, trailing: rarely, blankRow: rarely, repeatHeader: rarely, noFinalNewline: rarely },
});

/** The file's bytes, and the line on which each row starts. */
function write(table, { delimiter, newlines, order, ...dialect }) {
  const quote = (cell) =>
    dialect.quoteAll || /["\r\n]/.test(cell) || cell.includes(delimiter)
      ? `"${cell.replaceAll('"', '""')}"`
      : cell;
  const join = (cells) =>
    order.map((at) => quote(cells[at])).join(delimiter) + (dialect.trailing ? delimiter : "");
  let [all, count] = ["", 0];
  const add = (line) => (all += line + newlines[count++ % newlines.length]);
  if (dialect.title) add("Monthly report");
  add(join(NAMES));
  const lines = table.map((cells, index) => {
    if (index === 1 && dialect.blankRow) add("");
    if (index === 2 && dialect.repeatHeader) add(join(NAMES));
    const line = all.split(/\r\n|\r|\n/).length;
    add(join(cells));
    return line;
  });
  return {
    lines,
    bytes: ENCODERS[dialect.encoder](dialect.noFinalNewline ? all.replace(/\r?\n$|\r$/, "") : all),
  };
}

test("any table in any dialect comes back cell for cell, with its line numbers", async () => {
  const readers = new Set();
  await fc.assert(
    fc.asyncProperty(tables, dialects, async (table, dialect) => {
      const { bytes, lines } = write(table, dialect);
      const { rows, rowsRead, scans } = await read(bytes, CONTRACT);
      expect(rows).toEqual(expected(table).map((cells, index) => [lines[index], ...cells]));
      expect(rowsRead).toBe(table.length);
      readers.add(scans.at(-1));
    }),
    { seed: 4, numRuns: 150 * RUNS },
  );
  expect([...readers].sort()).toEqual(["converted", "delimited"]);
});

test("any table comes back from JSON, NDJSON and a workbook", async () => {
  const objects = (table) =>
    table.map((cells) => Object.fromEntries(NAMES.map((name, at) => [name, cells[at]])));
  const containers = fc.constantFrom(
    (table) => JSON.stringify(objects(table)),
    (table) => JSON.stringify({ data: objects(table) }, null, 2),
    (table) =>
      objects(table)
        .map((object) => JSON.stringify(object))
        .join("\n"),
    (table) => workbook({ Sheet: [NAMES, ...table] }),
  );
  await fc.assert(
    fc.asyncProperty(tables, containers, async (table, container) => {
      const { rows } = await read(container(table), CONTRACT);
      expect(rows.map(([, ...cells]) => cells)).toEqual(expected(table));
    }),
    { seed: 4, numRuns: 40 * RUNS },
  );
});

test("damage to one line never costs another line its row", async () => {
  const damage = fc.tuple(
    fc.nat(4),
    fc.nat(20),
    fc.constantFrom('"', '""', ',"', '",', ",", "\0", "\\", "\n"),
  );
  await fc.assert(
    fc.asyncProperty(damage, fc.boolean(), async ([victim, at, insert], quoted) => {
      const lines = [0, 1, 2, 3, 4, 5].map((id) => `${id},${quoted ? '"a, b"' : "ab"},c,d`);
      lines[victim] = lines[victim].slice(0, at) + insert + lines[victim].slice(at);
      const { rows } = await read(`${NAMES}\n${lines.join("\n")}\n`, CONTRACT);
      const intact = rows.filter(([, , ...rest]) => rest.join() === `${quoted ? "a, b" : "ab"},c,d`);
      const others = ["0", "1", "2", "3", "4", "5"].filter((id) => id !== String(victim));
      expect(intact.map(([, id]) => id)).toEqual(expect.arrayContaining(others));
    }),
    { seed: 4, numRuns: 40 * RUNS },
  );
});

test("a file with bytes overwritten or cut off is read or refused, and never crashes", async () => {
  const table = [NAMES, ["1", "a", "é", ""], ["2", "b", "c", "d"]];
  const json = JSON.stringify({ data: [{ id: 1, first: "a", second: ["é"], third: null }] });
  const samples = fc.constantFrom(table.join("\n"), json, workbook({ S: table }), gzipSync(json));
  await fc.assert(
    fc.asyncProperty(samples, fc.nat(), fc.option(fc.nat(255), { freq: 3 }), async (sample, place, byte) => {
      const bytes = Buffer.from(sample);
      const at = place % bytes.length;
      const damaged = byte === null ? bytes.subarray(0, at) : bytes.fill(byte, at, at + 1);
      await deliver(damaged, CONTRACT).catch((error) => expect(error).toBeInstanceOf(DecantError));
    }),
    { seed: 4, numRuns: 80 * RUNS },
  );
});
