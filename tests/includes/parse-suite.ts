import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BOOLEANS, DATES, DECIMALS, DOUBLES, INTEGERS, PERCENTS, TIMESTAMPS } from "./parse-cases";
import { evaluate, includesFor } from "./support";

const SEEDED = { seed: 4, numRuns: 400 };
const MONTHS = {
  en: "January February March April May June July August September October November December".split(" "),
  pt: "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro".split(" "),
};

const writtenAmounts = fc
  .record({
    cents: fc.bigInt(0n, 10n ** 18n - 1n).chain((n) => fc.nat(17).map((cut) => n / 10n ** BigInt(cut))),
    marks: fc.constantFrom(",.", ".,", " ,", "\u00a0.", "'.", ".", ","),
    sign: fc.constantFrom("#", "#", "-#", "(#)", "#-", "−#"),
    currency: fc.constantFrom("#", "#", "$#", "R$ #", "# €", "USD #"),
    dropZeroCents: fc.boolean(),
  })
  .map(({ cents, marks, sign, currency, dropZeroCents }) => {
    const [whole, fraction] = [
      String(cents / 100n),
      dropZeroCents ? "00" : String(cents % 100n).padStart(2, "0"),
    ];
    const [mark, grouping = ""] = [...marks].reverse();
    const digits = whole.replace(/\B(?=(\d{3})+$)/g, grouping) + (dropZeroCents ? "" : mark + fraction);
    const negative = sign !== "#" && /[1-9]/.test(whole + fraction);
    const written = sign.replace("#", () => currency.replace("#", digits));
    return [written, `${negative ? "-" : ""}${whole}.${fraction}`, mark === "," ? "comma" : "point"];
  });

const writtenMoments = fc
  .record({
    moment: fc.date({ min: new Date("1969-01-01Z"), max: new Date("2068-12-31Z"), noInvalidDate: true }),
    order: fc.constantFrom("day-first", "month-first"),
    separator: fc.constantFrom("/", "-", "."),
    form: fc.nat(7),
    twelveHours: fc.boolean(),
  })
  .map(({ moment, order, separator, form, twelveHours }) => {
    const iso = moment.toISOString().slice(0, 19);
    const [y, m, d, hour, minute, second] = iso.split(/\D/);
    const inOrder = (day, month) => (order === "day-first" ? [day, month] : [month, day]);
    const day = [
      [y, m, d].join(separator),
      y + m + d,
      [...inOrder(d, m), y].join(separator),
      [...inOrder(+d, +m), y.slice(2)].join(separator),
      `${MONTHS.en[+m - 1]} ${+d}, ${y}`,
      `${+d} de ${MONTHS.pt[+m - 1]} de ${y}`,
      [d, MONTHS.en[+m - 1].slice(0, 3), y.slice(2)].join(separator),
      [d, MONTHS.pt[+m - 1].slice(0, 3).toUpperCase(), y].join(separator),
    ][form];
    const time = twelveHours
      ? `${+hour % 12 || 12}:${minute}:${second} ${+hour < 12 ? "AM" : "PM"}`
      : iso.slice(11);
    return [`${day} ${time}`, iso.replace("T", " "), order];
  });

/** Text in and around the forms that have a short path, with days that do not exist and marks that do not fit. */
const NEAR_USUAL = {
  numbers: fc.stringMatching(
    /^-?(\$|R\$ |€|£\u00a0|||)([0-9]{1,5}|[0-9]{1,3}((\.[0-9]{3}){1,2}|(,[0-9]{3}){1,2}|([., \u202f][0-9]{3}){1,6}))([.,][0-9]{1,3})?( €|€|||)$/,
  ),
  moments: fc.oneof(
    fc.stringMatching(
      /^[0-3]?[0-9][-./][01]?[0-9][-./](19|20|)[0-9]{2}( [0-2]?[0-9]:[0-5][0-9](:[0-6][0-9])?)?$/,
    ),
    fc.stringMatching(
      /^(19|20)[0-9]{2}-[01][0-9]-[0-3][0-9][ T][0-2][0-9]:[0-5][0-9](:[0-6][0-9](\.[0-9]{1,7})?)?(Z|[+-][01][0-9]:[0-5][0-9])?$/,
    ),
  ),
};

