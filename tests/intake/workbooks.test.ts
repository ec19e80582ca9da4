import { join } from "node:path";
import * as SheetJs from "@e965/xlsx";
import { describe, expect, test } from "vitest";
import { workbookTables } from "../../src/intake/workbook/tables";
import { temporaryFolder } from "../support/files";
import { odsContent, workbook, workbookParts, zip } from "./archives";
import { read, refusal, SALES } from "./harness";

const HEAD = ["id", "customer", "day", "amount"];
const DAY = new Date("2025-04-03");
const column = ({ rows }, index) => rows.map((row) => row[index]);

describe("a workbook", () => {
  test("typed cells become plain text that has one reading", async () => {
    const { rows } = await read(
      workbook({
        Sales: [
          [],
          [null, ...HEAD],
          [null, 7, "Ana", new Date("2025-04-03"), 0.1 + 0.2],
          [null, { digits: "12345678901234567891" }, 1.234, new Date("2025-04-03T10:20:30Z"), 1.234],
          [null, "007", "", null, { formula: "1/10^7", value: 1e-7 }],
        ],
      }),
    );
    expect(rows).toEqual([
      [3, "7", "Ana", "2025-04-03", "0.3"],
      [4, "12345678901234567891", "1.234", "2025-04-03 10:20:30", "1.2340"],
      [5, "007", null, null, "0.0000001"],
    ]);
  });

  test("dates of the 1904 system are not four years out", async () => {
    const content = workbook({ S: [HEAD, [1, "Ana", new Date("2025-04-03"), 1]] }, { date1904: true });
    expect(column(await read(content), 3)).toEqual(["2025-04-03"]);
  });

  test("error cells and formulas that were never calculated are named", async () => {
    const { warnings } = await read(
      workbook({ S: [HEAD, [1, { error: "#N/A" }, null, { formula: "A2*2" }]] }),
    );
    expect(warnings).toEqual([
      expect.stringMatching(/errors.* in B2/),
      expect.stringMatching(/formulas.* in D2/),
    ]);
  });

  test("the sheet is chosen by its header, and the others are named", async () => {
    const result = await read(
      workbook({ Notes: [["id"], ["see below"]], Template: [HEAD], Data: [HEAD, [1]] }),
    );
    expect(column(result, 1)).toEqual(["1"]);
    expect(result.warnings.join()).toMatch(/sheet "Data"\. Ignored: "Notes", "Template"/);
  });

  test("two sheets of data are refused until the contract chooses", async () => {
    const content = workbook({ Jan: [HEAD, [1]], Feb: [HEAD, [2]] });
    expect(await refusal(content)).toMatch(/several sheets: "Jan", "Feb".*sheet:/);
    expect(column(await read(content, `${SALES}\nsheet: feb`), 1)).toEqual(["2"]);
    expect(await refusal(content, `${SALES}\nsheet: Mar`)).toMatch(/no sheet "Mar"/);
  });
});

