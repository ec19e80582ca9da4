// date-holidays takes most of a second to load its lunar calendars and time zones and to work through sixty years.
// Many countries need none of that, so their rules are read here, from the library's own data. A test holds the
// result equal to the library's, and any rule outside this small grammar sends the whole country to the library.

/**
 * @typedef {object} Entry A rule's details in the library's data.
 * @property {string} [type] Public when absent.
 * @property {Record<string, string>} [name] By language.
 * @property {string} [_name] The key of a name that countries share.
 * @property {boolean} [substitute]
 * @property {{ from?: string | number, to?: string | number }[]} [active]
 *
 * @typedef {object} Data
 * @property {Record<string, { days?: Record<string, Entry>, _days?: unknown, langs?: string[] }>} holidays
 * @property {Record<string, { name: Record<string, string> }>} names
 */

const DAY_MS = 86_400_000;
const WEEKDAYS = "sunday|monday|tuesday|wednesday|thursday|friday|saturday";
const MONTHS = "January|February|March|April|May|June|July|August|September|October|November|December";
const KNOWN_DETAILS = ["type", "name", "_name", "note", "substitute", "active"];

const RULE = new RegExp(
  `^(?:(?:(?<nth>[1-4])(?:st|nd|rd|th) )?(?<weekday>${WEEKDAYS}) (?<where>in|before) )?` +
    `(?:(?<fixed>\\d\\d-\\d\\d)|(?<month>${MONTHS})|easter(?: (?<offset>-?\\d+))?)` +
    `(?<observed> and if sunday then next monday if saturday then previous friday)?` +
    `(?<even> in even years)?(?: since (?<since>\\d{4}))?$`,
);

/**
 * Easter Sunday by the anonymous Gregorian computus, in days since 1970.
 * @param {number} year
 */
function easter(year) {
  const { floor } = Math;
  const [cycle, century, rest] = [year % 19, floor(year / 100), year % 100];
  const lunar = floor((century - floor((century + 8) / 25) + 1) / 3);
  const moon = (19 * cycle + century - floor(century / 4) - lunar + 15) % 30;
  const sunday = (32 + 2 * (century % 4) + 2 * floor(rest / 4) - moon - (rest % 4)) % 7;
  return Date.UTC(year, 2, 22 + moon + sunday - 7 * floor((cycle + 11 * moon + 22 * sunday) / 451)) / DAY_MS;
}

/** @param {number} day Since 1970, which began on a Thursday. */
const weekdayOf = (day) => ((day % 7) + 11) % 7;

/**
 * The holiday that a rule gives in a year, and then its substitute day if it has one, in days since 1970.
 * @param {Record<string, string | undefined>} rule
 * @param {number} year
 */
function daysOf(
  { nth = "1", weekday, where, fixed, month, offset = "0", observed, even, since = "0" },
  year,
) {
  if (year < Number(since) || (even && year % 2 === 1)) return [];
  let day = easter(year) + Number(offset);
  if (fixed) day = Date.parse(`${year}-${fixed}`) / DAY_MS;
  if (month) day = Date.UTC(year, MONTHS.split("|").indexOf(month)) / DAY_MS;
  if (weekday) {
    const ahead = (WEEKDAYS.split("|").indexOf(weekday) - weekdayOf(day) + 7) % 7;
    day += ahead + 7 * (where === "in" ? Number(nth) - 1 : -Number(nth));
  }
  if (observed && weekdayOf(day) === 0) return [day, day + 1];
  return observed && weekdayOf(day) === 6 ? [day, day - 1] : [day];
}

/**
 * A country's public holidays as [day, name], or nothing if one of its rules is not simple.
 * @param {Data} data
 * @param {string} country
 * @param {number[]} years
 * @param {string[]} languages In order of preference.
 * @returns {[string, string][] | undefined}
 */
function bySimpleRules({ holidays, names }, country, years, languages) {
  const { days, _days: inherited, langs = [] } = holidays[country] ?? {};
  if (!days || inherited) return undefined;
  const translated = (/** @type {Record<string, string>} */ name) =>
    [...languages, ...langs].map((language) => name[language]).find(Boolean);

  /** @type {[string, string][]} */
  const found = [];
  for (const [text, entry] of Object.entries(days)) {
    if ((entry.type ?? "public") !== "public") continue;
    const rule = RULE.exec(text)?.groups;
    const name = translated({ ...names[entry._name ?? ""]?.name, ...entry.name });
    if (!rule || !name || Object.keys(entry).some((detail) => !KNOWN_DETAILS.includes(detail)))
      return undefined;

    const standIn = entry.substitute ? `${name} (${translated(names.substitutes?.name ?? {})})` : name;
    for (const year of years) {
      for (const [index, day] of daysOf(rule, year).entries()) {
        const iso = new Date(day * DAY_MS).toISOString().slice(0, 10);
        const active =
          entry.active?.some(({ from = 0, to = 9999 }) => iso >= `${from}` && iso < `${to}`) ?? true;
        if (active) found.push([iso, index === 0 ? name : standIn]);
      }
    }
  }
  return found;
}

module.exports = { bySimpleRules };
