import { createRequire } from "node:module";
import { afterEach, expect, test, vi } from "vitest";
import { includesFor } from "./support";

const require = createRequire(import.meta.url);
const { data } = require("date-holidays/data");
const { byLibrary, publicHolidays } = require("../../includes/calendar/public-holidays.js");
const { bySimpleRules } = require("../../includes/calendar/simple-rules.js");
const { calendar } = includesFor("duckdb");

afterEach(() => vi.unstubAllEnvs());

function expectSameAsLibrary(country, from, to, language) {
  const years = Array.from({ length: to - from + 1 }, (_, index) => from + index);
  const languages = [`${language}-${country.toLowerCase()}`, language, "en"];
  const listed = (days) => [...new Set(days.map(String))].sort();
  expect(listed(publicHolidays(country, from, to, language)), country).toEqual(
    listed(byLibrary(country, years, languages)),
  );
}

const simple = Object.keys(data.holidays).filter((country) => bySimpleRules(data, country, [2025], ["en"]));

test.each([
  ["US", "en"],
  ["CA", "en"],
  ["BR", "pt"],
])("%s takes the quick path, and gets the library's holidays", (country, language) => {
  expect(simple).toContain(country);
  expectSameAsLibrary(country, 1965, 2070, language);
});

test("every other country on the quick path gets the library's holidays too", () => {
  for (const country of simple) expectSameAsLibrary(country, 2020, 2023, "en");
});

test("a holiday of several days covers them all, in any time zone", () => {
  const eid = () =>
    publicHolidays("AE", 2024, 2024, "en").flatMap(([day]) => (day.startsWith("2024-04-1") ? day : []));
  for (const zone of ["UTC", "Pacific/Kiritimati", "America/Sao_Paulo"]) {
    vi.stubEnv("TZ", zone);
    expect(eid()).toEqual(["2024-04-10", "2024-04-11", "2024-04-12"]);
  }
});

test("an unknown country or an impossible span of years is named", () => {
  expect(() => calendar.holidays({ countries: "US,USA", from: 2006, to: 2006 })).toThrow('"USA"');
  expect(() => calendar.holidays({ countries: "US", from: 2007, to: "20o6" })).toThrow("not 2007 and 20o6");
});
