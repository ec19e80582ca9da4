import { describe, expect, test, vi } from "vitest";
import { defaultNotation, settleNotation } from "../../src/intake/notation";
import { includesFor } from "../includes/support";

/** How a file's ambiguous numbers and dates are settled, on any engine. */
export function notationSuite(engineName, opened) {
  const { dialect, parse } = includesFor(engineName);

  function contractOf(columns) {
    const entries = Object.entries(columns);
    return {
      file: "sales.yaml",
      columns: entries.map(([name, column]) => ({ name, header: name.toUpperCase(), ...column })),
    };
  }

  /** Settles a file whose columns hold `values`, then parses its column `v` as silver would. */
  async function read(v, others = {}) {
    const engine = opened();
    const contract = contractOf({ v, ...others });
    const rows = v.values.map((_, row) => [row + 2, ...contract.columns.map((column) => column.values[row])]);
    await engine.bindView("landing.rows", dialect.values(["source_row", "v", ...Object.keys(others)], rows));
    const { notation, warnings } = await settleNotation({
      contract,
      file: "sales.csv",
      engine,
      table: "landing.rows",
    });
    const parsed = await engine.query(
      `SELECT ${parse[v.type]("v")} AS parsed FROM (SELECT *, '${notation}' AS source_notation FROM \`landing.rows\`)`,
    );
    return {
      values: parsed.map((row) => row.parsed),
      warnings,
      isDefault: notation === defaultNotation(contract),
    };
  }

  async function refusal(...file) {
    const error = await read(...file).then(
      () => expect.unreachable("The file was accepted."),
      (thrown) => thrown,
    );
    return `${error.message} ${error.nextStep}`;
  }

  const decimals = (values, decimal?) => ({ type: "decimal", values, decimal });
  const integers = (values, decimal?) => ({ type: "integer", values, decimal });
  const dates = (values, dateOrder?) => ({ type: "date", values, dateOrder });

  test("the default notation has a setting for each date and number column", () => {
    const contract = contractOf({
      day: dates([], "month-first"),
      note: { type: "text" },
      volume: decimals([]),
    });
    expect(defaultNotation(contract)).toBe(";day=month-first;volume=point;");
  });

  test("evidence is found in every form that parse reads", async () => {
    expect((await read(decimals(["kr. 1.234", "1.200,-"]))).values).toEqual(["1234.00", "1200.00"]);
    expect((await read(decimals(["1.234 руб.", "5,50 руб."]))).values).toEqual(["1234.00", "5.50"]);
    expect(await refusal(decimals(["Rs.1,234", "Rs.50"]))).toMatch(/"Rs.1,234", whose mark could/);
    expect(await refusal(dates(["3. 4. 2025"]))).toMatch(/could be day first or month first/);
    expect((await read(dates(["０３/０４/２０２５", "１２/３１/２０２５"]))).values).toEqual([
      "2025-03-04",
      "2025-12-31",
    ]);
    const shares = await read({ type: "percent", values: ["1,234%", "5,5%", "0,25"] });
    expect([shares.values, shares.warnings]).toEqual([["0.012340", "0.055000", "0.250000"], []]);
  });

  test("a percentage with no sign that is too large for a fraction gets a warning", async () => {
    const { warnings } = await read({ type: "percent", values: ["0.5", "150%", "15"] });
    expect(warnings.join()).toMatch(/line 4 has "15", with no % sign/);
  });

  test("a file with nothing in doubt costs one query and keeps the default notation", async () => {
    const query = vi.spyOn(opened(), "query");
    const others = { day: dates(["1/31/2006", "1/2/2006", null], "month-first"), iso: dates(["2025-07-31"]) };
    const result = await read(decimals(["1,5", "2.25", "1.2340"], "comma"), others);
    expect(result).toEqual({ values: ["1.50", "2.25", "1.23"], warnings: [], isDefault: true });
    expect(query).toHaveBeenCalledTimes(2); // The second is this test's own.
    query.mockRestore();
  });

  describe("1.234", () => {
    test.each([
      ["a decimal comma in its column", decimals(["1.234", "R$ 5,50"]), "1234.00"],
      ["a decimal point in its column", decimals(["1.234", "(5.5)"]), "1.23"],
      ["a number with both marks", decimals(["1.234", "1.234,567"]), "1234.00"],
      ["a number with two groups", decimals(["1.234", "1.234.567"]), "1234.00"],
      ["three decimals that cannot be thousands", decimals(["1,234", "0,125"]), "1.23"],
      ["the contract, when the column is silent", decimals(["1.234", "7"], "comma"), "1234.00"],
      ["the contract, when the column is mixed", decimals(["1,234", "1,5", "1.5"], "point"), "1234.00"],
      ["its being a whole number", integers(["1.234", "2.000"]), "1234"],
      ["its being a whole number, with a comma", integers(["1,000", "7"]), "1000"],
    ])("is decided by %s", async (_, column, expected) => {
      const { values, warnings } = await read(column);
      expect([values[0], warnings]).toEqual([expected, []]);
    });

    test("is decided by the file's other decimal columns", async () => {
      expect((await read(decimals(["1.234"]), { price: decimals(["9,90"]) })).values).toEqual(["1234.00"]);
      expect((await read(integers(["5.000"]), { price: decimals(["9.90"]) })).values).toEqual(["5"]);
    });

    test("follows a unanimous column against the contract, and says so", async () => {
      const { values, warnings } = await read(decimals(["2,50", "1.234"], "point"));
      expect(values).toEqual(["2.50", "1234.00"]);
      expect(warnings).toEqual([expect.stringMatching(/line 3 has "1.234".*decimal comma.*decimal: point/)]);
    });

    test.each([
      ["nothing tells", decimals(["7", "1.234"]), "1.234"],
      ["the column has both marks", decimals(["1.5", "1.234", "1,5"]), "1.234"],
      ["only text that is no number tells", decimals(["ver item 2,5", "1.234", "31.07.2025"]), "1.234"],
      ["whole numbers could all be padded with zeros", integers([null, "5.000", "12.000"]), "5.000"],
    ])("is refused, with its line and the setting, when %s", async (_, column, value) => {
      expect(await refusal(column)).toMatch(
        new RegExp(`sales.csv, column V: line 3 has "${value}".*"decimal: comma" in sales.yaml`),
      );
    });
  });

  describe("03/04/2025", () => {
    test.each([
      ["the contract", dates(["03/04/2025"], "month-first"), "2025-03-04", true],
      ["a day over 12 in first place", dates(["03/04/2025", "13.04.25 10:00"]), "2025-04-03", true],
      ["a day over 12 in second place", dates(["03/04/2025", "4/13/2025"]), "2025-03-04", false],
      [
        "nothing, when day and month are equal",
        dates(["03/3/2025", "2025-03-04", "4 Mar 25"]),
        "2025-03-03",
        true,
      ],
    ])("is decided by %s", async (_, column, expected, isDefault) => {
      const result = await read(column);
      expect([result.values[0], result.warnings, result.isDefault]).toEqual([expected, [], isDefault]);
    });

    test("is refused when nothing tells", async () => {
      expect(await refusal(dates(["2025-04-13", "01/11/2025"]))).toMatch(
        /sales.csv.*line 3 has "01\/11\/2025".*dateOrder/,
      );
    });

    test("is refused in a file that contradicts its contract, however rarely, if nothing bears the contract out", async () => {
      const column = dates([...Array(99).fill("03/04/2006"), "13/01/2006"], "month-first");
      expect(await refusal(column)).toMatch(
        /line 101 has "13\/01\/2006".*"dateOrder: day-first" in sales.yaml/,
      );
    });

    test.each(["month-first", undefined])(
      "is refused among dates in both orders (contract: %s)",
      async (order) => {
        const column = dates([...Array(18).fill("01/13/2006"), "13/01/2006"], order);
        expect(await refusal(column)).toMatch(
          /line 20 has "13\/01\/2006".*line 2 has "01\/13\/2006".*dateOrder/,
        );
      },
    );

    test("keeps its order beside a rare stray, which is unusable and warned of", async () => {
      const { values, warnings } = await read(
        dates(["03/04/2006", "13/01/2006", ...Array(18).fill("1/13/2006")], "month-first"),
      );
      expect(values.slice(0, 3)).toEqual(["2006-03-04", null, "2006-01-13"]);
      expect(warnings).toEqual([expect.stringContaining('line 3 has "13/01/2006"')]);
    });
  });
}