describe("a cell means what the sheet shows", () => {
  const SHOWN = [
    [45750.5, "dd/mm/yyyy\\ hh:mm", "2025-04-03 12:00:00"],
    [45750, '[$-416]d" de "mmmm" de "yyyy;@', "2025-04-03"],
    [45750, "mmm", "2025-04-03"],
    [1, "yyyy-mm-dd", "1900-01-01"],
    [20250403, "yyyy-mm-dd", "20250403"],
    [0.75, "h:mm AM/PM", "18:00:00"],
    [0.999999999, "hh:mm:ss", "24:00:00"],
    [1.5 / 86_400, "mm:ss.000", "00:00:01.500"],
    [1.5208333333, "[h]:mm", "36:30:00"],
    [-0.0625, "[hh]:mm", "-01:30:00"],
    [123, "000000", "000123"],
    [1234567, "0000", "1234567"],
    [1310100, "00000\\-000", "01310-100"],
    [1234567890, '000"."000"."000"-"00', "012.345.678-90"],
    [42, '"SKU-"0000', "SKU-0042"],
    [2134, "[<=99999]00000;00000\\-0000", "02134"],
    [21341234, "[<=99999]00000;00000\\-0000", "02134-1234"],
    [1.5, "000", "1.5"],
    [1200, '"R$"\\ #,##0.00;[Red]\\-#,##0.00', "1200"],
    [5, '0" days"', "5"],
    [5, "0.0 days", "5"],
    [5, "0.00E+00", "5"],
    [5, '[Red]General" hrs"', "5"],
    [0.15, "0%", "0.15"],
  ];

  test("by its number format", async () => {
    const content = workbook({ S: [["v"], ...SHOWN.map(([value, format]) => [{ value, format }])] });
    expect(column(await read(content, "columns: { v: text }"), 1)).toEqual(SHOWN.map((each) => each[2]));
  });

  test("in a numeric column, a code is its number and a percentage keeps its sign", async () => {
    const row = [{ value: 1310100, format: "00000\\-000" }, { value: 0.07, format: "0%" }, true];
    const { rows } = await read(
      workbook({ S: [["a", "b", "c"], row] }),
      "columns: { a: integer, b: percent, c: boolean }",
    );
    expect(rows).toEqual([[2, "1310100", "7%", "true"]]);
  });

  test("the 1904 flag may be spelled as a word, and moves no duration", async () => {
    const row = [1, { value: 1.5, format: "[h]:mm" }, DAY, 1];
    const { rows } = await read(workbook({ S: [HEAD, row] }, { date1904: "true" }));
    expect(rows).toEqual([[2, "1", "36:00:00", "2025-04-03", "1"]]);
  });

  test("an ISO cell keeps the clock that it states", async () => {
    const cells = ["2025-01-31T23:30:00", "2025-01-31T23:30:00Z", "10:20:30", "PT36H30M"].map((iso) => [
      { iso },
    ]);
    const result = await read(workbook({ S: [["v"], ...cells] }), "columns: { v: text }");
    expect(column(result, 1)).toEqual(["2025-01-31 23:30:00", "2025-01-31 23:30:00", "10:20:30", "36:30:00"]);
  });

  test.each(["xlsx", "xlsm", "xlsb", "biff8", "xlml", "ods", "fods"] as const)(
    "in %s, as another program writes it",
    async (bookType) => {
      const number = (v, z) => ({ t: "n", v, z });
      const sheet = SheetJs.utils.aoa_to_sheet([
        HEAD,
        [number(123, "000000"), "Zoé", number(45750, "yyyy/mm/dd"), 1.234],
        [true, null, number(45750.75, "yyyy/mm/dd"), -5],
      ]);
      sheet["!merges"] = [SheetJs.utils.decode_range("B2:B3")];
      const book = SheetJs.utils.book_new(sheet, "Sales");
      const { rows } = await read(SheetJs.write(book, { type: "buffer", bookType }), SALES, {
        name: "sales.xls",
      });
      expect(rows).toEqual([
        [2, "000123", "Zoé", "2025-04-03", "1.2340"],
        [3, "true", "Zoé", "2025-04-03 18:00:00", "-5"],
      ]);
    },
  );

  test("in an .xls of Excel 95, whose text is in a code page", async () => {
    const book = SheetJs.utils.book_new(SheetJs.utils.aoa_to_sheet([["v"], ["Zoe 5E"]]), "S");
    const content = SheetJs.write(book, { type: "buffer", bookType: "biff5" });
    content.write("Zo\xe9 5\x80", content.indexOf("Zoe 5E"), "latin1");
    expect(column(await read(content, "columns: { v: text }"), 1)).toEqual(["Zoé 5€"]);
  });

  test("OpenDocument's formats, also those of a column, and its hidden sheets", async () => {
    const styles = `<number:number-style style:name="N1"><number:number number:decimal-places="0" number:min-integer-digits="8">
      <number:embedded-text number:position="3">-</number:embedded-text></number:number></number:number-style>
      <style:style style:name="code" style:data-style-name="N1"/><style:style style:name="ce1" style:parent-style-name="code"/>
      <style:style style:name="ta2"><style:table-properties table:display="false"/></style:style>`;
    const rows = `<table:table-column table:default-cell-style-name="ce1"/>${[
      "<table:table-cell><text:p>v</text:p></table:table-cell>",
      '<table:table-cell office:value-type="float" office:value="1310100"/>',
      '<table:table-cell office:value-type="time" office:time-value="PT176H00M00S"/>',
    ]
      .map((cell) => `<table:table-row>${cell}</table:table-row>`)
      .join("")}`;
    const content = odsContent(
      `${rows}</table:table><table:table table:name="Old" table:style-name="ta2">${rows}`,
    );
    const result = await read(
      zip([
        ["styles.xml", `<s>${styles}</s>`],
        ["content.xml", content],
      ]),
      "columns: { v: text }",
    );
    expect(column(result, 1)).toEqual(["01310-100", "176:00:00"]);
  });

  test("OpenDocument's repeats, spaces and comments", async () => {
    const cell = (text, more = "") => `<table:table-cell ${more}><text:p>${text}</text:p></table:table-cell>`;
    const row = (cells, times = 1) =>
      `<table:table-row table:number-rows-repeated="${times}">${cells}</table:table-row>`;
    const empty = '<table:table-cell table:number-columns-repeated="16000"/>';
    const noted =
      '<table:table-cell><office:annotation><text:p>no</text:p></office:annotation><text:p>a<text:s text:c="2"/>b</text:p><text:p>c</text:p></table:table-cell>';
    const twice = cell(
      "1,50",
      'office:value-type="float" office:value="1.5" table:number-columns-repeated="2"',
    );
    const content = odsContent(
      row(cell("a") + cell("b") + cell("c") + empty) +
        row(empty, 3) +
        row(noted + twice + empty, 2) +
        row(empty, 1_048_000),
    );
    const { rows } = await read(
      zip([["content.xml", content]]),
      "columns: { a: text, b: decimal, c: decimal }",
    );
    expect(rows).toEqual([5, 6].map((line) => [line, "a  b\nc", "1.5", "1.5"]));
  });
});

