import { describe, expect, test } from "vitest";
import { rowCount } from "../../src/engines/engine";
import { deliver, duckdb, parquet, read, refusal, SALES } from "./harness";

const NESTED =
  "columns: { product.id: text, product.name: text, price.name: text, tags: { type: json, optional: true } }";
const record = (id, more = {}) => JSON.stringify({ id, customer: "Ana", day: null, amount: 5, ...more });
const column = ({ rows }, index) => rows.map((row) => row[index]);

describe("JSON", () => {
  test("numbers keep every digit, and a typed 1.234 has one reading", async () => {
    const { rows } = await read(
      '[{"id": 12345678901234567891, "customer": 1e21, "day": -23.544189999999958, "amount": 1.234}]',
    );
    expect(rows).toEqual([
      [1, "12345678901234567891", "1000000000000000000000", "-23.544189999999958", "1.2340"],
    ]);
  });

  test.each([
    ["nested JSON", '[{"product": {"id": "P", "name": "Tea"}, "price": {"name": "list"}, "tags": ["a"]}]'],
    ["flat JSON", '[{"product.id": "P", "product_name": "Tea", "priceName": "list", "tags": ["a"]}]'],
    ["CSV with dotted, joined and leaf headers", 'id,product.name,price_name,tags\nP,Tea,list,"[""a""]"\n'],
    [
      "CSV with JSON in a cell",
      'product;price.name;tags\n"{""id"":""P"",""name"":""Tea""}";list;"[""a""]"\n',
    ],
    [
      "Parquet with structs",
      () => parquet("SELECT {id: 'P', name: 'Tea'} product, {name: 'list'} price, ['a'] tags"),
    ],
  ])("a nested source reads from %s", async (_, content) => {
    const { rows, warnings } = await read(typeof content === "string" ? content : await content(), NESTED);
    expect([rows[0].slice(1), warnings]).toEqual([["P", "Tea", "list", '["a"]'], []]);
  });

  test("a leaf name that two columns share is not guessed", async () => {
    expect(await refusal("id,name\nP,Tea\n", NESTED)).toMatch(
      /lacks the columns "product.name".*"price.name"/,
    );
  });

  test("a flat source reads from nested JSON, and a top-level key beats a nested namesake", async () => {
    const result = await read(
      '[{"meta": {"id": 9}, "id": 1, "sale": {"customer": "Ana", "day": null, "amount": 5}}]',
    );
    expect([result.columns.at(-1), result.rows]).toEqual(["meta_id", [[1, "1", "Ana", null, "5", "9"]]]);
  });

  test("keys may be absent from some records, spelled in another case, or under a null parent", async () => {
    const content = '{"product": {"id": "A"}, "price": null}\n{"product": {"ID": "B", "Name": "Tea"}}\n';
    expect(await read(content, NESTED)).toMatchObject({
      rows: [
        [1, "A", null, null, null],
        [2, "B", "Tea", null, null],
      ],
      warnings: [],
    });
  });

  test("a key that no record has is a missing column", async () => {
    expect(await refusal('{"id": 1, "custmer": "Ana", "day": null, "amount": 5}\n')).toMatch(
      /lacks the column "customer" \(the nearest header is "custmer"\)/,
    );
  });

  test.each([
    ["a wrapper", `{"id": "req", "errors": [], "result": {"rows": [${record(1)}, ${record(2)}]}, "n": 2}`],
    ["a wrapper with a record to a line", `{"rows": [\n${record(1)},\n${record(2)}\n]}`],
    ["a page to a line", `{"rows": [${record(1)}]}\n{"rows": [${record(2)}]}\n`],
    ["indented objects in a row", `${record(1).replace("{", "{\n")}\n${record(2).replace("{", "{\n")}`],
    [
      "a pasted array",
      `\`\`\`json\n// export\n[${record(1).replace("}", ",}")}, ${record(2).replace("null", "NaN")},]\n\`\`\``,
    ],
  ])("records are found in %s", async (_, content) => {
    expect(column(await read(content), 1)).toEqual(["1", "2"]);
  });

  test("two arrays of records are refused until the contract chooses", async () => {
    const content = `{"open": [${record(1)}], "closed": [${record(2)}]}`;
    expect(await refusal(content)).toMatch(/two places, "open" and "closed".*records:/);
    const result = await read(content, `${SALES}\nrecords: closed`);
    expect([column(result, 1), result.warnings]).toEqual([["2"], [expect.stringMatching(/ignored: "open"/)]]);
  });

  test("an empty array is no rows, but an API's error is refused", async () => {
    for (const content of ["[]", '{"rows": []}']) expect((await read(content)).rowsRead).toBe(0);
    for (const content of ['{"error": "rate limit"}', '{"error": "rate limit", "details": []}']) {
      expect(await refusal(content)).toMatch(/no array of this source's records/);
    }
  });

  test("a broken record costs itself alone, even the first", async () => {
    const lines = await read(`{"id": 0, "cust\n${record(1)}\n\n42\n${record(2)}`);
    expect([column(lines, 0), lines.rowsRead]).toEqual([[2, 5], 4]);
    expect(lines.rejected).toEqual([
      [1, "invalid_json", '{"id": 0, "cust'],
      [4, "not_an_object", "42"],
    ]);
    const array = await read(`[${record(1)}, {"id" 5}, null, ${record(2)}]`);
    expect([column(array, 0), array.rejected.map(([place]) => place)]).toEqual([
      [1, 4],
      [2, 3],
    ]);
  });

  test("an array longer than any record may be is streamed", async () => {
    const records = Array.from({ length: 5_000 }, (_, id) => record(id, { customer: '"[{é'.repeat(200) }));
    expect(rowCount((await deliver(`{"rows": [${records.join(",\n")}]}`)).data)).toBe(5_000);
  });

  test("the engine reads large regular NDJSON itself, with a key that first appears at the end", async () => {
    const lines = Array.from({ length: 17_000 }, (_, id) => record(id, { customer: "é".repeat(500) }));
    const { scans } = await deliver(
      `${lines.join("\n")}\n{"id": 7.0, "amount": 2.5, "a/b": {"c": [1, 2]}}\n`,
    );
    expect(scans).toEqual(["ndjson", "converted"]);
    expect(await duckdb.native("SELECT id, amount, a_b_c FROM test.data WHERE source_row = 17001")).toEqual([
      { id: "7", amount: "2.5", a_b_c: "[1,2]" },
    ]);
  });
});

describe("Parquet", () => {
  test("typed columns become the text that any other container would give", async () => {
    const content = await parquet(`FROM (VALUES
      (7::DOUBLE, 'Jose' || chr(769), TIMESTAMPTZ '2025-04-03 10:20:30+02', 1.234::DECIMAL(9, 3)),
      (NULL, '', NULL, 12.5)) t(id, customer, day, amount)`);
    expect((await read(content)).rows).toEqual([
      [1, "7", "José", "2025-04-03 08:20:30", "1.2340"],
      [2, null, null, null, "12.5000"],
    ]);
  });
});
