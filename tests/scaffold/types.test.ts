import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { csv, inferred, times, type Inferred } from "./support";

/** A header, its values, the type in silver, and what the first value is there. */
const KINDS: [string, (string | number)[], string, string | boolean | null][] = [
  ["Qty", [3, 12, "NULL"], "BIGINT", "3"],
  ["Gaps", ["5.0", "", "7.0"], "BIGINT", "5"],
  ["Grouped", ["1,234", "1,234,567"], "BIGINT", "1234"],
  ["Price", [10, 20], "DECIMAL(18,2)", "10.00"],
  ["Rate", ["0.12345", "1.5"], "DECIMAL(18,5)", "0.12345"],
  ["Weight", ["1.234", "2.5"], "DECIMAL(18,3)", "1.234"],
  ["Owed", ["($1,200.50)", "$3.00", "N/A"], "DECIMAL(18,2)", "-1200.50"],
  ["Lat", ["-23.548945985189434"], "DECIMAL(38,15)", "-23.548945985189434"],
  ["Tiny", ["1.5e-07", "2e-05"], "DECIMAL(18,8)", "0.00000015"],
  ["Share", ["12.5%", "3%"], "DECIMAL(18,4)", "0.1250"],
  ["Account", ["0042", 1234], "VARCHAR", "0042"],
  ["Card", ["4111111111111111"], "VARCHAR", "4111111111111111"],
  ["Zip", [10001, 94107], "VARCHAR", "10001"],
  ["Room", ["R12", "R14"], "VARCHAR", "R12"],
  ["Population", [45321, 45322], "BIGINT", "45321"],
  ["Flag", [1, 0], "BIGINT", "1"],
  ["Active", ["Yes", "no"], "BOOLEAN", true],
  ["Side", ["N", "S"], "VARCHAR", "N"],
  ["Country", ["NA", "NULL", "BR"], "VARCHAR", "NA"],
  ["Region", ["NULL", "West"], "VARCHAR", null],
  ["Sold", ["03/04/2025", "04/25/2025"], "DATE", "2025-03-04"],
  ["Shipped", ["05/06/2025"], "DATE", "2025-05-06"],
  ["Seen", ["2025-03-04 10:30", "2025-03-05"], "TIMESTAMP", "2025-03-04 10:30:00"],
  ["Due date", [20250304], "DATE", "2025-03-04"],
  ["Tags", ['["a", "b"]'], "VARCHAR", '["a","b"]'],
  ["Order", ["first"], "VARCHAR", "first"],
  ["Source file", ["mine"], "VARCHAR", "mine"],
  ["%", ["x"], "VARCHAR", "x"],
  ['2024 ${boom}: "#1"', ["y"], "VARCHAR", "y"],
  ["Город", ["Омск"], "VARCHAR", "Омск"],
];

const LATE = 6_000;
let shop: Inferred;

beforeAll(async () => {
  shop = await inferred({
    "kinds.csv": csv(Object.fromEntries(KINDS.map(([header, values]) => [header, values]))),
    "late.csv": csv({
      size: [...times(LATE, () => 1), "1.125", "0.5"],
      code: [...times(LATE, () => 1), "007"],
      day: [...times(LATE, () => "01/02/2025"), "01/13/2025"],
      rare: [...times(LATE, () => ""), 5],
    }),
    "doubts.csv": csv(
      {
        day: ["03/04/2025"],
        size: ["1.234"],
        count: [1, 2, 3, 4, "soon", 6],
        mostly: [1, 2, 3, 4, "a", "b"],
        invoice: [536378, 536379, 536380, 536381, "C536382", 536383],
        paid: ["$5", "€6"],
        unused: [""],
      },
      ";",
    ),
    "clash.csv": csv({ day: ["13/01/2025", "01/13/2025"], note: ["x"] }),
    "apart_1.csv": csv({ day: ["13/01/2025", "02/03/2025"], size: ["1.234", "0,5"] }),
    "apart_2.csv": csv({ day: ["01/13/2025", "02/03/2025"], size: ["1.234", "0.5"] }),
    "stored.json": '[{ "size": 1.234 }, { "size": 5.678, "extra": { "deep": 1 } }]',
    "report.csv": "Sales report\n\nNo,Item,Amount\n1,Tea,2.50\n2,Jam,4.00\nTotal,,6.50\n",
    "western.csv": Buffer.from("city,n\nSão Paulo,1\n", "latin1"),
    "prose.csv": "n,firm,street,fee\n1,Tea, Ltd.,High St,5\n2,Jam,Viale Dante, 75,6\n3,Oat,Low St,7\n",
    "units.csv": "what,kilos\n,-\ntea,2\n",
    "twice.csv": "name,name,,n\na,b,c,1\n",
  });
  await shop.house.run();
});

