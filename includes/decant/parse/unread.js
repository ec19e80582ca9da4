// A value that may be missing is NULL both when its cell is empty and when its text is unusable.
// Counting the cells before and after parsing tells the two apart, so that a model can warn of the second.
const text = require("../text");

/** @param {string[]} exprs */
const count = (exprs) => exprs.map((expr) => `CAST(${expr} IS NOT NULL AS INT)`).join(" + ");

/**
 * How many of these bronze columns hold text. Select it as `_filled`.
 * @param {string[]} columns
 * @param {import("../text").Options} [options]
 */
function filled(columns, options) {
  return count(columns.map((column) => text.id(column, options)));
}

/**
 * A condition: whether every cell that `_filled` counts gave a value in one of these columns.
 * @param {string[]} columns
 */
function allRead(columns) {
  return `${count(columns)} = _filled`;
}

module.exports = { allRead, filled };
