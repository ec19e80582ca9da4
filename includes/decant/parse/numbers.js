// Casts accept too much (1_000, 0x10, NaN), so only text that a pattern has vouched for reaches one.
// Plain numbers and usual amounts take short paths. The rest go through a chain of rewrites that each read their input once.
const dialect = require("../dialect");
const { bronzeColumn, wholeOrNothing } = require("./column");
const { CURRENCY } = require("./currencies");

/** @typedef {ReturnType<typeof bronzeColumn>} Column */

const r = String.raw;

/** Three decimals are left out: they may be thousands. */
const PLAIN = r`^-?\d{1,18}(?:[.,](?:\d\d?|\d{4,}))?\z`;
const PLAIN_WHOLE = r`^-?\d{1,18}(?:\.0)?\z`;
const GROUPING_SPACES = " \u00a0\u202f";

/**
 * A pattern for amounts as they are most often shown: -$1,234.50, 1.234,50 € or 1 234,5. None has more than two places,
 * so a mark before three digits groups them.
 * @param {string} mark The file's decimal mark.
 * @param {string} other
 */
function usualAmounts(mark, other) {
  /** @param {string} by */
  const grouped = (by) => r`[1-9]\d{0,2}(?:(?:[${by}]\d{3}){1,5}|(?:[${GROUPING_SPACES}]\d{3}){1,5})`;
  const own = r`(?:${grouped(other)}|\d{1,18})(?:[${mark}]\d\d?)?`;
  const foreign = r`(?:${grouped(mark)}|\d{1,18})[${other}]\d\d?`;
  return r`^-?(?:(?:R?\$|[€£])[${GROUPING_SPACES}]?)?(?:${own}|${foreign})(?:[${GROUPING_SPACES}]?€)?\z`;
}

/** @param {Column} column */
function isUsualAmount({ is, isRead }) {
  return `CASE WHEN ${isRead("comma")} THEN ${is(usualAmounts(",", "."))} ELSE ${is(usualAmounts(".", ","))} END`;
}

/** Spreadsheets' accounting format shows zero as a dash beside the currency. */
const ACCOUNTING_ZERO = r`^ *(?:\$ *-|- *\$) *\z`;
/** A dash for no cents: 1.200,- or 80.-- */
const NO_CENTS = r`(\d[.,])--?`;
/** Signs and brackets stand on either side of the unit, which is written as $ by now: -$5, $(5), (5 $), 5 $-. */
const AFFIXED = r` *([(+-]?)[ $]*([(+-]?) *([.,]?\d(?:[\d.,'’ ]*[\d.,])?(?:e[+-]?0?\d\d?)?) *([)-]?)[ $]*([)-]?) *`;
const AMBIGUOUS = r`^(\D*[1-9]\d{0,2})(?:(\.)|(,))(\d{3})\z`;
/** Three ways to write whole and fraction: ungrouped or spaced, grouped by points, grouped by commas (also 1,23,456). */
const WHOLE_AND_FRACTION = [
  r`(\d+|\d{1,3}(?:['’ ]\d{3})+|\B)(?:[.,](\d*))?`,
  r`([1-9]\d{0,2}(?:\.\d{3})+)(?:,(\d*))?`,
  r`([1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?`,
].join("|");

/**
 * Any accepted form as `-1234.5e3`, and any other as text that no cast accepts.
 * @param {Column} column
 * @param {string} [unit] A pattern for what may stand beside the number.
 */
function normalised({ folded, isRead }, unit = CURRENCY) {
  const { regexReplace, regexReplaceWith, replacement } = dialect;
  const withCents = regexReplace(regexReplace(folded, unit, "$"), NO_CENTS, "$100");
  const zeroed = regexReplace(withCents, ACCOUNTING_ZERO, "0");
  const signed = `replace(${regexReplace(zeroed, wholeOrNothing(AFFIXED), "$1$2$4$5$3")}, '()', '-')`;
  const keepDecimalMark = `CASE WHEN ${isRead("comma")} THEN ${replacement("$1$3$4")} ELSE ${replacement("$1$2$4")} END`;
  const settled = regexReplaceWith(signed, AMBIGUOUS, keepDecimalMark);
  // `_` holds the place of the decimal mark while the grouping marks are removed.
  const marked = regexReplace(
    settled,
    wholeOrNothing(r`(?:\+|(-))?(?:${WHOLE_AND_FRACTION})(e.*)?`),
    "$1$2$4$6_$3$5$7$8",
  );
  return `replace(${regexReplace(marked, "[.,'’ ]", "")}, '_', '.')`;
}

/**
 * A usual amount as `-1234.5`.
 * @param {Column} column
 */
function bare({ value }) {
  return `replace(${dialect.regexReplace(value, r`[.,](\d{3})|[^\d.,-]`, "$1")}, ',', '.')`;
}

/**
 * The branches of a CASE that reads any accepted form.
 * @param {Column} column
 * @param {string} type
 */
function anyForm(column, type) {
  return `WHEN ${column.is(PLAIN)} THEN TRY_CAST(replace(${column.value}, ',', '.') AS ${type})
    WHEN ${isUsualAmount(column)} THEN TRY_CAST(${bare(column)} AS ${type})
    WHEN ${column.isShort} THEN TRY_CAST(${normalised(column)} AS ${type})`;
}

