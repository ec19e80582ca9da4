// The library and its data are required where they are used: every compilation loads every include.
const { bySimpleRules } = require("./simple-rules");

const DAY_MS = 86_400_000;

/**
 * @param {string} country
 * @param {number[]} years
 * @param {string[]} languages
 * @returns {[string, string][]}
 */
function byLibrary(country, years, languages) {
  const Holidays = /** @type {typeof import("date-holidays").default} */ (
    /** @type {unknown} */ (require("date-holidays"))
  );
  const calendar = new Holidays(country, { types: ["public"], timezone: "UTC", languages });
  return years
    .flatMap((year) => calendar.getHolidays(year))
    .flatMap(({ date, start, end, name }) => {
      // `date` is the day on the country's calendar, also for a holiday that starts on the evening before.
      const length = Math.max(1, Math.floor((end.getTime() - start.getTime()) / DAY_MS));
      return Array.from({ length }, (_, day) => {
        const iso = new Date(Date.parse(date.slice(0, 10)) + day * DAY_MS).toISOString().slice(0, 10);
        return /** @type {[string, string]} */ ([iso, name]);
      });
    });
}

/**
 * A country's public holidays, as [day, name], with a pair for each day of a holiday that lasts several.
 * @param {string} country
 * @param {number} from
 * @param {number} to
 * @param {string} language
 */
function publicHolidays(country, from, to, language) {
  // @ts-expect-error The package has no types for its data.
  const { data } = /** @type {{ data: import("./simple-rules").Data }} */ (require("date-holidays/data"));
  if (!Object.hasOwn(data.holidays, country)) {
    throw new Error(
      `There is no holiday calendar for "${country}". Use two-letter country codes, such as US or BR.`,
    );
  }
  // A long holiday can run into the first year, and a substitute for New Year's Day can fall in the last.
  const years = Array.from({ length: to - from + 3 }, (_, index) => from - 1 + index);
  const languages = [`${language}-${country.toLowerCase()}`, language, "en"];
  const days = bySimpleRules(data, country, years, languages) ?? byLibrary(country, years, languages);
  return days.filter(([day]) => day >= `${from}` && day < `${to + 1}`);
}

module.exports = { byLibrary, publicHolidays };