describe("merged cells", () => {
  test("a value fills the rows that it stands beside, and makes no rows of its own", async () => {
    const rows = [HEAD, [1, "Ana", DAY, 5], [2, null, DAY, 6], [3, "Bia", DAY, 7], []];
    const result = await read(
      workbook({ S: rows }, { merges: ["B2:B3", "A4:A5", "B4:B1048576", "C4:C5", "D4:D5"] }),
    );
    expect([column(result, 2), result.warnings]).toEqual([["Ana", "Ana", "Bia"], []]);
  });

  test("a title, a subtotal and a total do not turn into data", async () => {
    const rows = [
      ["Report"],
      HEAD,
      ["N", "Ana", DAY, 5],
      [null, "Subtotal", null, 5],
      ["Total", null, null, 5],
    ];
    const result = await read(workbook({ S: rows }, { merges: ["A1:D1", "A3:A4", "A5:C5"] }));
    expect([column(result, 0), result.rejected]).toEqual([[3], []]);
  });

  test("across, a value fills columns of its type, and a cell that is only wide stays one column", async () => {
    const rows = [
      ["id", "customer", null, "day", "amount"],
      [1, "Ana", null, DAY, 5],
      ["none", null, null, null, 6],
    ];
    const result = await read(workbook({ S: rows }, { merges: ["B1:C1", "B2:C2", "A3:D3"] }));
    expect(result.rows).toEqual([
      [2, "1", "Ana", "2025-04-03", "5"],
      [3, "none", "none", null, "6"],
    ]);
  });

  test("an amount that several rows share is named, since a sum repeats it", async () => {
    const result = await read(
      workbook({ S: [HEAD, [1, "Ana", DAY, 5], [2, "Bia", DAY]] }, { merges: ["D2:D3"] }),
    );
    expect([column(result, 4), result.warnings]).toEqual([
      ["5", "5"],
      [expect.stringMatching(/merged.* D3/)],
    ]);
  });
});

