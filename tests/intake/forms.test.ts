// Every form of one small table goes through one real run, and must give the same silver rows.
import { gzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { projectWith } from "../support/files";
import { Lakehouse } from "../support/lakehouse";
import { workbook, zip } from "./archives";
import { parquet } from "./harness";

const project = projectWith({
  "definitions/shop/bronze/sales.yaml": `
pattern: "*sales*"
dateOrder: day-first
columns: { batch: text, zip_code: text, customer: text, sale_day: date, amount: decimal }`,
  "definitions/shop/bronze/sales.sqlx": `
config { type: "incremental", ...model("shop_bronze.sales", { contract: "sales.yaml" }) }
SELECT * FROM \${ref("shop_landing", "sales")}`,
  "definitions/shop/silver/sales.sqlx": `
config { type: "table", ...model("shop_silver.sales", { accountsFor: "shop_bronze.sales" }) }
SELECT batch, \${text.clean("zip_code")} AS zip_code, \${text.squeeze("customer")} AS customer,
  \${parse.date("sale_day")} AS sale_day, \${parse.decimal("amount")} AS amount, source_file, source_row
FROM \${ref("shop_bronze", "sales")}`,
});

const HEADER = ["batch", "zip_code", "customer", "sale_day", "amount"];
const CLEAN = [
  ["01001", "João Açaí", "2025-04-03", "1234.00"],
  ["20231", 'Total Ltda, "SP"', "2025-01-13", "-5.50"],
];
const FILLER = ["filler", "1", "Ana", "2025-01-01", "1.00"];

function csv(rows, delimiter = ",", newline = "\n") {
  const quote = (cell) =>
    /["\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
  return rows.map((cells) => cells.map(quote).join(delimiter) + newline).join("");
}
const withColumn = (name, values) => (table) =>
  csv(table.map((cells, row) => (row ? cells.with(HEADER.indexOf(name), values[row - 1]) : cells)));
const afterFiller = ([header, ...rows]) => csv([header, ...Array(40_001).fill(FILLER), ...rows]);
const objects = ([header, ...rows]) =>
  rows.map((cells) => ({
    ...Object.fromEntries(header.map((key, at) => [key, cells[at]])),
    amount: Number(cells[4]),
  }));
const typed = ([header, ...rows]) => [
  header,
  ...rows.map(([batch, code, customer, day, amount]) => [
    batch,
    code,
    customer,
    new Date(day),
    { formula: "1*1", value: Number(amount) },
  ]),
];
const utf16 = (text) => Buffer.from(text, "utf16le");

/** What makes each form from the clean table, and the end of its file's name if that is not `.csv`. */
const FORMS: Record<string, [make: (table) => unknown, ending?: string]> = {
  "UTF-8": [csv],
  "UTF-8 with a byte-order mark": [(table) => `\ufeff${csv(table)}`],
  "UTF-16 LE": [(table) => utf16(csv(table))],
  "UTF-16 LE with a byte-order mark": [(table) => utf16(`\ufeff${csv(table, "\t", "\r\n")}`)],
  "UTF-16 BE": [(table) => utf16(csv(table)).swap16()],
  "UTF-16 BE with a byte-order mark": [(table) => utf16(`\ufeff${csv(table)}`).swap16()],
  "Windows-1252": [(table) => Buffer.from(csv(table), "latin1")],
  "Windows-1252 whose first accent comes late": [(table) => Buffer.from(afterFiller(table), "latin1")],
  "decomposed accents": [(table) => csv(table).normalize("NFD")],

  semicolons: [(table) => csv(table, ";")],
  tabs: [(table) => csv(table, "\t"), ".xls"],
  pipes: [(table) => csv(table, "|"), ".txt"],
  "a sep= line": [(table) => `sep=;\r\n${csv(table, ";", "\r\n")}`],
  "CRLF line ends": [(table) => csv(table, ",", "\r\n")],
  "CR line ends": [(table) => csv(table, ",", "\r")],
  "mixed line ends": [(table) => csv(table).replace("\n", "\r\n").replace(/\n$/, "\r")],
  "a line break in quotes": [withColumn("customer", ["João\nAçaí", 'Total Ltda,\r\n"SP"'])],
  "a first quote after 40,000 rows": [afterFiller],
  "trailing delimiters": [(table) => csv(table, ",", ",\n")],
  "trailing delimiters on the rows alone": [([header, ...rows]) => csv([header]) + csv(rows, ",", ",\n")],
  "spaces after delimiters": [(table) => csv(table, ";").replaceAll(";", "; ")],
  "no final newline": [(table) => csv(table).trimEnd()],

  "title rows": [(table) => csv([["Sales, by day"], ["Exported", "2025-05-01"], [""], ...table])],
  "empty rows": [(table) => `\n${csv(table, ",", "\n\n")},,,,\n`],
  "a repeated header": [([header, first, second]) => csv([header, first, header, second])],
  "a totals row": [(table) => csv([...table, ["Total", "", "", "", "1228.50"]])],
  "reordered columns": [(table) => csv(table.map((cells) => cells.toReversed()))],
  "headers in another case, spacing and accents": [
    (table) => csv(table.with(0, ["BATCH ", "Zip Códe", " Customer", "SaleDay", "Amount ($)"])),
  ],

  "decimal commas": [withColumn("amount", ["1234,00", "-5,5"])],
  "a thousands point that the column explains": [withColumn("amount", ["1.234", "-5,50"])],
  "a thousands comma that the column explains": [withColumn("amount", ["1,234", "-5.50"])],
  "currency symbols and parentheses": [withColumn("amount", ["$1,234.00", "($5.50)"])],
  "non-breaking spaces and a trailing minus": [withColumn("amount", ["R$\u00a01\u00a0234,00", "5,50-"])],
  "day-first dates": [withColumn("sale_day", ["03/04/2025", "13/01/2025"])],
  "two-digit years": [withColumn("sale_day", ["3.4.25", "13.1.25"])],
  "month names": [withColumn("sale_day", ["3 Apr 2025", "January 13, 2025"])],
  "Excel serial numbers": [withColumn("sale_day", ["45750", "45670"])],

  "a workbook of text": [(table) => workbook({ Sales: table }), ".xlsx"],
  "a workbook with typed dates, formulas, a title and extra sheets": [
    (table) =>
      workbook({
        Notes: [["By Ana"]],
        Sales: [["Sales"], ...typed(table), ["Total", null, null, null, 1228.5]],
      }),
    ".xlsx",
  ],
  JSON: [(table) => JSON.stringify(objects(table), null, 2), ".json"],
  "JSON in UTF-16, in a wrapper": [
    (table) => utf16(`\ufeff${JSON.stringify({ data: objects(table) })}`),
    ".json",
  ],
  NDJSON: [
    (table) =>
      objects(table)
        .map((each) => `${JSON.stringify(each)}\r\n`)
        .join(""),
    ".ndjson",
  ],
  Parquet: [
    ([, ...rows]) =>
      parquet(`SELECT * REPLACE (sale_day::DATE AS sale_day, amount::DOUBLE AS amount)
        FROM (VALUES ${rows.map((cells) => `('${cells.join("', '")}')`)}) rows(${HEADER})`),
    ".parquet",
  ],
  gzip: [(table) => gzipSync(csv(table)), ".csv.gz"],
  "a zip archive, with one source in two files": [
    ([header, first, second]) =>
      zip([
        ["a/sales 1.csv", csv([header, first])],
        ["a/sales 2.xlsx", workbook({ S: [header, second] })],
      ]),
    ".zip",
  ],
  "a path with spaces, accents, quotes and brackets": [
    csv,
    "/d'Ávila [1] (x) {y} year=2025 `$&%20/SALES.CSV",
  ],
};

describe("the same table", () => {
  const house = new Lakehouse({ "~$sales.xlsx": "lock", ".sales.csv": "hidden", "notes.txt": "" }, project);
  const names = Object.keys(FORMS);
  let result, silver;

  beforeAll(async () => {
    for (const [batch, [make, ending = ".csv"]] of Object.values(FORMS).entries()) {
      const content = await make([HEADER, ...CLEAN.map((cells) => [`b${batch}`, ...cells])]);
      house.deliver({ [`sales ${batch}${ending}`]: content });
    }
    result = await house.run();
    silver = await house.lines(
      `SELECT ${HEADER} FROM shop_silver.sales WHERE batch <> 'filler' ORDER BY zip_code`,
    );
  });

  test.each(names)("comes from %s", (name) => {
    const batch = `b${names.indexOf(name)}|`;
    expect(silver.filter((row) => row.startsWith(batch))).toEqual(
      CLEAN.map((cells) => batch + cells.join("|")),
    );
  });

  test("comes with nothing added or quarantined, and only the stranger is listed", async () => {
    expect(silver).toHaveLength(names.length * CLEAN.length);
    expect(await house.value("SELECT count(*) FROM control.quarantine")).toBe("0");
    expect(result.unmatchedFiles).toEqual(["notes.txt"]);
  });
});

test("a run keeps a new column and quarantines a malformed row, and a bad file then changes nothing", async () => {
  const row = ["b", ...CLEAN[0]];
  const house = new Lakehouse({ "sales1.csv": csv([HEADER, row]) }, project);
  await house.run();
  const { warnings } = await house
    .deliver({
      "sales2.csv": csv([
        [...HEADER, "Tax"],
        ["b", "short"],
        [...row, "7"],
      ]),
    })
    .run();
  const bronze = () => house.lines("SELECT source_file, source_row, tax FROM shop_bronze.sales ORDER BY 1");
  expect(await bronze()).toEqual(["sales1.csv|2|null", "sales2.csv|3|7"]);
  expect(warnings.join()).toMatch(/sales2\.csv has a new column, "Tax"/);
  expect(await house.lines("SELECT source_file, source_row, rule, record FROM control.quarantine")).toEqual([
    "sales2.csv|2|wrong_field_count|b,short",
  ]);

  for (const [content, cause] of [
    [csv([HEADER.with(4, "amonut"), row]), /sales3\.csv lacks the column "amount".*"amonut"/],
    [csv([HEADER, row, row.with(3, "01/13/2025")]), /sales3\.csv.*01\/13\/2025.*dateOrder: day-first/],
    [csv([HEADER, row.with(4, "1.234")]), /sales3\.csv.*1\.234/],
    ["", /sales3\.csv is empty/],
  ]) {
    const { status, error } = await house.deliver({ "sales3.csv": content }).attempt();
    expect([status, error.message]).toEqual(["failed", expect.stringMatching(cause)]);
  }
  expect(await bronze()).toHaveLength(2);
});
