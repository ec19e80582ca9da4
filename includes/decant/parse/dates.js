// Casts accept too much ('infinity', 01/02/03 as the year 1), so only text that a pattern has vouched for reaches one.
// The usual forms take a short path. The rest are rewritten as ISO text by one pattern.
const dialect = require("../dialect");
const { SPACES, bronzeColumn, wholeOrNothing } = require("./column");

/** @typedef {ReturnType<typeof bronzeColumn>} Column */

const r = String.raw;

const PLAIN_ISO = r`^[1-9]\d{3}[-/]\d\d[-/]\d\d(?:[ T](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d)?\z`;
const PLAIN_SLASHED = r`^\d\d?/\d\d?/[1-9]\d{3}(?: (?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d)?)?\z`;
/** Excel's days since 1899-12-30, from 1927 to 2119. Other numbers are more likely codes or years. */
const SERIAL = r`^[${SPACES}]*([1-7]\d{4}(?:[.,]\d+)?)[${SPACES}]*\z`;
/** Unix time from September 2001 on: seconds to 2030, where they would start to look like years, or milliseconds. */
const UNIX_TIME = r`^(1[0-8]\d{8}|[1-3]\d{12})(?:\.0)?\z`;

/** The first three letters of each month, in English and then in Portuguese where they differ. */
const MONTHS = [
  "jan",
  "feb fev",
  "mar",
  "apr abr",
  "may mai",
  "jun",
  "jul",
  "aug ago",
  "sep set",
  "oct out",
  "nov",
  "dec dez",
];
const MONTH_ENDINGS = "uary|eiro|ruary|ereiro|ch|[cç]o|il|o|e|ho|y|ust|sto|t|t?ember|embro|ober|ubro";
const MONTH_NAME = r`(?:^|[^a-z])(${MONTHS.join(" ").replaceAll(" ", "|")})(?:${MONTH_ENDINGS})?(?:[^a-zç]|$)`;
const MONTH_NUMBERS = MONTHS.map((names, index) =>
  names.replace(/(\w+) ?/g, `$1=${String(index + 1).padStart(2, "0")}`),
);

const WEEKDAY = r`(?:(?:mon|tue|wed|thu|fri|sat|sun|seg|ter|qua|qui|sex|s[aá]b|dom)[a-zç-]*\.?,? )?`;
const WORD = r`[a-zç]{3,9}`;
const GAP = r`(?:\.? de |[-/., ]*)`;
const DAY = r`(\d\d?)(?:st|nd|rd|th|º)?`;
/** Groups 1 and 2: day and month in the file's order. 3 or 4: the day beside a month's name. 5: the year. */
const YEAR_LAST = r`(?:(\d\d?)[-/.](\d\d?)[-/.]|${DAY}${GAP}${WORD}${GAP}|${WORD}${GAP}${DAY}[-/., ]+)([1-9]\d{3}|\d\d)`;
/** Groups 6 to 8: year, month and day. A one-digit part needs separators, or 202511 would be a date. */
const YEAR_FIRST = r`([1-9]\d{3})[-/.]?(?:(\d\d|\b\d\b)|${WORD})[-/.]?(\d\d|\b\d)`;
/** Group 9. */
const TIME = r`(?:(?:t|,? (?:às |at |- )?)((?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:[.,]\d+)?)?(?: ?[ap]\.?m\.?)? ?(?:z|utc|gmt)?(?:[+-](?:0\d|1[0-4])(?::?[0-5]\d)?)?))?`;
const WRITTEN = wholeOrNothing(` ?${WEEKDAY}(?:${YEAR_LAST}|${YEAR_FIRST})${TIME} ?`);

/**
 * Two digits for the month that the text names, and '' if it names none.
 * @param {string} value
 */
function namedMonth(value) {
  const name = dialect.regexExtract(`lower(${value})`, MONTH_NAME);
  return `left(split_part('==${MONTH_NUMBERS.join("")}', ${name} || '=', 2), 2)`;
}

/**
 * Any accepted form as `2025-7-31` and then `rest`; any other as text that no cast accepts.
 * @param {Column} column
 * @param {string} rest A replacement.
 */