describe("a header of two rows", () => {
  const GROUPED = "columns: { id: text, net 2024: decimal, tax 2024: decimal, 2025 net: decimal }";
  const TOP = ["id", 2024, null, 2025];
  const BOTTOM = [null, "net", "tax", "net"];

  test("names columns by both, also where a page repeats it", async () => {
    const rows = [["Report"], TOP, BOTTOM, ["a", 1, 2, 3], TOP, BOTTOM, ["b", 4, 5, 6]];
    const result = await read(
      workbook({ S: rows }, { merges: ["A2:A3", "B2:C2", "A5:A6", "B5:C5"] }),
      GROUPED,
    );
    expect([result.rows, result.warnings]).toEqual([
      [
        [4, "a", "1", "2", "3"],
        [7, "b", "4", "5", "6"],
      ],
      [],
    ]);
  });

  test("is found in delimited text too", async () => {
    const { rows } = await read(
      "id,2024,,2025\n,net,tax,net\na,1,2,3\nid,2024,,2025\n,net,tax,net\nb,4,5,6\n",
      GROUPED,
    );
    expect(rows).toEqual([
      [3, "a", "1", "2", "3"],
      [6, "b", "4", "5", "6"],
    ]);
  });

  test("a group over two columns is not taken for either", async () => {
    const rows = [
      ["id", "amount"],
      [null, "net", "gross"],
      ["a", 1, 2],
    ];
    const content = workbook({ S: rows }, { merges: ["A1:A2", "B1:C1"] });
    expect(await refusal(content, "columns: { id: text, amount: decimal }")).toMatch(
      /lacks the column "amount"/,
    );
  });

  test("headerRows takes in a row of units, and never a row of data", async () => {
    const lines = async (...rows) => column(await read(workbook({ S: rows }), `${SALES}\nheaderRows: 2`), 0);
    const [units, data] = [
      [null, null, null, "EUR"],
      [1, "Ana", DAY, 5],
    ];
    expect(await lines(["Report"], HEAD, units, data)).toEqual([4]);
    expect(await lines(["Who", null, "What"], HEAD, data)).toEqual([3]);
    expect(await lines(HEAD, data)).toEqual([2]);
  });
});

describe("sheets", () => {
  const BOOK = workbook(
    {
      Notes: [["Made by finance"]],
      "Sales Jan": [HEAD, [1, "Ana", DAY, 5]],
      "Sales Feb": [
        ["amount", "day", "customer", "id", "note"],
        [6, DAY, "Bia", 2, "late"],
      ],
      "Sales old": [HEAD, [9, "Old", DAY, 9]],
    },
    { hidden: ["Sales old"] },
  );

  test("a pattern reads every visible match, and each row tells its sheet", async () => {
    const { rows, columns, warnings } = await read(BOOK, `${SALES}\nsheet: "*"`);
    expect(columns).toEqual([...HEAD, "source_sheet", "note"]);
    expect(rows).toEqual([
      [20_000_002, "1", "Ana", "2025-04-03", "5", "Sales Jan", null],
      [30_000_002, "2", "Bia", "2025-04-03", "6", "Sales Feb", "late"],
    ]);
    expect(warnings.join("\n")).toMatch(
      /Ignored: "Notes", "Sales old" \(hidden\)\.\n.*\(sheet "Sales Feb"\) has a new column/,
    );
  });

  test("a match that lacks a column fails by its name", async () => {
    const content = workbook({ Jan: [HEAD, [1]], Feb: [HEAD.slice(0, 3), [2]] });
    expect(await refusal(content, `${SALES}\nsheet: "???"`)).toMatch(
      /\(sheet "Feb"\) lacks the column "amount"/,
    );
  });

  test("a hidden sheet is read only by its name", async () => {
    const content = workbook({ Old: [HEAD, [9]], Cover: [["Hello"]] }, { hidden: ["Old"] });
    expect(await refusal(content)).toMatch(/no visible sheet\. Hidden: "Old"/);
    expect(column(await read(content, `${SALES}\nsheet: Old`), 1)).toEqual(["9"]);
  });

  test("those that hold a table are listed with no contract", async () => {
    const tables = await workbookTables(join(temporaryFolder({ "a.xlsx": BOOK }), "a.xlsx"));
    expect(tables.map(({ sheet }) => sheet)).toEqual(["Sales Jan", "Sales Feb"]);
    expect(tables[0]).toMatchObject({
      headers: HEAD,
      headerRows: 1,
      stored: ["number", "text", "date", "number"],
    });
  });
});