/** What includes/parse.js promises, on any engine. */
export function parseSuite(engineName, engine) {
  const { parse } = includesFor(engineName);
  const parsed = (kind, cases) =>
    evaluate(
      engine(),
      parse[kind]("v"),
      ["v", "source_notation"],
      cases.map(([input, , setting = "point"]) => [input, `;av=comma;av=month-first;v=${setting};`]),
    );
  const check = async (kind, cases) => {
    const results = await parsed(kind, cases);
    expect(
      cases
        .filter(([, expected], index) => results[index] !== expected)
        .map((each) => [...each, results[cases.indexOf(each)]]),
    ).toEqual([]);
  };

  describe("parse", () => {
    test.each([
      ["decimal", DECIMALS],
      ["integer", INTEGERS],
      ["double", DOUBLES],
      ["percent", PERCENTS],
      ["boolean", BOOLEANS],
      ["date", DATES],
      ["timestamp", TIMESTAMPS],
    ])("%s reads every ordinary form, and gives NULL for the rest", check);

    test("an amount comes back to the cent however it is written", () =>
      check("decimal", fc.sample(writtenAmounts, SEEDED)));

    test("a moment comes back to the second, and as its day, however it is written", async () => {
      const moments = fc.sample(writtenMoments, SEEDED);
      await check("timestamp", moments);
      await check(
        "date",
        moments.map(([written, iso, order]) => [written, iso.slice(0, 10), order]),
      );
    });

    test.each(["decimal", "integer", "double", "percent", "date", "timestamp"])(
      "no text makes %s fail",
      async (kind) => {
        const unit = fc.constantFrom(
          ..."0123456789.,-/: ()$eTZ+_\\'\n",
          "2025",
          "12",
          "mar",
          "pm",
          "%",
          "h",
          "年",
        );
        const noise = fc.sample(fc.string({ unit, maxLength: 12 }), SEEDED).map((input) => [input]);
        const results = await parsed(kind, noise);
        expect(results.filter((result) => result !== null && !/^-?\d[\d :.eE+-]*$/.test(result))).toEqual([]);
      },
    );

    test.each([
      ["decimal", NEAR_USUAL.numbers, ["point", "comma"]],
      ["double", NEAR_USUAL.numbers, ["point", "comma"]],
      ["integer", NEAR_USUAL.numbers, ["point", "comma"]],
      ["isRounded", NEAR_USUAL.numbers, ["point", "comma"]],
      ["date", NEAR_USUAL.moments, ["day-first", "month-first"]],
      ["timestamp", NEAR_USUAL.moments, ["day-first", "month-first"]],
    ])("%s gives by a short path what it gives by the long one", async (kind, texts, settings) => {
      const numRuns = Number(process.env.DECANT_PROPERTY_RUNS ?? SEEDED.numRuns);
      const inputs = fc.sample(fc.tuple(texts, fc.constantFrom(...settings)), { ...SEEDED, numRuns });
      // No short path takes text that starts with a space.
      const results = await parsed(
        kind,
        inputs.flatMap(([text, setting]) => [text, ` ${text}`].map((each) => [each, undefined, setting])),
      );
      expect(inputs.filter((_, index) => results[2 * index] !== results[2 * index + 1])).toEqual([]);
      expect(results.filter((result) => result !== null).length).toBeGreaterThan(numRuns / 2);
    });

    test("every month is read as each locale prints it, in full and cut short", () => {
      const locales = "en pt es fr it de de-AT nl sv da nb fi pl cs ro hu tr el ru uk ja ko zh".split(" ");
      const cases = locales.flatMap((locale) =>
        (["long", "short"] as const).flatMap((month) => {
          const format = new Intl.DateTimeFormat(locale, {
            day: "numeric",
            month,
            year: "numeric",
            timeZone: "UTC",
          });
          return Array.from({ length: 12 }, (_, index) => {
            const day = new Date(Date.UTC(2024, index, 9 + index));
            return [format.format(day), day.toISOString().slice(0, 10)];
          });
        }),
      );
      return check("date", cases);
    });

    test("an amount is read with the code or sign of any currency in use", () => {
      const places =
        "en-US:USD de-DE:EUR fr-CH:CHF pl:PLN cs:CZK hu:HUF sv:SEK da:DKK ru:RUB uk:UAH tr:TRY en-IN:INR ja:JPY ko:KRW zh:CNY th:THB vi:VND id:IDR he:ILS en-ZA:ZAR es-PE:PEN ro:RON fr-CA:USD en:MXN";
      const cases = places.split(" ").flatMap((place) => {
        const [locale, currency] = place.split(":");
        return (["symbol", "code"] as const).map((currencyDisplay) => {
          const style = { style: "currency", currency, currencyDisplay, minimumFractionDigits: 2 } as const;
          return [new Intl.NumberFormat(locale, style).format(-12345.67), "-12345.67"];
        });
      });
      return check("decimal", cases);
    });

    test("isRounded tells a lost place from zeros, thousands and a double's noise", async () => {
      const flagged = async (expression, inputs) => {
        const rows = inputs.map((input) => [input, ";v=point;"]);
        const results = await evaluate(engine(), expression, ["v", "source_notation"], rows);
        return inputs.filter((_, index) => results[index] === "true");
      };
      const lost = ["1.2345", "1.234", "-0,001", "1e-3", "$5.999", "0.0000001", "1.99999"];
      const kept = [
        null,
        "abc",
        "5",
        "1.23",
        "1.2300",
        "1,234",
        "1e3",
        "22.479999999999997",
        "0.30000000000000004",
      ];
      expect(await flagged(parse.isRounded("v"), [...lost, ...kept])).toEqual(lost);
      expect(await flagged(parse.isRounded.percent("v", { scale: 2 }), ["15%", "15.5%"])).toEqual(["15.5%"]);
    });

    test("a decimal may have 38 digits, 18 of them places", async () => {
      const sql = parse.decimal("v", { precision: 38, scale: 18 });
      const rows = ["1.2345", "R$ 1.234,5", "2000"].map((input) => [input, ";"]);
      const results = await evaluate(engine(), sql, ["v", "source_notation"], rows);
      expect(results.map(Number)).toEqual([1.2345, 1234.5, 2000]);
    });

    test("takes a scale, a table alias and a column named like a keyword", async () => {
      const [row] = await engine().query(
        `SELECT CAST(${parse.decimal("s.order", { scale: 4 })} AS STRING) AS amount
        FROM (SELECT '1.234' AS \`order\`, ';order=comma;' AS source_notation) AS s
        CROSS JOIN (SELECT ';' AS source_notation) AS other`,
      );
      expect(row.amount).toBe("1234.0000");
    });

    test("refuses an expression, whose notation it could not know", () => {
      expect(() => parse.date("trim(day)")).toThrow("name of a bronze column");
    });
  });
}
