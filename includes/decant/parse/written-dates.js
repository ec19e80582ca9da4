// Dates as databases and locales print them. One pattern vouches for the whole text and puts its parts in ISO order.
const dialect = require("../dialect");
const { MONTH_NUMBERS, SHORT_WEEKDAYS, WEEKDAY_STEMS, ZONE_OFFSETS } = require("./calendar-words");
const { SPACES, anyOf, wholeOrNothing } = require("./column");

/** @typedef {ReturnType<typeof import("./column").bronzeColumn>} Column */

const r = String.raw;

/** Latin, Greek and Cyrillic. A class for all letters would be many times slower to compile. */
const LETTERS = "a-zà-žΐ-ώа-ї";
const WORD = `[${LETTERS}]+`;

const WEEKDAY = r`(?:(?:(?:${anyOf(WEEKDAY_STEMS)})[${LETTERS}-]*|${anyOf(SHORT_WEEKDAYS)})\.?,? )?(?:(?:den|le|d\.) )?`;
const ORDINAL = "(?:st|nd|rd|th|er|[º°])?";
const GAP = r`(?:\.? (?:del?|of) |[-/., ]*)`;
const MARK = r`(?:[-/]|\. ?)`;
/** Groups 1 and 2: day and month in the file's order. 3 or 4: the day beside a month's name. 5: the year. */
const YEAR_LAST = r`(?:(\d\d?)${MARK}(\d\d?)${MARK}|(\d\d?)${ORDINAL}${GAP}${WORD}${GAP}|${WORD}${GAP}(\d\d?)${ORDINAL}[-/., ]+)([1-9]\d{3}|\d\d)(?:\.| ?[гrр]\.?)?`;
/** Groups 6 to 8: year, month and day. A one-digit part needs separators, or 202511 would be a date. */
const YEAR_FIRST = r`([1-9]\d{3})(?:[-/.] ?| )?(?:(\d\d|\b\d\b)|${WORD})(?:[-/.] ?| )?(\d\d|\b\d)\.?`;

const HOUR = r`(?:[01]?\d|2[0-3])`;
const [BEFORE_NOON, AFTER_NOON] = ["上午|午前|오전", "下午|午後|오후"];
const CLOCK = r`${HOUR}[:.][0-5]\d(?:[:.][0-5]\d(?:[.,]\d+|:\d{3})?)?`;
/** 10h30, 10 h, and 10時5分. */
const CLOCK_IN_WORDS = r`${HOUR} ?[h時时点시](?: ?[0-5]?\d(?:[m分분](?: ?[0-5]?\d[s秒초]?)?)?)?`;
const PACKED_CLOCK = r`(?:[01]\d|2[0-3])[0-5]\d(?:[0-5]\d(?:[.,]\d+)?)?`;
const AT = r`(?:[t_]|,? (?:(?:às|at|à|a las?|alle(?: ore)?|[uo]m|kl\.?|klo|в|-) )?(?:(?:${BEFORE_NOON}|${AFTER_NOON}) ?)?)`;
const AFTER_CLOCK = r`(?: ?(?:[ap]\.? ?m\b\.?|u[hu]r|hr?s?\b))?`;
/** An offset, with whatever names its zone again, or a name alone. */
const ZONE = r`(?: ?(?:utc|gmt)?[+-](?:1[0-4]|0?\d)(?::?[0-5]\d)?(?: ?[(\[].*[)\]]| [a-z/_]+| [+-]\d+)?| ?(?:z(?:\[.*\])?|[a-z]{3,4}|[a-z]+/[a-z/_-]+))?`;
/** Group 9. */
const TIME = r`((?:${AT}(?:${CLOCK}|${CLOCK_IN_WORDS}|${PACKED_CLOCK})|-${CLOCK})${AFTER_CLOCK}${ZONE})?`;
const WRITTEN = wholeOrNothing(` ?${WEEKDAY}(?:${YEAR_LAST}|${YEAR_FIRST})${TIME} ?`);

/** Two-digit years run from 1969 to 2068, as in POSIX. */
const LAST_CENTURY = r`69|[7-9]\d`;

/** Rewrites that bring a few forms to ones that WRITTEN knows. */
const TIDYING = [
  // 2024年1月26日(金), with or without its weekday.
  [r`(\d) *[年년] *(\d+) *[月월] *(\d+) *[日일] *(?:\(.\)|.曜日|.요일|(?:星期|[周週]).)?`, "$1-$2-$3 "],
  [r`(?: |\([^\x00-~]\))+`, " "],
  // 20240126103000 and 26JAN2024:10:30:00
  [r`^ ?((?:19|20)\d{6})(\d{4})|(\D\d{4}):`, "$1$3 $2"],
  // Fri Jan 26 10:30:00 BRT 2024. An offset has a sign, and so is never taken for the year.
  [r`^(\D+\d\d?(?: [^\d ]+)?)( \d\d?:\d\d.*)( \d{4}) ?$`, "$1$3$2"],
];

