const { perEngine } = require("./engine");

/**
 * A whole number with room for 38 digits.
 * @param {string} expr
 */
function bigInteger(expr) {
  return `CAST(${expr} AS ${perEngine("HUGEINT", "DECIMAL(38, 0)")})`;
}

/**
 * The exact quotient of whole numbers of up to 38 digits, cut toward zero, as BIGINT. NULL for a divisor of 0.
 * @param {string} dividend
 * @param {string} divisor
 */
function intDivide(dividend, divisor) {
  return perEngine(
    `CAST(${bigInteger(dividend)} // ${bigInteger(divisor)} AS BIGINT)`,
    `(${bigInteger(dividend)} div NULLIF(${bigInteger(divisor)}, 0))`,
  );
}

module.exports = { bigInteger, intDivide };
