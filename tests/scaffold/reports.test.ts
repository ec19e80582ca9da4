import { beforeAll, expect, test } from "vitest";
import type { Table } from "../../src/intake/infer/tables";
import { groupTables } from "../../src/scaffold/sources/group";
import { stemOf } from "../../src/scaffold/sources/stems";
import { csv, inferred, type Inferred } from "./support";

const SALES = ["10.10", "20.20", "30.30", "5.00", "4.40"]
  .map((amount, day) => `Ana,2025-01-1${day},${amount}\n`)
  .join("");
const report = (last: string): string => `customer,day,amount\n${SALES}${last}\n`;

/** Each last row has the sum, 70.00. */
const TOTALLED = {
  german: "Gesamt,,70.00",
  french: "Total général,,70.00",
  japanese: "合計,,70.00",
  russian: ",Итого,70.00",
  grouped: "Ana Total,,70.00",
  ledger: "Total for Ana,,70.00",
  pivot: "All,,70.00",
  starred: "*,,70.00",
  unlabelled: ",,70.00",
};

let shop: Inferred;
let warned: string;
beforeAll(async () => {
  shop = await inferred({
    ...Object.fromEntries(Object.entries(TOTALLED).map(([name, last]) => [`${name}.csv`, report(last)])),
    "records.csv": report("Colgate Total,2025-01-20,70.00"),
    "nameless.csv": report(",,1.00"),
    "odd.csv": csv({
      booked: ["25/01/03", "25/01/28", "25/02/14"],
      shipped: ["2025-01-03 10:00:00", "0000-00-00 00:00:00"],
      contact: ["+491701234567"],
      side: ["1,200.00 Dr", "80.00 Cr"],
      pesos: ["$11.640", "$990"],
      day: [1735862400000],
    }),
    "frame.json": '{"schema":{"fields":[{"name":"n","type":"integer"}]},"data":[{"n":1},{"n":2}]}',
  });
  warned = (await shop.house.run()).warnings.join("\n");
}, 120_000);

const sumOf = async (table: string): Promise<unknown> =>
  (await shop.house.query(`SELECT CAST(SUM(amount) AS STRING) AS s FROM shop_silver.${table}`))[0]!.s;

test.each(Object.entries(TOTALLED))("a report's total counts once: %s, %s", async (table) => {
  expect(await sumOf(table)).toBe("70.00");
});

test("a label that only its sum gives away is marked in the contract", () => {
  expect(shop.contract("pivot")).toMatch(/# CHECK: Line 7 of pivot.csv has the sum.*\ntotals: \["All"\]/);
});

test("a record that resembles totals is kept, and one of numbers alone is warned of", async () => {
  expect([await sumOf("records"), await sumOf("nameless")]).toEqual(["140.00", "71.00"]);
  expect(warned).not.toMatch(/records.csv/);
  expect(warned).toMatch(/nameless.csv may have totals at line 7/);
});

test("zero dates, phone numbers, grouped money and pandas' dates get their types", async () => {
  expect(await shop.types("odd")).toMatchObject({ shipped: "TIMESTAMP", contact: "VARCHAR", day: "DATE" });
  expect(await shop.house.query("SELECT CAST(MAX(pesos) AS INTEGER) AS most FROM shop_silver.odd")).toEqual([
    { most: "11640" },
  ]);
});

test("a year that may come first, and debits and credits, are marked", () => {
  expect(shop.contract("odd")).toMatch(/CHECK: .*YY\/MM\/DD.*\n {2}booked/);
  expect(shop.contract("odd")).toMatch(/CHECK: .*debit or a credit.*\n {2}side/);
});

test("the schema that pandas writes beside a table is no source", () => {
  expect(shop.contract("frame")).toMatch(/records: data/);
});

test.each(["Kasse März 2025", "Kasse KW 12", "Kasse enero", "Kasse août - Copie"])(
  "%s is a delivery of kasse",
  (base) => expect(stemOf(base)).toEqual({ name: "kasse", glob: "kasse*" }),
);

test("a sheet for each month takes the workbook's name, beside a sheet of notes", () => {
  const file = { name: "kasse.xlsx" } as Table["file"];
  const sheet = (name: string, headers: string[]): Table => ({
    file,
    format: "workbook",
    sheet: name,
    headers,
  });
  const tables = [sheet("Januar", ["a", "b"]), sheet("März", ["a", "b"]), sheet("Hinweise", ["c", "d"])];
  expect(groupTables(tables).map(({ name }) => name)).toEqual(["hinweise", "kasse"]);
});
