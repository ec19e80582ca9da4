import { describe, expect, test } from "vitest";
import { rowCount } from "../../src/engines/engine";
import { deliver, duckdb, HEADER, read, refusal, SALES } from "./harness";

const ANA = "1,Ana,2025-01-02,10.50\n";
const BIA = "2,Bia,2025-01-03,20.00\n";
const ids = ({ rows }) => rows.map(([, id]) => id);
const many = (count, name = "Ana") =>
  Array.from({ length: count }, (_, index) => `${index},${name},2025-01-02,10.50\n`).join("");

describe("who reads the file", () => {
  const text = `${HEADER}${ANA}2,"Zé, ""o"" 窗",2025-01-03,20.00\n3,"",,\n`;
  test.each([
    ["UTF-8", Buffer.from(text)],
    ["UTF-8 with a byte-order mark and CRLF", Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16 with no mark or final newline", Buffer.from(text.trimEnd(), "utf16le")],
  ])("DuckDB reads a clean file in %s directly", async (_, content) => {
    const { scans, rows } = await read(content);
    expect(scans).toEqual(["delimited"]);
    expect(rows).toEqual([
      [2, "1", "Ana", "2025-01-02", "10.50"],
      [3, "2", 'Zé, "o" 窗', "2025-01-03", "20.00"],
      [4, "3", null, null, null],
    ]);
  });

  const LONG = "x".repeat(200);
  const misnumbered = async (offset) =>
    (await duckdb.native(`SELECT count(*) AS n FROM test.data WHERE source_row <> id::INT + ${offset}`))[0].n;

  test("every row of a large clean file has its own line number", async () => {
    const { scans, rowsRead } = await deliver(HEADER + many(80_000, LONG));
    expect([scans[0], rowsRead, await misnumbered(2)]).toEqual(["delimited", 80_000, "0"]);
  });

  test("a large file that turns irregular at its end loses nothing", async () => {
    const { rowsRead, rowsSkipped, malformed } = await deliver(`${HEADER}${many(80_000, LONG)}\nshort,row\n`);
    expect([rowsRead, rowsSkipped, malformed.files[0].rows, await misnumbered(2)]).toEqual([
      80_001,
      1,
      1,
      "0",
    ]);
  });
});

describe("malformed rows", () => {
  test("a row with too few or too many fields is set aside with its line and text", async () => {
    const result = await read(`${HEADER}${ANA}7,Caio\n8,Silva, Caio,2025-01-04,5\n${BIA}`);
    expect(ids(result)).toEqual(["1", "2"]);
    expect(result.rejected).toEqual([
      [3, "wrong_field_count", "7,Caio"],
      [4, "wrong_field_count", "8,Silva, Caio,2025-01-04,5"],
    ]);
    expect(result.rowsRead).toBe(4);
  });

  test("a stray delimiter is not taken for a trailing one when the last column may be blank", async () => {
    const { rejected } = await read(
      "id,amount,note\n1,5,\n2,6,ok\n3,7,\n4,12,50,\n",
      "columns: { id: text, amount: decimal, note: text }",
    );
    expect(rejected).toEqual([[5, "wrong_field_count", "4,12,50,"]]);
  });

  test("some rows may have a trailing delimiter and others not", async () => {
    expect(ids(await read(`${HEADER}${ANA}${ANA}2,Bia,2025-01-03,20.00,\n`))).toEqual(["1", "1", "2"]);
  });

  test.each([
    ["is never closed", BIA + BIA],
    ["meets a later quoted field", `${BIA}2,"Bia",2025-01-03,20.00\n`],
    ["meets a second stray quote in the same column", `${BIA}2,Bia 12",2025-01-03,20.00\n`],
    ["meets a second stray quote in another column", `${BIA}2",Bia,2025-01-03,20.00\n`],
  ])("a quote that %s costs its own row and no other", async (_, rest) => {
    const { rows, rejected } = await read(`${HEADER}${ANA}9,"Caio,2025-01-04,5\n${rest}`);
    expect(rows.map(([line]) => line)).toEqual([2, 4, 5]);
    expect(rejected).toEqual([[3, "unclosed_quote", '9,"Caio,2025-01-04,5']]);
  });

  test("a lost closing quote swallows no whole row on the way to a stray one", async () => {
    const { rows, rejected } = await read(
      `${HEADER}9,"Silva, Caio,2025-01-04,5\n${ANA}2,Bia 12",2025-01-03,20\n`,
    );
    expect([rows.map(([line]) => line), rejected.map(([line]) => line)]).toEqual([[3, 4], [2]]);
  });

  test("an unclosed quote early in a long file swallows none of it", async () => {
    const { data, rowsRead } = await deliver(
      `${HEADER}9,"Caio,2025-01-04,5\n${many(25_000, "x".repeat(200))}`,
    );
    expect([rowsRead, rowCount(data)]).toEqual([25_001, 25_000]);
  });

  test("where types cannot tell stray quotes from a line break, the standard reading comes with a warning", async () => {
    const { rows, warnings } = await read('a,b\n1,"x\n2,y"\n', "columns: { a: text, b: text }");
    expect(rows).toEqual([[2, "1", "x\n2,y"]]);
    expect(warnings.join()).toMatch(/quotes at line 2 that enclose lines shaped like rows/);
  });

  test("quotes inside a field are text, and database escapes and Excel guards are undone", async () => {
    const { rows } = await read(
      `${HEADER}1,12" pipe,,\n2,"Big" Ana,,\n3,"a \\"b\\", c",,\n="004", "Bia, B" ,,\n`,
    );
    expect(rows.map(([, id, customer]) => [id, customer])).toEqual([
      ["1", '12" pipe'],
      ["2", '"Big" Ana'],
      ["3", 'a "b", c'],
      ["004", "Bia, B"],
    ]);
  });

  test("data above the header is not mistaken for a title", async () => {
    const { rejected, rowsSkipped } = await read(`Sales\n${ANA}${HEADER}${BIA}`);
    expect([rejected, rowsSkipped]).toEqual([[[2, "above_header", ANA.trim()]], 1]);
  });
});

describe("report furniture", () => {
  test("line numbers count titles, blank lines and line breaks in quotes", async () => {
    const { rows, rowsSkipped } = await read(`Sales\n\n${HEADER}1,"Ana\nMaria",,\n  \n,,,\n${BIA}`);
    expect([rows.map(([line]) => line), rowsSkipped]).toEqual([[4, 8], 4]);
  });

  test.each([
    "Total,,,30.50",
    ",TOTAL GERAL:,,R$ 30.50",
    ",,Grand total,30.50",
    "Total: 2 rows",
    "Subtotal,-,-,30.50",
  ])("the totals row %j is skipped, and its line is named", async (totals) => {
    const result = await read(`${HEADER}${ANA}${BIA}${totals}\n`);
    expect([ids(result), result.rowsRead, result.rowsSkipped]).toEqual([["1", "2"], 2, 1]);
    expect(result.warnings).toEqual(["sales.csv has totals at line 4, which were skipped."]);
  });

  test.each([
    "3,Total Ltda,,5",
    ",Total Ltda,,5",
    "Total,Total,2025-01-04,5",
    ",Total,2025-01-04,5",
    "3,Total,,5",
  ])("%j is a sale, not a totals row", async (row) => {
    const { rows, warnings } = await read(`${HEADER}${ANA}${row}\n`);
    expect([rows.length, warnings]).toEqual([2, []]);
  });

  test("a row that could be either totals or a customer is kept, with a warning", async () => {
    const { rows, warnings } = await read(
      "customer,amount\nAna,5\nTotal,7\n",
      "columns: { customer: text, amount: decimal }",
    );
    expect(rows).toHaveLength(2);
    expect(warnings.join()).toMatch(/may have totals at line 3/);
  });

  test("a header repeated in another order moves the columns below it", async () => {
    const { rows } = await read(
      `${HEADER}${many(1_500)}\ufeffAmount,Day,Customer,ID\n20.00,2025-01-03,Bia,2\n`,
    );
    expect(rows.at(-1)).toEqual([1_503, "2", "Bia", "2025-01-03", "20.00"]);
    expect(rows).toHaveLength(1_501);
  });

  test("a second table with other columns is refused", async () => {
    expect(await refusal(`${HEADER}${ANA}id,customer,day,tax\n${BIA}`)).toMatch(/second header at line 3/);
  });

  test("a page's repeated title and a shell's rule are skipped, and an unknown footer is set aside", async () => {
    const result = await read(
      `Sales\n${HEADER}--,--------,---,------\n${ANA}Sales\n${HEADER}${BIA}End of report`,
    );
    expect([ids(result), result.rejected]).toEqual([["1", "2"], [[8, "wrong_field_count", "End of report"]]]);
  });
});

describe("drift", () => {
  test("a missing column is named with the file and the nearest header", async () => {
    expect(await refusal("id,note,custmer,day,amount\n")).toMatch(
      /^sales\.csv lacks the column "customer" \(the nearest header is "custmer"\).*shop\.sales\.yaml/,
    );
  });

  test("an alias stands for its column, and an optional column may be absent", async () => {
    const contract = "columns: { id: { aliases: [Código] }, note: { optional: true } }";
    expect((await read("CODIGO\n007\n", contract)).rows).toEqual([[2, "007", null]]);
  });

  test("new columns are kept under names that clash with nothing, with a warning", async () => {
    const { columns, rows, warnings } = await read(
      `,${HEADER.trim()},Tax %,source_file\n0,${ANA.trim()},7,x\n`,
    );
    expect(columns).toEqual(["id", "customer", "day", "amount", "column_1", "tax", "source_file_2"]);
    expect(rows[0].slice(5)).toEqual(["0", "7", "x"]);
    expect(warnings.join()).toMatch(/sales\.csv has new columns.*"Tax %"/);
  });

  test("a locked schema refuses a new column, but not a trailing delimiter", async () => {
    const locked = `${SALES}\nlockSchema: true`;
    expect(await refusal(`${HEADER.trim()},tax\n`, locked)).toMatch(
      /new column, "tax", and .* locks the schema/,
    );
    expect((await read(`${HEADER.trim()},\n${ANA.trim()},\n`, locked)).rows).toHaveLength(1);
  });

  test("a column that appears twice is refused", async () => {
    expect(await refusal(`${HEADER.trim()},AMOUNT\n`)).toMatch(/"amount" more than once, as fields 4 and 5/);
  });

  test("a header with no rows is an empty delivery", async () => {
    expect(await read(HEADER)).toMatchObject({ rows: [], rowsRead: 0, warnings: [] });
  });

  test("the contract can name an unusual delimiter", async () => {
    const content = (HEADER + ANA).replaceAll(",", "^");
    expect(await refusal(content)).toMatch(/has no header.*delimiter/);
    expect(ids(await read(content, `${SALES}\ndelimiter: "^"`))).toEqual(["1"]);
  });
});

describe("encodings", () => {
  const withName = (...bytes) =>
    Buffer.concat([Buffer.from(`${HEADER}1,`), Buffer.from(bytes), Buffer.from(",,\n")]);
  const MOSCOW = withName(0xcc, 0xee, 0xf1, 0xea, 0xe2, 0xe0);

  test("Windows-1252 keeps its euro sign and curly quotes", async () => {
    const { rows, warnings } = await read(withName(0x80, 0x20, 0x93, 0x41, 0xe7, 0xe3, 0x6f, 0x94));
    expect([rows[0][2], warnings.length]).toEqual(["€ “Ação”", 1]);
  });

  test("a stray Windows-1252 byte does not garble the UTF-8 around it", async () => {
    const { rows, warnings } = await read(withName(...Buffer.from("João Jos"), 0xe9));
    expect(rows[0][2]).toBe("João José");
    expect(warnings.join()).toMatch(/mixes UTF-8/);
  });

  test("another code page is refused until the contract names it, and UTF-8 still reads after that", async () => {
    expect(await refusal(MOSCOW)).toMatch(/unknown encoding.*encoding: windows-1251/);
    for (const content of [MOSCOW, `${HEADER}1,Москва,,\n`]) {
      expect((await read(content, `${SALES}\nencoding: windows-1251`)).rows[0][2]).toBe("Москва");
    }
  });

  test("NUL padding is dropped, and missing markers stay as they are", async () => {
    expect((await read(`${HEADER}1,Ana\0\0,N/A,NULL\n\x1a`)).rows).toEqual([[2, "1", "Ana", "N/A", "NULL"]]);
  });
});
