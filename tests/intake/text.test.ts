import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { HEADER, read, refusal, SALES } from "./harness";

const withNames = (names) => HEADER + names.map((name, id) => `${id},${name},2025-01-02,10.50\n`).join("");
const namesOf = ({ rows }) => rows.map(([, , customer]) => customer);

describe("code pages", () => {
  const FILES: [label: string, written: string, names: string[]][] = [
    ["cp850", "cp850", ["Sabão", "Belém", "Café"]],
    ["macintosh", "macroman", ["Sabão", "Belém", "São João"]],
    ["windows-1250", "win1250", ["Łódź", "Kraków", "Żółć gęś"]],
    ["ibm866", "cp866", ["Москва", "Иванов", "Молоко"]],
    ["shift_jis", "cp932", ["東京", "髙橋太郎", "りんご①表"]],
    ["gb18030", "gb18030", ["北京", "张伟", "苹果手机𠮷"]],
    ["big5", "big5", ["台北", "陳大文", "蘋果手機功"]],
    ["euc-kr", "cp949", ["서울", "김철수", "똠방각하"]],
  ];

  test.each(FILES)(
    "%s is suggested, and read in full once the contract names it",
    async (label, written, names) => {
      const content = iconv.encode(withNames(names), written);
      const said = await read(content).then(
        ({ warnings }) => warnings.join(),
        (error) => error.nextStep,
      );
      expect(said).toContain(`set "encoding: ${label}"`);
      expect(namesOf(await read(content, `${SALES}\nencoding: ${label}`))).toEqual(names);
    },
  );

  test("a character that straddles two reads stays whole", async () => {
    const names = Array.from({ length: 300 }, (_, index) => "똠".repeat(200 + (index % 7)));
    expect(namesOf(await read(iconv.encode(withNames(names), "cp949"), `${SALES}\nencoding: CP949`))).toEqual(
      names,
    );
  });

  test("bytes that the named code page lacks are refused, with their line", async () => {
    const content = Buffer.from(`${withNames(["Ana"])}2,\x81 ,,\n`, "latin1");
    expect(await refusal(content, `${SALES}\nencoding: shift_jis`)).toMatch(/not valid shift_jis at line 3/);
  });

  test("a header that was decoded wrongly is refused with the likely encoding", async () => {
    const content = iconv.encode("Preço,Região\n5,São João\n6,Belém do Pará\n", "cp850");
    expect(await refusal(content, "columns: { Preço: decimal, Região: text }")).toContain("encoding: cp850");
  });

  test("ISO-2022-JP, which is all ASCII bytes, is not taken for UTF-8", async () => {
    expect(namesOf(await read(withNames(["\x1b$BEl5~\x1b(B"])))).toEqual(["東京"]);
  });
});