describe("formulas that were never calculated", () => {
  const STALE = { calculation: 'fullCalcOnLoad="1"' };
  const zero = { formula: "A2*2", value: 0 };

  test("a placeholder stops the run, but not in a totals row", async () => {
    expect(await refusal(workbook({ S: [HEAD, [1, "Ana", DAY, zero]] }, STALE))).toMatch(
      /formula in D2.*placeholder/,
    );
    const totalled = workbook({ S: [HEAD, [1, "Ana", DAY, 5], ["Total", null, null, zero]] }, STALE);
    expect(column(await read(totalled), 4)).toEqual(["5"]);
  });

  test("empty text as every result is named as no result", async () => {
    const sheet = SheetJs.utils.aoa_to_sheet([HEAD, [1, "Ana", null, { t: "s", v: "", f: "A2*2" }]]);
    const content = SheetJs.write(SheetJs.utils.book_new(sheet, "S"), { type: "buffer", bookType: "xlsx" });
    expect((await read(content)).warnings).toEqual([expect.stringMatching(/no saved result.* D2/)]);
  });

  test("a calculated 0 is a value, with a warning where the file leaves doubt", async () => {
    const rows = [HEAD, [1, "Ana", DAY, zero]];
    expect(await read(workbook({ S: rows }, { calculation: 'calcId="1"' }))).toMatchObject({
      rows: [[2, "1", "Ana", "2025-04-03", "0"]],
      warnings: [],
    });
    for (const content of [
      workbook({ S: rows }),
      workbook({ S: [...rows, [2, "Bia", DAY, { ...zero, value: 4 }]] }, STALE),
    ]) {
      expect((await read(content)).warnings).toEqual([expect.stringMatching(/saved result is 0.* D2/)]);
    }
  });
});

test("stored numbers do not decide what a mark means in text", async () => {
  const amounts = (...values) => workbook({ S: [HEAD, ...values.map((value) => [1, "Ana", DAY, value])] });
  expect(await refusal(amounts(90.5, "1.200"))).toMatch(/"1.200" in D3.*decimal: comma/);
  expect(column(await read(amounts(90.5, "1.200", "3,5")), 4)).toEqual(["90.5", "1200", "3,5"]);
  expect(column(await read(amounts(90.5, "1.200", "1,200"), `${SALES}\ndecimal: comma`), 4)).toEqual([
    "90.5",
    "1200",
    "1,2000",
  ]);
});

describe("a package opens", () => {
  const parts = workbookParts({ S: [HEAD, [1, "Zoé", DAY, 5]] });
  const ROOT =
    '<Relationships><Relationship Id="a" Type="x/officeDocument" Target="/my%20book/main.xml"/></Relationships>';
  const renamed = (name) => name.replace("xl/", "my book/").replace("workbook.xml", "main.xml");

  test.each([
    [
      "with its parts elsewhere",
      [["_rels/.rels", ROOT], ...parts.map(([name, xml]) => [renamed(name), xml])],
    ],
    [
      "with backslashes and capitals in its paths",
      parts.map(([name, xml]) => [`\\${name.replaceAll("/", "\\").toUpperCase()}`, xml]),
    ],
    ["with prefixes on its elements", parts.map(([name, xml]) => [name, xml.replace(/<(\/?)/g, "<$1x:")])],
    ["in UTF-16", parts.map(([name, xml]) => [name, Buffer.from(`\ufeff${xml}`, "utf16le")])],
    ["with no places on rows or cells", parts.map(([name, xml]) => [name, xml.replace(/ r="\w+"/g, "")])],
  ])("%s", async (_, entries) => {
    expect((await read(zip(entries as [string, string][]))).rows).toEqual([
      [2, "1", "Zoé", "2025-04-03", "5"],
    ]);
  });
});

describe("a web page saved as .xls", () => {
  const head = "<tr><th>id<th>customer<th>day<th>amount";

  test("is read as Excel reads it, with no guess at dates or numbers", async () => {
    const page = `<html><meta charset="windows-1251"><style>td{}</style><table><tr><td><table>${head}
      <tr><td>="007"<td rowspan=2> A &amp;\n <b>\xc1</b><br>C<td>03/04/2025<td x:num="1200.006">1.200,01
      <tr><td>008<td>&nbsp;<td><table><tr><td>5,50</table></table></td></tr></table></html>`;
    expect((await read(Buffer.from(page, "latin1"))).rows).toEqual([
      [2, "007", "A & Б\nC", "03/04/2025", "1200.006"],
      [3, "008", "A & Б\nC", null, "5,50"],
    ]);
  });

  test("gives the rows of every page's table", async () => {
    const table = (id) => `<table>${head}<tr><td>${id}<td>Ana<td><td>5</table>`;
    expect(column(await read(table(1) + table(2)), 1)).toEqual(["1", "2"]);
  });

  test("is refused when it is cut short", async () => {
    expect(await refusal(`<table>${head}<tr><td>1<td>Ana<td><td>5`)).toMatch(/is truncated/);
  });
});
