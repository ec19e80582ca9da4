// Casts accept too much ('infinity', 01/02/03 as the year 1), so only text that a pattern has vouched for reaches one.
// The usual forms take a short path. The rest are rewritten as ISO text, in written-dates.js.
const dialect = require("../dialect");
const { SPACES, bronzeColumn } = require("./column");
const { LAST_CENTURY, writtenDate, writtenTimestamp } = require("./written-dates");

/** @typedef {ReturnType<typeof bronzeColumn>} Column */

const r = String.raw;

const PLAIN_ISO = r`^[1-9]\d{3}[-/]\d\d[-/]\d\d(?:[ T](?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d)?)?\z`;
const CLOCK = r`(?: (?:[01]?\d|2[0-3]):[0-5]\d(?::[0-5]\d)?)?`;
const PLAIN_SLASHED = r`^\d\d?/\d\d?/[1-9]\d{3}${CLOCK}\z`;
/** The same with dots or dashes, or with two digits for the year. */
const NEARLY_SLASHED = r`^\d\d?[-./]\d\d?[-./](?:[1-9]\d)?\d\d${CLOCK}\z`;
/** As programs write it, with a fraction of a second or an offset. */
const FULL_ISO = r`^[1-9]\d{3}-\d\d-\d\d[ T](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,6})?(?:Z|[+-](?:0\d|1[0-4]):[0-5]\d)?\z`;
/** Excel's days since 1899-12-30, from 1927 to 2119. Other numbers are more likely codes or years. */
const SERIAL = r`^[${SPACES}]*([1-7]\d{4}(?:[.,]\d+)?)[${SPACES}]*\z`;
/** Unix time from September 2001 on: seconds to 2030, where they would start to look like years, or milliseconds. */
const UNIX_TIME = r`^(1[0-8]\d{8}|[1-3]\d{12})(?:\.0)?\z`;
/** How .NET writes JSON: milliseconds in UTC, and perhaps the offset of the place. */
const DOT_NET = r`^\\?/Date\((-?\d{1,13})([+-][01]\d[0-5]\d)?\)\\?/\z`;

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

/** @param {string} value */
function dotNetTimestamp(value) {
  return dialect.fromEpochMillis(`TRY_CAST(${dialect.regexExtract(value, DOT_NET)} AS BIGINT)`);
}

/** @param {string} value */
function dotNetDate(value) {
  const hhmm = `coalesce(TRY_CAST(${dialect.regexExtract(value, DOT_NET, 2)} AS INT), 0)`;
  return `CAST(${dialect.addSeconds(dotNetTimestamp(value), `${hhmm} * 36 + ${hhmm} % 100 * 24`)} AS DATE)`;
}

/** @param {Column} column */
function slashed({ value, isRead }) {
  const { slashedTimestamp } = dialect;
  return `CASE WHEN ${isRead("month-first")} THEN ${slashedTimestamp(value, "month-first")} ELSE ${slashedTimestamp(value, "day-first")} END`;
}

/** @param {Column} column */
function nearlySlashed(column) {
  const { regexReplace } = dialect;
  const marked = `replace(replace(${column.value}, '.', '/'), '-', '/')`;
  const old = regexReplace(marked, r`/(${LAST_CENTURY})( |\z)`, "/19$1$2");
  return slashed({ ...column, value: regexReplace(old, r`/(\d\d)( |\z)`, "/20$1$2") });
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
    WHEN ${column.is(NEARLY_SLASHED)} THEN CAST(${nearlySlashed(column)} AS DATE)
    WHEN ${column.is(FULL_ISO)} THEN TRY_CAST(left(${value}, 10) AS DATE)
    WHEN ${column.is(SERIAL)} THEN CAST(${serialTimestamp(value)} AS DATE)
    WHEN ${column.is(UNIX_TIME)} THEN CAST(${unixTimestamp(value)} AS DATE)
    WHEN contains(${value}, '/Date(') THEN ${dotNetDate(value)}
    WHEN ${column.isShort} THEN ${writtenDate(column)}
  END`;
}

/**
 * A TIMESTAMP in UTC. Text with no offset is taken as it stands, and a date alone is its midnight.
 * @param {string} name
 */
function timestamp(name) {
  const column = bronzeColumn(name);
  const { value } = column;
  return `CASE
    WHEN ${column.is(PLAIN_ISO)} THEN TRY_CAST(replace(${value}, '/', '-') AS TIMESTAMP)
    WHEN ${column.is(PLAIN_SLASHED)} THEN ${slashed(column)}
    WHEN ${column.is(NEARLY_SLASHED)} THEN ${nearlySlashed(column)}
    WHEN ${column.is(FULL_ISO)} THEN ${dialect.utcTimestamp(value)}
    WHEN ${column.is(SERIAL)} THEN ${serialTimestamp(value)}
    WHEN ${column.is(UNIX_TIME)} THEN ${unixTimestamp(value)}
    WHEN contains(${value}, '/Date(') THEN ${dotNetTimestamp(value)}
    WHEN ${column.isShort} THEN ${writtenTimestamp(column)}
  END`;
}

module.exports = { date, timestamp };