/**
 * A DECIMAL, rounded half away from zero. NULL if it does not fit.
 * @param {string} name
 * @param {{ scale?: number, precision?: number }} [options]
 */
function decimal(name, { scale = 2, precision = 18 } = {}) {
  const column = bronzeColumn(name);
  const { value } = column;
  const type = `DECIMAL(${precision}, ${scale})`;
  // Amounts are mostly distinct, and mostly as the engine itself would write them: 22.48, 22.5 or 22.
  // Seeing that takes a third of the time of a pattern. Commas are turned away first, as a cast is slow to fail.
  const cast = `TRY_CAST(${value} AS ${type})`;
  const unambiguous = scale < 3 ? "" : ` AND ${value} NOT LIKE '%.___'`;
  return `CASE
    WHEN NOT contains(${value}, ',')${unambiguous} AND instr(CAST(${cast} AS STRING), ${value}) = 1 THEN ${cast}
    ${anyForm(column, type)}
  END`;
}

/**
 * A DOUBLE, for measurements such as coordinates. Money is `decimal`.
 * @param {string} name
 */
function double(name) {
  return `CASE ${anyForm(bronzeColumn(name), "DOUBLE")} END`;
}

/**
 * A BIGINT. 5.0 is 5, and 5.5 is unusable.
 * @param {string} name
 */
function integer(name) {
  const column = bronzeColumn(name);
  const exact = `CAST(TRY_CAST(${normalised(column)} AS DECIMAL(38, 18)) AS STRING)`;
  return `CASE
    WHEN ${column.is(PLAIN_WHOLE)} THEN TRY_CAST(replace(${column.value}, '.0', '') AS BIGINT)
    WHEN ${isUsualAmount(column)} THEN TRY_CAST(${dialect.regexExtract(bare(column), r`^(-?\d+)(?:\.0+)?$`)} AS BIGINT)
    WHEN ${column.isShort} THEN TRY_CAST(${dialect.regexExtract(exact, r`^(-?\d+)\.0+$`)} AS BIGINT)
  END`;
}

/**
 * A percentage before it is rounded, with places to spare.
 * @param {Column} column
 */
function fraction(column) {
  const unit = `CASE WHEN ${dialect.regexMatches(column.value, "[%％]")} THEN 0.01 ELSE 1.00 END`;
  // The percent sign is about to be written as $, which a real one must not pass for.
  const isBare = `${column.isShort} AND NOT ${dialect.regexMatches(column.value, "[$＄]")}`;
  return `CASE WHEN ${isBare} THEN TRY_CAST(${normalised(column, "%")} AS DECIMAL(32, 16)) * ${unit} END`;
}

/**
 * A DECIMAL fraction: 15% is 0.15, and so is 0.15. It is rounded as `decimal` is.
 * @param {string} name
 * @param {{ scale?: number, precision?: number }} [options]
 */
function percent(name, { scale = 6, precision = 18 } = {}) {
  return `TRY_CAST(${fraction(bronzeColumn(name))} AS DECIMAL(${precision}, ${scale}))`;
}

/**
 * A condition: whether an exact DECIMAL has more than `scale` places. A double's noise, as in 22.479999999999997,
 * is no place of its own.
 * @param {string} exact
 * @param {number} scale
 */
function hasPlacesPast(exact, scale) {
  const noise = 6;
  const pattern = r`\.\d{${scale}}(?:0{1,${noise - 1}}[1-9]|9{1,${noise - 1}}[0-8]|[1-8])`;
  return dialect.regexMatches(`CAST(${exact} AS STRING)`, pattern);
}

/**
 * A condition: whether `decimal`, with these options, loses a place that is not zero.
 * @param {string} name
 * @param {{ scale?: number }} [options]
 */
function isRounded(name, { scale = 2 } = {}) {
  const column = bronzeColumn(name);
  const { value } = column;
  const isLong = [...".,．，"].map(
    (mark) => `instr(${value}, '${mark}') BETWEEN 1 AND length(${value}) - ${scale + 1}`,
  );
  const mayBe = [...isLong, `contains(${value}, 'e')`, `contains(${value}, 'E')`].join(" OR ");
  // The 1 in front stops Spark from writing a small number with an exponent.
  const exact = `abs(CASE ${anyForm(column, "DECIMAL(37, 19)")} END) + 1`;
  const fits = scale < 2 ? "" : `WHEN ${isUsualAmount(column)} THEN FALSE`;
  return `CASE WHEN NOT COALESCE(${mayBe}, FALSE) THEN FALSE ${fits} ELSE ${hasPlacesPast(exact, scale)} END`;
}

/**
 * As `isRounded`, for `percent`.
 * @param {string} name
 * @param {{ scale?: number }} [options]
 */
isRounded.percent = (name, { scale = 6 } = {}) =>
  hasPlacesPast(`abs(${fraction(bronzeColumn(name))}) + 1`, scale);

module.exports = { decimal, double, integer, isRounded, percent };
