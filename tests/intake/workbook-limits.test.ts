import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as SheetJs from "@e965/xlsx";
import fc from "fast-check";
import { expect, test } from "vitest";
import { FileFault } from "../../src/intake/fault";
import { convertWorkbook } from "../../src/intake/workbook/convert";
import { formatted, numberFormat } from "../../src/intake/workbook/number-formats";
import { Staging } from "../../src/intake/staging";
import { temporaryFolder } from "../support/files";
import { odsContent, workbookParts, zip } from "./archives";
import { contractOf, read, refusal, SALES } from "./harness";

const RUNS = Number(process.env.DECANT_PROPERTY_RUNS ?? 1);
const TABLE = [
  ["id", "customer", "day", "amount"],
  [1, "Ana", new Date("2025-04-03"), { value: 5, format: "000" }],
  [2],
];
const PARTS = workbookParts({ S: TABLE }, { merges: ["B2:B3"] });
const withRows = (rows: string) =>
  zip(PARTS.map(([name, xml]) => [name, xml.replace("</sheetData>", `${rows}</sheetData>`)]));
const odsRow = (cells: string, times = 1) =>
  `<table:table-row table:number-rows-repeated="${times}">${cells}</table:table-row>`;
const odsCell = (text: string, times = 1) =>
  `<table:table-cell table:number-columns-repeated="${times}"><text:p>${text}</text:p></table:table-cell>`;
const ods = (rows: string) => zip([["content.xml", odsContent(rows)]]);
const written = (bookType: SheetJs.BookType): Buffer =>
  SheetJs.write(
    SheetJs.utils.book_new(
      SheetJs.utils.aoa_to_sheet([TABLE[0], ...Array.from({ length: 200 }, (_, id) => [id, "Ana"])]),
      "S",
    ),
    { type: "buffer", bookType },
  );

/** Excel wraps such a workbook in the container of an .xls. */
function encrypted(): Buffer {
  const { CFB } = SheetJs;
  const container = CFB.utils.cfb_new();
  for (const name of ["EncryptionInfo", "EncryptedPackage"])
    CFB.utils.cfb_add(container, name, Buffer.alloc(64, 4));
  return CFB.write(container, { type: "buffer" });
}

test("a sheet with a cell in its far corner is read as its four rows", async () => {
  const { rows, rowsSkipped } = await read(withRows('<row r="1048576"><c r="XFD1048576"><v>7</v></c></row>'));
  expect([rows.map((row) => [row[0], row.at(-1)]), rowsSkipped]).toEqual([
    [
      [2, null],
      [3, null],
      [1_048_576, "7"],
    ],
    1_048_572,
  ]);
});

test.each([
  [
    "repeats that stand for too many cells",
    () => ods(odsRow(odsCell("x", 1_000), 1_000_000)),
    /over 50,000,000 cells/,
  ],
  [
    "repeats that stand for too much text",
    () => ods(odsRow(odsCell("x".repeat(9_999)), 1_000_000)),
    /over 1,000,000,000 characters/,
  ],
  ["repeats that stand for too many columns", () => ods(odsRow(odsCell("x", 16_000))), /over 2,000 columns/],
  [
    "spaces that stand for a long cell",
    () => ods(odsRow(odsCell('<text:s text:c="999999999"/>'))),
    /over 4,000,000 characters/,
  ],
  ["a row below the last", () => withRows('<row r="10000000"><c><v>1</v></c></row>'), /below row 9,999,999/],
  ["XML nested past the limit", () => withRows("<a>".repeat(999)), /over 200 levels deep/],
  ["a page nested past the limit", () => "<table><tr><td>".repeat(999), /nested too deeply/],
  [
    "a page of too many columns",
    () => `<table><tr>${"<td colspan=1000>x".repeat(9)}</table>`,
    /over 2,000 columns/,
  ],
  [
    "a sheet that stops early",
    () => zip(PARTS.map(([name, xml]) => [name, xml.split('<row r="3"')[0]])),
    /is truncated: its part/,
  ],
  ["a sheet that is not there", () => zip(PARTS.slice(0, -1)), /lacks its part/],
  ["an .xls cut short", () => written("biff8").subarray(0, 5_000), /is truncated|not a readable workbook/],
  ["Excel's XML cut short", () => written("xlml").subarray(0, 5_000), /is truncated/],
  [
    "an .ods with a password",
    () => zip([["META-INF/manifest.xml", "<m><manifest:encryption-data/></m>"]]),
    /password/,
  ],
  ["an .xlsx with a password", encrypted, /protected by a password/],
  ["an archive of something else", () => zip([["a.txt", "a"]]), /not a workbook/],
])("%s is refused, with the cause", async (_, make, cause) => {
  expect(await refusal(make())).toMatch(cause);
});