/** The word after the first number, or else the one before it. A weekday such as "mar." is neither. */
const MONTH_NAME = r`^(?:\D*\d+${ORDINAL}${GAP}|(?:\D*[^\d${LETTERS}])?)([${LETTERS}]{3,})`;

/**
 * Two digits for the month that the text names. Anything else, if it names none.
 * @param {Column} column
 */
function namedMonth({ value }) {
  const { literal, regexExtract, regexReplace } = dialect;
  // Listopad is November in Polish and Czech, but October in Croatian, which alone writes "26. listopada".
  const text = regexReplace(`lower(${value})`, r`(?:\. ?listopada.*|[${SPACES}]+)`, " ");
  const name = regexExtract(text, MONTH_NAME);
  return regexExtract(`split_part(${literal(MONTH_NUMBERS)}, ' ' || ${name}, 2)`, r`\d\d`, 0);
}

/**
 * Any accepted form as `2025-7-31` and then `rest`; any other as text that no cast accepts.
 * @param {Column} column
 * @param {string} rest A replacement.
 */
function isoText(column, rest) {
  const { regexReplace, regexReplaceWith, replacement } = dialect;
  const tidy = TIDYING.reduce((text, [from = "", to = ""]) => regexReplace(text, from, to), column.folded);
  const [monthFirst, dayFirst] = ["$1$7-$2", "$2$7-$1"].map((order) =>
    replacement(`$5$6-${order}$3$4$8${rest}`),
  );
  const order = `CASE WHEN ${column.isRead("month-first")} THEN ${monthFirst} ELSE ${dayFirst} END`;
  // A month that has a name is still missing between its dashes.
  const iso = `replace(${regexReplaceWith(tidy, WRITTEN, order)}, '--', '-' || ${namedMonth(column)} || '-')`;
  return regexReplace(regexReplace(iso, `^((?:${LAST_CENTURY})-)`, "19$1"), r`^(\d\d-)`, "20$1");
}

/** @param {Column} column */
function writtenDate(column) {
  return `TRY_CAST(${isoText(column, "")} AS DATE)`;
}

/** Groups: the day, hour, minute, second and fraction, then the offset or else the zone's name. */
const CLOCK_PARTS = r`^(\S+) \D*(\d\d?)(?: ?[:.h時时点시] ?)?(\d\d?)?(?:[:.m分분] ?)?(\d\d?)?(?:[.,:](\d+)|s\b|[秒초])?${AFTER_CLOCK} ?(?:(?:utc|gmt)?([+-][\d:]+).*|([a-z/_-]*).*)`;

/**
 * The seconds that AM or PM adds to the hour as it is written.
 * @param {Column} column
 */
function halfDay({ folded }) {
  /** @type {(hour: string, letter: string, words: string) => string} */
  const has = (hour, letter, words) =>
    dialect.regexMatches(
      folded,
      r`(?:[ t_-]|\d{4}:)${hour}(?:[:.]\d\d[\d:.,]*| ?h[\d ]*|\d\d(?:\d\d)?)? *${letter}\.? *m\b|(?:${words}) *${hour}\D`,
    );
  return `CASE WHEN ${has(r`(?:0?\d|1[01])`, "p", AFTER_NOON)} THEN 43200 WHEN ${has("12", "a", BEFORE_NOON)} THEN -43200 ELSE 0 END`;
}

/**
 * NULL for a zone whose offset cannot be known.
 * @param {Column} column
 */
function writtenTimestamp(column) {
  const { literal, regexExtract, regexReplace, regexReplaceWith } = dialect;
  // Casts want every part of the clock, so each is given a 0 that is taken back where the part was there.
  const filled = regexReplace(isoText(column, " $9"), CLOCK_PARTS, "$1 $2:0$3:0$4.$50$6$7");
  const clock = regexReplace(
    regexReplace(filled, r`:0(\d\d)`, ":$1"),
    r`(\.\d+[+-])(\d(?::\d\d|\d\d)?)$`,
    "$10$2",
  );
  const zone = regexExtract(`lower(${column.value})`, r`([a-z]+)(?:\[.*\])?[\s\d]*$`);
  const offset = `split_part(split_part(${literal(ZONE_OFFSETS)}, ' ' || ${zone} || '=', 2), ' ', 1)`;
  // A name with no offset leaves two signs, which no cast accepts.
  const zoned = regexReplaceWith(clock, "[a-z][a-z/_-]*$", `coalesce(nullif(${offset}, ''), '++')`);
  return dialect.addSeconds(dialect.utcTimestamp(`trim(${zoned})`), halfDay(column));
}

module.exports = { LAST_CENTURY, writtenDate, writtenTimestamp };
