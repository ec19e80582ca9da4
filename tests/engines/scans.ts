import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import type { DelimitedScan, Scan } from "../../src/engines/scan";
import { literal } from "../../src/engines/duckdb/spelling";
import type { Bench } from "./contract";

const CSV = {
  format: "delimited",
  encoding: "utf-8",
  delimiter: ",",
  newline: "\n",
  quoted: true,
  skipLines: 1,
} as const;

const KINDS = { zoned: "instant", bytes: "binary", list: "nested" };

export function scanContract(bench: Bench) {
  const rowsOf = async (scan: Scan) => {
    await bench.engine.bindScan("landing.file", scan);
    return (await bench.engine.query("SELECT * FROM `landing.file` ORDER BY source_row")).map(Object.values);
  };
  const file = (name: string, content: string, encoding: BufferEncoding = "utf-8") => {
    const path = join(bench.folder(), name);
    writeFileSync(path, content, encoding);
    return path;
  };
  const delimited = (content: string, options: Partial<DelimitedScan> = {}, name = "a b.csv") =>
    rowsOf({ ...CSV, path: file(name, content, options.encoding), columns: ["a", "b"], ...options });
  const parquet = async (sql: string, ...keys: string[][]) => {
    const path = join(bench.folder(), "source.parquet");
    await bench.witness.native(`COPY (${sql}) TO ${literal(`${path}.new`)} (FORMAT parquet)`);
    renameSync(`${path}.new`, path);
    return rowsOf({
      format: "parquet",
      path,
      columns: keys.map((keys, index) => ({ name: `c${index}`, keys, kind: KINDS[keys[0]] })),
    });
  };

  test.each([
    { delimiter: ",", encoding: "utf-8", newline: "\n", quoted: true },
    { delimiter: "|", encoding: "utf-8", newline: "\r\n", quoted: false },
    { delimiter: "\t", encoding: "utf-16le", newline: "\r\n", quoted: false },
    { delimiter: "|", encoding: "utf-16le", newline: "\n", quoted: true },
  ] as const)("delimited text is read field for field, with line numbers: %j", async (dialect) => {
    const { delimiter, newline, quoted } = dialect;
    // DuckDB refuses UTF-16 beyond the basic plane, and intake then converts the file.
    const wide = dialect.encoding === "utf-8" ? "😀" : "漢";
    const units = [...` "'\\#0,|\té`, wide, "NULL"].filter((unit) => quoted || unit !== delimiter);
    const field = fc.string({ unit: fc.constantFrom(...units), maxLength: 5 });
    const records = fc.sample(fc.tuple(field, field, field), { seed: 6, numRuns: 150 });
    const spell = (value: string, row: number) =>
      quoted && (row % 3 === 0 || value.includes('"') || value.includes(delimiter))
        ? `"${value.replaceAll('"', '""')}"`
        : value;
    const lines = records.map((record, row) => record.map((value) => spell(value, row)).join(delimiter));
    const content = ["\uFEFFA title", ["a", "b", "c"].join(delimiter), ...lines].join(newline);
    expect(await delimited(content, { ...dialect, skipLines: 2, columns: ["a", "b", "c"] })).toEqual(
      records.map((record, row) => [...record.map((value) => value || null), String(row + 3)]),
    );
  });

  test.each(["utf-8", "utf-16le"] as const)(
    "a byte-order mark is no part of the first value: %s",
    async (encoding) => {
      expect(await delimited("\uFEFF007,x\n", { encoding, skipLines: 0 })).toEqual([["007", "x", "1"]]);
    },
  );

  test("UTF-16 characters whose bytes look like a line end stay whole", async () => {
    expect(await delimited("a,b\n\u0A05\u4E00,x\ny,z\n", { encoding: "utf-16le" })).toEqual([
      ["\u0A05\u4E00", "x", "2"],
      ["y", "z", "3"],
    ]);
  });

  test("a field of \\N is NULL, and one that only holds it is text", async () => {
    expect(await delimited('a,b\n\\N,"\\N"\nC:\\N,\\n\n')).toEqual([
      [null, null, "2"],
      ["C:\\N", "\\n", "3"],
    ]);
  });

  test("a file is read whatever it is called", async () => {
    for (const name of ["_sales.csv", ".sales.csv", "10:30 [copy].csv"]) {
      expect(await delimited("a,b\n1,2\n", {}, name), name).toEqual([["1", "2", "2"]]);
    }
  });

  test("a header alone is no rows, and a line with too many fields is an error", async () => {
    expect(await delimited("a,b\n")).toEqual([]);
    await expect(delimited("a,b\n1,2\n1,2,3\n")).rejects.toThrow(/line:? 3/i);
  });

  test("NDJSON is read by key, with arrays and objects as JSON text", async () => {
    const lines = [
      String.raw`{"id": 12345678901234567890, "ID": "upper", "a.b": "é\n\u00e9", "who": {"name": "Ana", "tags": [1, "x", null]}}`,
      `{"who": null, "id": -1.5, "a.b": true}`,
      `{"who": "nobody", "id": "", "a.b": null}`,
      `{"id": 12345678.9, "ID": 0.0005, "a.b": "1.5E7"}`,
    ];
    const keys = [["id"], ["ID"], ["a.b"], ["who", "name"], ["who", "tags"], ["who"]];
    const columns = keys.map((keys, index) => ({ name: `c${index}`, keys }));
    expect(
      await rowsOf({ format: "ndjson", path: file("a.ndjson", `${lines.join("\r\n")}\r\n`), columns }),
    ).toEqual([
      [
        "12345678901234567890",
        "upper",
        "é\né",
        "Ana",
        '[1,"x",null]',
        '{"name":"Ana","tags":[1,"x",null]}',
        "1",
      ],
      ["-1.5", null, "true", null, null, null, "2"],
      ["", null, null, null, null, "nobody", "3"],
      ["12345678.9", "0.0005", "1.5E7", null, null, null, "4"],
    ]);
  });

  test("so is NDJSON with flat records, whatever its keys are called", async () => {
    const lines = [
      String.raw`{"id": 12345678901234567890, "ID": "other", "it's": "é\n\u00e9", "source_row": [1, "x"], "k0": 1.5}`,
      `{"source_row": true, "id": null, "k0": ""}`,
    ];
    const columns = ["id", "it's", "source_row", "k0", "id", "absent"].map((key, at) => ({
      name: `c${at}`,
      keys: [key],
    }));
    expect(
      await rowsOf({ format: "ndjson", path: file("flat.ndjson", `${lines.join("\n")}\n`), columns }),
    ).toEqual([
      ["12345678901234567890", "é\né", '[1,"x"]', "1.5", "12345678901234567890", null, "1"],
      [null, null, "true", "", null, null, "2"],
    ]);
  });

  test("Parquet values are read as text, with their positions", async () => {
    const sql = `SELECT n, {'unit price': 1.50, day: DATE '2024-02-29'} AS item, n = 1 AS flag,
      TIMESTAMP '2024-01-02 03:04:05.5' AS plain, TIMESTAMPTZ '2024-01-02 03:04:05-03' AS zoned FROM range(2) t(n)`;
    const same = ["1.50", "2024-02-29", "2024-01-02 03:04:05.5", "2024-01-02 06:04:05"];
    expect(
      await parquet(sql, ["n"], ["flag"], ["item", "unit price"], ["item", "day"], ["plain"], ["zoned"]),
    ).toEqual([
      ["0", "false", ...same, "1"],
      ["1", "true", ...same, "2"],
    ]);
  });

  test("Parquet's floating-point numbers have an exponent only when huge or tiny", async () => {
    const numbers = [
      "12345678.9",
      "-10000000000.0",
      "0.0001",
      "0.5",
      "100.0",
      "1e+16",
      "-1.5e-05",
      "inf",
      "nan",
    ];
    const rows = await parquet(`SELECT unnest([${numbers.map(literal)}])::DOUBLE AS x`, ["x"]);
    expect(rows.map(([value]) => value)).toEqual(numbers);
  });

  test("Parquet text is composed, bytes are UTF-8, and a list is JSON", async () => {
    const sql = "SELECT 'Sa' || chr(771) || 'o' AS city, encode('é') AS bytes, [1, NULL] AS list";
    expect(await parquet(sql, ["city"])).toEqual([["S\u00E3o", "1"]]);
    expect(await parquet(sql, ["bytes"])).toEqual([["é", "1"]]);
    expect(await parquet(sql, ["list"])).toEqual([["[1,null]", "1"]]);
  });

  test("Parquet types that not every engine has are still read", async () => {
    const sql =
      "SELECT 7 AS n, TIME '10:30:00' AS clock, TIMESTAMP_NS '2024-01-02 03:04:05.123456789' AS fine";
    expect(await parquet(sql, ["clock"], ["fine"])).toEqual([
      ["10:30:00", "2024-01-02 03:04:05.123456789", "1"],
    ]);
    expect(await parquet(sql, ["n"])).toEqual([["7", "1"]]);
  });
}
