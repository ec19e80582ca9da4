// DuckDB divides 128-bit numbers bit by bit, so 64 bits are tried first.
const { perEngine } = require("./engine");

/**
 * A whole number with room for 38 digits.
 * @param {string} expr
 */
function bigInteger(expr) {
  return `CAST(${expr} AS ${perEngine("HUGEINT", "DECIMAL(38, 0)")})`;
}

/**
 * A number as a whole count of its smallest unit, like `bigInteger`: 12.34 at two places is 1234.
 * @param {string} expr
 * @param {number} places At most 8.
 */
function units(expr, places) {
  const wide = bigInteger(`CAST(${expr} AS DECIMAL(${20 + places}, ${places})) * ${10 ** places}`);
  const narrow = `CAST(TRY_CAST(${expr} AS DECIMAL(${18 - places}, ${places})) * ${10 ** places} AS BIGINT)`;
  return perEngine(`COALESCE(${narrow}, ${wide})`, wide);
}

/**
 * The exact quotient of whole numbers of up to 38 digits, cut toward zero, as BIGINT. NULL for a divisor of 0.
 * @param {string} dividend
 * @param {string} divisor
 */
function intDivide(dividend, divisor) {
  const narrow = `TRY_CAST(${dividend} AS BIGINT) // TRY_CAST(${divisor} AS BIGINT)`;
  return perEngine(
    `COALESCE(${narrow}, CAST(${bigInteger(dividend)} // ${bigInteger(divisor)} AS BIGINT))`,
    `(${bigInteger(dividend)} div NULLIF(${bigInteger(divisor)}, 0))`,
  );
}

module.exports = { bigInteger, intDivide, units };