describe("backslashes", () => {
  const texts = fc
    .array(fc.constantFrom('"', "\\", ",", "a", " "), { maxLength: 5 })
    .map((all) => all.join(""));
  const tables = fc.array(fc.tuple(texts, texts), { minLength: 1, maxLength: 12 });
  const CONTRACT = "columns: { id: integer, first: text, last: text }";

  test.each([
    ["escape quotes", (cell) => cell.replace(/["\\]/g, "\\$&")],
    ["are text", (cell) => cell.replaceAll('"', '""')],
  ])("in a file where they %s, every cell comes back", (_, escaped) =>
    fc.assert(
      fc.asyncProperty(tables, async (cells) => {
        const table = [['say "hi"', "x"], ...cells];
        const lines = table.map((row, id) => `${id},${row.map((cell) => `"${escaped(cell)}"`)}\n`);
        const { rows } = await read(`id,first,last\n${lines.join("")}`, CONTRACT);
        expect(rows.map(([, , ...row]) => row.map((cell) => cell ?? ""))).toEqual(table);
      }),
      { seed: 4, numRuns: 25 },
    ),
  );

  test("a field with no quotes around it loses its escapes, unless it is JSON", async () => {
    const { rows } = await read(String.raw`id,first,last${"\n"}1,32\" TV,{"a":"\"b"}`, CONTRACT);
    expect(rows).toEqual([[2, "1", '32" TV', String.raw`{"a":"\"b"}`]]);
  });

  test("an escaped quote may end a line, stand before a delimiter, or lie in a value of several lines", async () => {
    const lines = ['1,"C:\\","a"', '2,"a","32\\""', '3,"a\\",b","c"', '4,"say \\"a\\"', 'and \\"b\\"","c"'];
    expect((await read(`id,first,last\n${lines.join("\n")}\n`, CONTRACT)).rows).toEqual([
      [2, "1", "C:\\", "a"],
      [3, "2", "a", '32"'],
      [4, "3", 'a",b', "c"],
      [5, "4", 'say "a"\nand "b"', "c"],
    ]);
  });
});

test.each([
  ["straight after the last value", `${HEADER}1,Ana,,5\x1a`],
  ["after a closing quote, and repeated", `${HEADER}1,Ana,,"5"\x1a\x1a\x1a`],
  ["on a line of its own", `${HEADER}1,Ana,,5\r\n\x1a`],
  ["before a joined file's first row", `${HEADER}\x1a1,Ana,,5\n`],
  ["after JSON", '[{"id": 1, "customer": "Ana", "day": null, "amount": 5}]\r\n\x1a'],
  ["after NDJSON", '{"id": 1, "customer": "Ana", "day": null, "amount": 5}\x1a'],
])("a DOS end-of-file mark %s is no data", async (_, content) => {
  const { rows, rejected } = await read(content);
  expect([rows.map(([, ...cells]) => cells), rejected]).toEqual([[["1", "Ana", null, "5"]], []]);
});

describe("missing values", () => {
  test.each([
    ["a regular file", ""],
    ["an irregular one", "\n"],
  ])("\\N is missing in %s", async (_, gap) => {
    const { rows } = await read(`${HEADER}\\N,\\Nina,\\N,"\\N"\n${gap}`);
    expect(rows).toEqual([[2, null, "\\Nina", null, null]]);
  });

  test("a contract names more markers, in any letter case, and a column may have its own", async () => {
    const contract = `missing: [NULL, n/a, "-", "it's"]\ncolumns: { a: text, b: decimal, country: { missing: [] } }`;
    const { rows } = await read("a,b,country\nnull, N/A ,NULL\nit's,-,-\nNullable,-5,PT\n", contract);
    expect(rows).toEqual([
      [2, null, null, "NULL"],
      [3, null, null, "-"],
      [4, "Nullable", "-5", "PT"],
    ]);
  });
});

describe("ragged rows", () => {
  test("shortRows: pad fills the last columns, and still sets a footer aside", async () => {
    const { rows, rejected } = await read(
      `${HEADER}1,Ana\n2,"B\nia"\nEnd of report\n`,
      `${SALES}\nshortRows: pad`,
    );
    expect(rows).toEqual([
      [2, "1", "Ana", null, null],
      [3, "2", "B\nia", null, null],
    ]);
    expect(rejected).toEqual([[5, "wrong_field_count", "End of report"]]);
  });

  test("a padded last line with no line end may be a cut, and gets a warning", async () => {
    const { warnings } = await read(`${HEADER}1,Ana,,5\n2,Bi`, `${SALES}\nshortRows: pad`);
    expect(warnings.join()).toMatch(/may be truncated: its last line, 3/);
  });

  test("extraFields joins a column's pieces, unless that puts other values out of place", async () => {
    const lines = [
      "1,Silva, Ana, Dr,2025-01-02,5",
      "2,Bia,2025-01-03,12,50",
      "amount,day,customer,id",
      "7,,C, D,3",
    ];
    const { rows, rejected } = await read(
      `${HEADER}${lines.join("\n")}\n`,
      `${SALES}\nextraFields: customer`,
    );
    expect(rows).toEqual([
      [2, "1", "Silva, Ana, Dr", "2025-01-02", "5"],
      [5, "3", "C, D", null, "7"],
    ]);
    expect(rejected).toEqual([[3, "wrong_field_count", lines[1]]]);
  });
});