function isoText({ value, isRead }, rest) {
  const { regexReplace, regexReplaceWith, replacement } = dialect;
  const [monthFirst, dayFirst] = ["$1$7-$2", "$2$7-$1"].map((order) => replacement(`${order}$3$4$8${rest}`));
  const parts = `${replacement("$5$6-")} || ${namedMonth(value)} || CASE WHEN ${isRead("month-first")} THEN ${monthFirst} ELSE ${dayFirst} END`;
  const iso = regexReplaceWith(regexReplace(`lower(${value})`, `[${SPACES}]+`, " "), WRITTEN, parts);
  // Two-digit years run from 1969 to 2068, as in POSIX.
  return regexReplace(regexReplace(iso, r`^((?:69|[7-9]\d)-)`, "19$1"), r`^(\d\d-)`, "20$1");
}

/**
 * A serial number as whole seconds, which is as exact as a spreadsheet shows it.
 * @param {string} value
 */
function serialTimestamp(value) {
  const days = `TRY_CAST(replace(${dialect.regexExtract(value, SERIAL)}, ',', '.') AS DECIMAL(18, 8))`;
  return dialect.addSeconds("TIMESTAMP '1899-12-30 00:00:00'", `CAST(ROUND(${days} * 86400) AS BIGINT)`);
}

/** @param {string} value */
function unixTimestamp(value) {
  return dialect.fromEpochMillis(
    `TRY_CAST(rpad(${dialect.regexExtract(value, UNIX_TIME)}, 13, '0') AS BIGINT)`,
  );
}

/** @param {Column} column */
function slashed({ value, isRead }) {
  const { slashedTimestamp } = dialect;
  return `CASE WHEN ${isRead("month-first")} THEN ${slashedTimestamp(value, "month-first")} ELSE ${slashedTimestamp(value, "day-first")} END`;
}

/**
 * A DATE: the day as it is written, whatever time and offset follow it.
 * @param {string} name
 */
function date(name) {
  const column = bronzeColumn(name);
  const { value } = column;
  return `CASE
    WHEN ${column.is(PLAIN_SLASHED)} THEN CAST(${slashed(column)} AS DATE)
    WHEN ${column.is(PLAIN_ISO)} THEN TRY_CAST(replace(left(${value}, 10), '/', '-') AS DATE)
    WHEN ${column.is(SERIAL)} THEN CAST(${serialTimestamp(value)} AS DATE)
    WHEN ${column.is(UNIX_TIME)} THEN CAST(${unixTimestamp(value)} AS DATE)
    WHEN ${column.isShort} THEN TRY_CAST(${isoText(column, "")} AS DATE)
  END`;
}

/**
 * A TIMESTAMP in UTC. Text with no offset is taken as it stands, and a date alone is its midnight.
 * @param {string} name
 */
function timestamp(name) {
  const column = bronzeColumn(name);
  const { value } = column;
  const { regexMatches, regexReplace } = dialect;
  // Casts want seconds before an offset, and no words.
  const withSeconds = regexReplace(isoText(column, " $9"), r`( \d+:\d\d)([^:]|$)`, "$1:00$2");
  const clock = `replace(${regexReplace(withSeconds, r`( [\d:.,]+)[^+-]*`, "$1")}, ',', '.')`;
  const halfDay = `CASE
      WHEN ${regexMatches(value, r`[^\d:](?:0?\d|1[01]):[\d:.,]+[${SPACES}]*[Pp]`)} THEN 43200
      WHEN ${regexMatches(value, r`[^\d:]12:[\d:.,]+[${SPACES}]*[Aa]`)} THEN -43200 ELSE 0 END`;
  return `CASE
    WHEN ${column.is(PLAIN_ISO)} THEN TRY_CAST(replace(${value}, '/', '-') AS TIMESTAMP)
    WHEN ${column.is(PLAIN_SLASHED)} THEN ${slashed(column)}
    WHEN ${column.is(SERIAL)} THEN ${serialTimestamp(value)}
    WHEN ${column.is(UNIX_TIME)} THEN ${unixTimestamp(value)}
    WHEN ${column.isShort} THEN ${dialect.addSeconds(dialect.utcTimestamp(`trim(${clock})`), halfDay)}
  END`;
}

module.exports = { date, timestamp };
