const dialect = require("./dialect");
const { isInBrazil } = require("./olist/brazil");
const { describe } = require("./olist/columns");
const text = require("./text");

/** As SQL: what stands for a missing key or label, and for the day of an item whose order is missing. */
const UNKNOWN = "'unknown'";
const UNKNOWN_DAY = "DATE '1900-01-01'";
const NO_CATEGORY = "'sem_categoria'";

/**
 * Whether an order with this status counts as sold.
 * @param {string} status
 */
function isSold(status) {
  return `${status} IN ('delivered', 'invoiced', 'shipped', 'approved')`;
}

/**
 * Five digits, or NULL. It reads 1310 and 1310.0, which is what a spreadsheet leaves of 01310, and 01310-100.
 * @param {string} expr
 */
function zipPrefix(expr) {
  const digits = dialect.regexExtract(text.clean(expr), String.raw`^(\d{1,5})(?:[.,]0+|-\d{3})?$`);
  return `lpad(NULLIF(${digits}, ''), 5, '0')`;
}

/**
 * A category's name, without the `_2` that marks a second listing of it. NULL if there is none.
 * @param {string} expr
 */
function category(expr) {
  return `NULLIF(${dialect.regexReplace(text.fold(expr), "_2$", "")}, '')`;
}

module.exports = { NO_CATEGORY, UNKNOWN, UNKNOWN_DAY, category, describe, isInBrazil, isSold, zipPrefix };
