// JavaScript values as SQL.
const { perEngine } = require("./engine");

/** @typedef {string | number | bigint | boolean | null | undefined | Date} Literal */

/**
 * A JavaScript value as SQL. A Date stands for its day in UTC.
 * @param {Literal} value
 */
function literal(value) {
  if (value === null || value === undefined) return "NULL";
  if (typeof value === "object") return `DATE '${value.toISOString().slice(0, 10)}'`;
  if (typeof value !== "string") return String(value).toUpperCase();
  // Tabs, line breaks and invisible spaces are spelled out, so that compiled SQL stays legible.
  const escaped = value
    .replace(/[\\']/g, "\\$&")
    .replace(/[^\S ]|[\u200b-\u200f]/g, (space) => `\\u${space.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `'${escaped}'`;
}

/**
 * An inline table, as a SELECT.
 * @param {string[]} columns
 * @param {Literal[][]} rows With none, the columns are text.
 */
function values(columns, rows) {
  if (rows.length === 0) {
    return `SELECT ${columns.map((column) => `CAST(NULL AS STRING) AS ${column}`).join(", ")} WHERE FALSE`;
  }
  const tuples = rows.map((row) => `(${row.map(literal).join(", ")})`);
  return `SELECT * FROM (VALUES\n  ${tuples.join(",\n  ")}\n) AS inline_rows (${columns.join(", ")})`;
}

/**
 * The value that `entries` has for a text key, or NULL. Unlike CASE, it evaluates the key once.
 * @param {string} expr
 * @param {[key: string, value: Literal][]} entries
 */
function lookup(expr, entries) {
  const keys = entries.map(([key]) => literal(key)).join(", ");
  const found = entries.map(([, value]) => literal(value)).join(", ");
  return perEngine(
    `list_extract([${found}], list_position([${keys}], ${expr}))`,
    `try_element_at(map_from_arrays(array(${keys}), array(${found})), ${expr})`,
  );
}

module.exports = { literal, lookup, values };
