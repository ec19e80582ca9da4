import { createHash } from "node:crypto";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluate, includesFor } from "./support";

const sha256 = (text) => createHash("sha256").update(text).digest("hex");

/** What the dialect, text, keys, states and calendar includes promise, on any engine. */
export function valuesSuite(engineName, engine) {
  const { calendar, dialect, keys, states, text } = includesFor(engineName);
  const day = "CAST(v AS DATE)";
  const statuses = { EM_SEPARACAO: ["picking"], CANCELADO: ["cancelled", "canceled"] };

  // prettier-ignore
  const expressions = [
    ["a literal keeps quotes, backslashes and line breaks", "v", [["it's \\n \\u0041 `a` \"b\"\n\t-- $1", "it's \\n \\u0041 `a` \"b\"\n\t-- $1"]]],
    ["regexReplace replaces every match, with groups", dialect.regexReplace("v", "(\\d)(\\w)", "$2$1\\$"), [["1a 2b", "a1\\$ b2\\$"], [null, null]]],
    ["regexExtract gives '' for no match", dialect.regexExtract("v", "-(\\d+)"), [["a-12-3", "12"], ["a", ""]]],
    ["regexMatches looks anywhere", dialect.regexMatches("v", "\\d"), [["a1b", "true"], ["ab", "false"]]],
    ["jsonText gives NULL for broken JSON", dialect.jsonText("v", "a.b"), [['{"a.b": "é"}', "é"], ['{"a.b": 5}', "5"], ['{"a.b": null}', null], ["{}", null], ["[1]", null], ['{"a.b": ', null], ["", null]]],
    ["intDivide is exact past 64 bits and cuts toward zero", dialect.intDivide("v", "'100000000000000000000'"), [["99999999999999999999999999999999999999", "999999999999999999"], ["-199999999999999999999", "-1"]]],
    ["intDivide gives NULL for a divisor of 0", dialect.intDivide("7", "v"), [["0", null], ["2", "3"]]],
    ["addDays crosses months", dialect.addDays(day, -30), [["2024-03-01", "2024-01-31"]]],
    ["daysBetween counts calendar days", dialect.daysBetween("TIMESTAMP '2024-02-28 23:59:00'", "CAST(v AS TIMESTAMP)"), [["2024-03-01 00:01:00", "2"], ["2024-02-27", "-1"]]],
    ["dayOfWeek is 1 on a Sunday", dialect.dayOfWeek(day), [["2006-01-01", "1"], ["2006-01-07", "7"]]],
    ["isoWeek follows ISO at the turn of a year", dialect.isoWeek(day), [["2006-01-01", "52"], ["2024-12-30", "1"], ["2021-01-03", "53"]]],
    ["yearMonth pads the month", dialect.yearMonth(day), [["2024-12-30", "2024-12"], ["2025-01-01", "2025-01"]]],
    ["clean trims every kind of space", text.clean("v"), [["\t\u00a0 a\u00a0b  c\r\n", "a b  c"], ["\ufeff007", "007"], [" \u00a0", null], ["", null], [null, null]]],
    ["id gives what clean does", text.id("v", { missing: ["N/A"] }), [["a1 b", "a1 b"], ["a1\t", "a1"], [" a1", "a1"], ["a\u00a0é\u200b", "a é"], ["n/a", null], [" N/A", null], ["", null], [null, null]]],
    ["missing markers match whole, in any case", text.clean("v", { missing: ["N/A", "não sei", "?", "n.d."] }), [[" n/a ", null], ["NÃO SEI", null], ["?", null], ["N/A 2", "N/A 2"], ["nada", "nada"]]],
    ["code undoes a spreadsheet's number format, and nothing else", text.code("v"), [["3,440", "3440"], ["3\u00a0440,00", "3440"], ["3440.0", "3440"], ["0034", "0034"], ["34.5", "34.5"], [" a.100 ", "A.100"], [" ", null]]],
    ["compactJson drops spaces outside strings only", text.compactJson("v"), [['[ "a, b", {"c\\" ": 1} ]', '["a, b",{"c\\" ":1}]'], ["not json", "not json"], [" ", null]]],
    ["upper knows accents", text.upper("v"), [[" são joão ", "SÃO JOÃO"], ["straße", "STRAẞE"], [" ", null]]],
    ["squeeze leaves one space", text.squeeze("v"), [[" Ana \u00a0\t Maria\nLuz ", "Ana Maria Luz"], [" ", null]]],
    ["fold drops case and accents", text.fold("v"), [[" SÃO  José d'Oeste", "sao jose d'oeste"], ["d’Oeste", "d'oeste"], ["Ñandú Čech Øst", "nandu cech øst"], [" ", null]]],
    ["mapped finds a term in any spelling", text.mapped("v", statuses, "'OUTRO'"), [["Em separação", "EM_SEPARACAO"], [" PICKING", "EM_SEPARACAO"], ["Canceled", "CANCELADO"], ["lost", "OUTRO"], [null, "OUTRO"]]],
    ["a one-part key hashes as itself", keys.surrogate("v"), [["C0001", sha256("C0001")], ["São", sha256("São")]]],
    ["states are found by code, name and abbreviation", states.code("v"), [["sc", "SC"], ["Sta Catarina", "SC"], ["S. Catarina", "SC"], ["S.Paulo", "SP"], ["sao  paulo", "SP"], ["PARÁ", "PA"], ["parana", "PR"], ["Paraiba", "PB"], ["Mato Grosso", "MT"], ["mato grosso do sul", "MS"], ["R. G. Sul", "RS"], ["Esp Santo", "ES"], ["Rio Grande", null], ["XX", null], [null, null]]],
    ["weekdays have English names", calendar.weekdayName(day), [["2006-01-01", "Sunday"], ["2006-01-07", "Saturday"], [null, null]]],
    ["weekdays have Portuguese names", calendar.weekdayName(day, "pt"), [["2024-01-01", "Segunda-feira"], ["2024-01-06", "Sábado"]]],
    ["months have names", `${calendar.monthName(day)} || ${calendar.monthName(day, "pt")}`, [["2024-03-01", "MarchMarço"], ["2024-12-31", "DecemberDezembro"]]],
  ];

  const column = async (sql) => (await engine().query(sql)).map((row) => Object.values(row)[0]);

  describe("expressions", () => {
    test.each(expressions)("%s", async (_, expression, cases) => {
      const results = await evaluate(
        engine(),
        expression,
        ["v"],
        cases.map(([input]) => [input]),
      );
      expect(results).toEqual(cases.map(([, expected]) => expected));
    });

    test("all 27 states are found by their names without accents", async () => {
      const names =
        "Acre,Alagoas,Amapa,Amazonas,Bahia,Ceara,Distrito Federal,Espirito Santo,Goias,Maranhao,Mato Grosso,Mato Grosso do Sul,Minas Gerais,Para,Paraiba,Parana,Pernambuco,Piaui,Rio de Janeiro,Rio Grande do Norte,Rio Grande do Sul,Rondonia,Roraima,Santa Catarina,Sao Paulo,Sergipe,Tocantins";
      const found = await evaluate(
        engine(),
        states.code("v"),
        ["v"],
        names.split(",").map((name) => [name]),
      );
      expect(found.join(" ")).toBe(
        "AC AL AP AM BA CE DF ES GO MA MT MS MG PA PB PR PE PI RJ RN RS RO RR SC SP SE TO",
      );
    });

    test("a vocabulary with one spelling under two terms is refused", () => {
      expect(() => text.mapped("v", { A: ["x y"], B: ["X_Y"] })).toThrow("both A and B");
    });

    test("different business keys never share a surrogate, whatever separators and NULLs they hold", async () => {
      const part = fc.option(fc.string({ unit: fc.constantFrom("|", "\\", "N"), maxLength: 3 }));
      const pairs = fc.sample(fc.tuple(part, part), { seed: 1, numRuns: 600 });
      const hashes = await evaluate(engine(), keys.surrogate("a", "b"), ["a", "b"], pairs);
      expect(hashes).not.toContain(null);
      expect(new Set(hashes).size).toBe(new Set(pairs.map((pair) => JSON.stringify(pair))).size);
    });
  });

  describe("rows", () => {
    test("splitRows takes its separator literally", async () => {
      expect(await column(`SELECT ${dialect.splitRows("'a|b||c'", "|")} AS part`)).toEqual([
        "a",
        "b",
        "",
        "c",
      ]);
    });

    test("dateSeries includes both ends, and is empty without them", async () => {
      const days = (from, to) => column(`SELECT ${dialect.dateSeries(from, to)} AS d`);
      expect(await days("DATE '2024-02-28'", "'2024-03-01'")).toEqual([
        "2024-02-28",
        "2024-02-29",
        "2024-03-01",
      ]);
      expect(await days("DATE '2024-03-02'", "DATE '2024-03-01'")).toEqual([]);
      expect(await days("NULL", "NULL")).toEqual([]);
    });

    test("holidays has one row per day, with substitute days and the names of all countries", async () => {
      const rows = await engine().query(calendar.holidays({ countries: "US, ca", from: 2006, to: 2012 }));
      const names = new Map(rows.map((row) => [row.holiday_date, row.holiday_name]));
      expect(names.size).toBe(rows.length);
      expect(names.get("2006-01-01")).toBe("New Year’s Day");
      expect(names.get("2006-01-02")).toBe("New Year’s Day (substitute day)");
      expect(names.get("2010-12-31")).toBe("New Year’s Day (substitute day)");
      expect(names.get("2006-09-04")).toBe("Labor Day / Labour Day");
      expect(names.get("2012-07-01")).toBe("Canada Day");
      expect(names.has("2006-02-14")).toBe(false);
    });

    test("no countries make no holidays", async () => {
      expect(await engine().query(calendar.holidays({ countries: "", from: 2006, to: 2006 }))).toEqual([]);
    });
  });
}