test("markup with pieces changed or cut out is read or refused, and never crashes", async () => {
  const folder = temporaryFolder();
  const [path, contract] = [join(folder, "book"), contractOf(SALES)];
  const content = odsContent(
    odsRow(TABLE[0].map((name) => odsCell(name as string)).join("")) +
      odsRow(
        '<table:table-cell table:number-rows-spanned="2" office:value-type="float" office:value="1"/><table:table-cell/><table:table-cell office:value-type="date" office:date-value="2025-04-03"/><table:table-cell office:value-type="time" office:time-value="PT1H"/>',
        2,
      ),
  );
  const page =
    "<table><tr><td>id<td>customer<td>day<td>amount<tr><td rowspan=2>1<td colspan=2 x:num=1>1<td>5<tr><td><table><tr><td>a<td>b</table></table>";
  const samples: [text: string, pack: (text: string) => Buffer | string][] = [
    ...PARTS.map(([name, xml]): (typeof samples)[0] => [
      xml,
      (text) => zip(PARTS.map((part) => (part[0] === name ? [name, text] : part))),
    ]),
    [content, (text) => zip([["content.xml", text]])],
    [page, (text) => `<html>${text}`],
  ];
  const pieces = fc.constantFrom(
    "",
    "<",
    ">",
    '"',
    "0",
    "-1",
    "9999",
    "1e999",
    "&#0;",
    "/",
    "</row>",
    "<c>",
    "<tr>",
    "</td>",
    "</table>",
    "<![CDATA[",
    "%",
  );
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(6), pieces), { minLength: 1, maxLength: 3 });
  const outcomes = new Set<string>();
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...samples), edits, async ([text, pack], changes) => {
      for (const [place, length, piece] of changes) {
        const at = place % text.length;
        text = text.slice(0, at) + piece + text.slice(at + length);
      }
      writeFileSync(path, pack(text));
      const staging = new Staging(folder);
      const outcome = await convertWorkbook({ path, contract }, staging).catch((error) => error);
      staging.close();
      if (outcome instanceof Error && !(outcome instanceof FileFault)) throw outcome;
      outcomes.add(outcome instanceof Error ? "refused" : "read");
    }),
    { seed: 13, numRuns: 300 * RUNS },
  );
  expect(outcomes).toEqual(new Set(["read", "refused"]));
});

test("no number format loses a whole number's digits, or fails on any number", () => {
  const code = fc
    .array(fc.constantFrom(..."0#?.,;%-/ ymdhs@", '"a"', "\\-", "[h]", "[<9]", "[Red]", "_)", '"', "["))
    .map((tokens) => tokens.join(""));
  fc.assert(
    fc.property(
      code,
      fc.oneof(fc.nat(), fc.double({ noNaN: true })),
      fc.boolean(),
      (format, value, is1904) => {
        const cell = formatted(value, numberFormat(format), is1904);
        if (typeof cell !== "object" || !("text" in cell)) return;
        if (cell.kind !== "code") expect(cell.text).toMatch(/^-?\d[\d:. -]+$/);
        else if (!/["[]/.test(format)) expect(Number(cell.text.replace(/\D/g, ""))).toBe(value);
      },
    ),
    { seed: 13, numRuns: 2_000 * RUNS },
  );
});
