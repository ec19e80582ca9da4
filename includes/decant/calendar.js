const { publicHolidays } = require("./calendar/public-holidays");
const dialect = require("./dialect");

/** @typedef {"en" | "pt"} Language */

const WEEKDAYS = {
  en: "Sunday Monday Tuesday Wednesday Thursday Friday Saturday",
  pt: "Domingo Segunda-feira Terça-feira Quarta-feira Quinta-feira Sexta-feira Sábado",
};
const MONTHS = {
  en: "January February March April May June July August September October November December",
  pt: "Janeiro Fevereiro Março Abril Maio Junho Julho Agosto Setembro Outubro Novembro Dezembro",
};

/**
 * `Sunday` to `Saturday`, or `Domingo` to `Sábado`.
 * @param {string} date
 * @param {Language} [language]
 */
function weekdayName(date, language = "en") {
  return nameAt(WEEKDAYS[language], dialect.dayOfWeek(date));
}

/**
 * `January` to `December`, or `Janeiro` to `Dezembro`.
 * @param {string} date
 * @param {Language} [language]
 */
function monthName(date, language = "en") {
  return nameAt(MONTHS[language], `month(${date})`);
}

/**
 * @param {string} names Separated by spaces.
 * @param {string} position From 1.
 */
function nameAt(names, position) {
  const branches = names.split(" ").map((name, index) => `WHEN ${index + 1} THEN '${name}'`);
  return `CASE ${position} ${branches.join(" ")} END`;
}

/**
 * A SELECT of `holiday_date` and `holiday_name`: one row per day that is a public holiday, or stands in for one,
 * in any of the countries. Several names on one day are joined by ` / `.
 * @param {object} span
 * @param {string | string[]} span.countries Two-letter codes, as a list or as text such as `US,CA` or `US CA`.
 * @param {number | string} span.from The first year.
 * @param {number | string} span.to The last year.
 * @param {Language} [span.language] Of the names, where the library has it; otherwise English.
 */
function holidays({ countries, from, to, language = "en" }) {
  const [first, last] = [Number(from), Number(to)];
  if (!(
    Number.isInteger(first) &&
    Number.isInteger(last) &&
    1900 <= first &&
    first <= last &&
    last <= 2200
  )) {
    throw new Error(`Holidays need a first and a last year between 1900 and 2200, not ${from} and ${to}.`);
  }
  /** @type {Map<string, Set<string>>} */
  const namesByDay = new Map();
  for (const country of String(countries)
    .toUpperCase()
    .match(/[^\s,;+|]+/g) ?? []) {
    for (const [day, name] of publicHolidays(country, first, last, language)) {
      namesByDay.set(day, (namesByDay.get(day) ?? new Set()).add(name));
    }
  }
  // A row per name with its days in one string is a fraction of the SQL, and of the planning, of a row per day.
  /** @type {Map<string, string>} */
  const daysByName = new Map();
  for (const [day, names] of namesByDay) {
    const name = [...names].join(" / ");
    daysByName.set(name, daysByName.has(name) ? `${daysByName.get(name)} ${day}` : day);
  }
  return `SELECT CAST(holiday_day AS DATE) AS holiday_date, holiday_name
FROM (
  SELECT holiday_name, ${dialect.splitRows("holiday_days", " ")} AS holiday_day
  FROM (${dialect.values(["holiday_name", "holiday_days"], [...daysByName])}) AS by_name
) AS by_day`;
}

module.exports = { holidays, monthName, weekdayName };
