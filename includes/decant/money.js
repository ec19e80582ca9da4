// Division in whole numbers. DuckDB divides decimals as floating point and Spark does not, so neither is used.
const dialect = require("./dialect");

const { units } = dialect;

/**
 * The reverse of `dialect.units`.
 * @param {string} expr A BIGINT.
 * @param {number} places At least 1.
 */
function fromUnits(expr, places) {
  return `CAST(${expr} AS DECIMAL(19, 0)) * 0.${"1".padStart(places, "0")}`;
}

/**
 * A row's share of its group's amount, as DECIMAL(18, 2). The shares add up to the amount exactly: in cents and in
 * order, a row gets floor(amount × running weight ÷ total weight) less what the rows before it got. Only positive
 * weights count, and if there are none the first row gets all. A NULL amount gives NULL.
 * @param {object} sharing
 * @param {string} sharing.amount The same on every row of a group.
 * @param {string} sharing.weight Read to four decimal places.
 * @param {string | string[]} sharing.within The columns that make a group.
 * @param {string | string[]} sharing.order Columns that are unique within a group.
 */
function share({ amount, weight, within, order }) {
  const group = `PARTITION BY ${[within].flat().join(", ")}`;
  const ordered = `${group} ORDER BY ${[order].flat().join(", ")}`;
  const cents = units(amount, 2);
  const own = `CASE WHEN ${weight} > 0 THEN ${units(weight, 4)} ELSE 0 END`;
  // One ordering for all three windows, so that the rows are sorted once.
  const running = `SUM(${own}) OVER (${ordered} ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW)`;
  const total = `SUM(${own}) OVER (${ordered} ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)`;
  // Division cuts toward zero. Moving a negative dividend down by all but one of the divisor makes that a floor.
  const downward = `CASE WHEN ${amount} < 0 THEN ${total} - 1 ELSE 0 END`;
  const centsUpTo = (/** @type {string} */ reached) =>
    dialect.intDivide(`${cents} * (${reached}) - ${downward}`, total);
  return `CAST(CASE
    WHEN ${total} > 0 THEN ${fromUnits(`${centsUpTo(running)} - ${centsUpTo(`${running} - ${own}`)}`, 2)}
    WHEN ROW_NUMBER() OVER (${ordered}) = 1 THEN CAST(${amount} AS DECIMAL(18, 2))
    WHEN (${amount}) IS NOT NULL THEN 0
  END AS DECIMAL(18, 2))`;
}

/**
 * @param {string} numerator
 * @param {string} denominator
 * @param {number} factor
 * @param {number} scale
 */
function quotient(numerator, denominator, factor, scale) {
  // One more digit, cut toward zero, is all that rounding halves away from zero looks at.
  const digits = dialect.intDivide(
    `${units(numerator, 6)} * ${factor * 10 ** (scale + 1)}`,
    units(denominator, 6),
  );
  return `CAST(ROUND(${fromUnits(digits, scale + 1)}, ${scale}) AS DECIMAL(18, ${scale}))`;
}

/**
 * numerator ÷ denominator as a DECIMAL, halves rounded away from zero; NULL when the denominator is 0.
 * Both are read to six decimal places, and may be aggregates.
 * @param {string} numerator
 * @param {string} denominator
 * @param {{ scale?: number }} [options]
 */
function ratio(numerator, denominator, { scale = 2 } = {}) {
  return quotient(numerator, denominator, 1, scale);
}

/**
 * 100 × part ÷ whole, rounded like `ratio`.
 * @param {string} part
 * @param {string} whole
 * @param {{ scale?: number }} [options]
 */
function percent(part, whole, { scale = 2 } = {}) {
  return quotient(part, whole, 100, scale);
}

/**
 * a × b to 18 places, as DECIMAL(35, 18); NULL if that cannot hold it. Multiplying two such decimals outright would
 * need 70 digits, so each is split into a whole number and the rest.
 * @param {string} a Keep it simple, as it is repeated.
 * @param {string} b
 */
function product(a, b) {
  const fitted = (/** @type {string} */ expr) => `TRY_CAST(${expr} AS DECIMAL(35, 18))`;
  const [left = [], right = []] = [a, b].map((factor) => {
    const whole = `CAST(${fitted(factor)} AS DECIMAL(19, 0))`;
    return [whole, `CAST(${fitted(factor)} - ${whole} AS DECIMAL(19, 18))`];
  });
  return fitted(left.flatMap((x) => right.map((y) => fitted(`${x} * ${y}`))).join(" + "));
}

module.exports = { percent, product, ratio, share };