describe("types", () => {
  test("each kind of value gets its type, keeps its meaning, and needs no mark", async () => {
    const types = Object.values(await shop.types("kinds"));
    const [first] = await shop.house.query("SELECT * FROM shop_silver.kinds WHERE source_row = 2");
    const found = KINDS.map(([header], index) => [header, types[index], Object.values(first!)[index]]);
    expect(found).toEqual(KINDS.map(([header, , type, value]) => [header, type, value]));
    expect(shop.contract("kinds")).not.toContain("CHECK");
  });

  test("the last row counts as much as the first", async () => {
    expect(await shop.types("late")).toEqual({
      size: "DECIMAL(18,3)",
      code: "VARCHAR",
      day: "DATE",
      rare: "BIGINT",
    });
    expect(await shop.house.lines("SELECT SUM(size), MIN(day) FROM shop_silver.late")).toEqual([
      "6001.625|2025-01-02",
    ]);
  });

  test("files that differ in notation are each read in their own", async () => {
    expect(
      await shop.house.lines("SELECT day, size FROM shop_silver.apart ORDER BY source_file, source_row"),
    ).toEqual(["2025-01-13|1234.000", "2025-03-02|0.500", "2025-01-13|1.234", "2025-02-03|0.500"]);
  });

  test("a number that is stored as one is never in doubt", async () => {
    expect(await shop.house.value("SELECT SUM(size) FROM shop_silver.stored")).toBe("6.912");
    expect(shop.contract("stored")).not.toContain("CHECK");
    expect(shop.contract("stored")).toContain("extra.deep: { type: integer, optional: true }");
  });

  test("titles and totals are no rows, and spoil no type", async () => {
    expect(await shop.house.lines("SELECT COUNT(*), SUM(no), SUM(amount) FROM shop_silver.report")).toEqual([
      "2|3|6.50",
    ]);
  });

  test("unquoted commas in prose stay in their columns", async () => {
    expect(await shop.house.lines("SELECT firm, street, fee FROM shop_silver.prose ORDER BY n")).toEqual([
      "Tea, Ltd.|High St|5.00",
      "Jam|Viale Dante, 75|6.00",
      "Oat|Low St|7.00",
    ]);
  });

  test("columns with a blank or repeated header reach silver", async () => {
    const [row] = await shop.house.query("SELECT * EXCLUDE (source_file, source_row) FROM shop_silver.twice");
    expect(Object.values(row!).sort()).toEqual(["1", "a", "b", "c"]);
  });

  test("amounts in any notation add up to the last place", async () => {
    const notation = fc.record({
      marks: fc.constantFrom(".", ",", ".,", ",.", ", ", ".'"),
      places: fc.integer({ min: 1, max: 6 }),
      units: fc.array(fc.bigInt({ min: -(10n ** 13n), max: 10n ** 13n }), { minLength: 8, maxLength: 8 }),
    });
    const columns = fc.sample(notation, { numRuns: 20, seed: 14 }).map(({ marks, places, units }) => {
      const spell = (value: bigint, [point, group = ""] = [...marks]): string => {
        const digits = String(value < 0 ? -value : value).padStart(places + 1, "0");
        return `${value < 0 ? "-" : ""}${digits.slice(0, -places).replace(/\B(?=(\d{3})+$)/g, group)}${point}${digits.slice(-places)}`;
      };
      // The 2 is a fraction that shows the mark, and that no whole number could be.
      const all = [2n, ...units];
      const sum = spell(
        all.reduce((total, each) => total + each),
        ["."],
      );
      return { values: all.map((each) => spell(each)), sum: places === 1 ? `${sum}0` : sum };
    });
    const { house } = await inferred({
      "sums.csv": csv(Object.fromEntries(columns.map(({ values }, index) => [`c${index}`, values]))),
    });
    await house.run();
    const [sums] = await house.query(
      `SELECT ${columns.map((_, index) => `SUM(c${index})`).join()} FROM shop_silver.sums`,
    );
    expect(Object.values(sums!)).toEqual(columns.map(({ sum }) => sum));
  });
});

describe("what the files cannot settle", () => {
  test.each([
    ["doubts", "dateOrder: month-first", '"03/04/2025" could be day first or month first'],
    ["doubts", "decimal: comma", '"1.234" could part thousands or decimals'],
    ["doubts", "count: integer", '1 of 6 values cannot be read as numbers, such as "soon"'],
    ["doubts", "mostly: text", "2 of 6 values cannot be read as numbers"],
    ["doubts", "invoice: text", '"C536382" looks like a code'],
    ["doubts", "paid: decimal", "amounts in €, $"],
    ["doubts", "unused: text", "no values"],
    ["clash", "day: text", '"01/13/2025" can only be month-first'],
    ["western", "encoding: windows-1252", 'It gives "São"'],
    ["prose", 'extraFields: "*"', "too many fields"],
    ["units", "columns:", "Line 2 of units.csv has no value"],
    ["twice", "columns:", "blank or repeated"],
  ])("is marked in %s above %s, and the summary gives the line", (source, setting, words) => {
    const lines = shop.contract(source).split("\n");
    const at = lines.findIndex((line) => line.trim() === setting);
    expect(lines[at - 1]).toMatch(/^ *# CHECK: /);
    expect(lines[at - 1]).toContain(words);
    expect(shop.summary).toContain(`definitions/shop/bronze/${source}.yaml:${at + 1}  ${setting}`);
  });

  test("is mentioned by later runs too", async () => {
    expect((await shop.house.run()).warnings.join()).toMatch(/marked CHECK.*bronze\/clash\.yaml:\d/);
  });
});
