// Patterns are plain text, and keep to what RE2 and Java both read: no lookaround and no backreferences.
const { literal } = require("./constants");
const { perEngine } = require("./engine");

/**
 * Whether the pattern is found anywhere in the text.
 * DuckDB tries it on every row, whereas it runs `regexExtract` once per distinct value of a repetitive column.
 * @param {string} expr
 * @param {string} pattern
 */
function regexMatches(expr, pattern) {
  return `${perEngine("regexp_matches", "regexp_like")}(${expr}, ${literal(pattern)})`;
}

/**
 * One group of the first match, or '' when there is no match.
 * @param {string} expr
 * @param {string} pattern
 * @param {number} [group] 0 is the whole match.
 */
function regexExtract(expr, pattern, group = 1) {
  return `regexp_extract(${expr}, ${literal(pattern)}, ${group})`;
}

/**
 * A replacement as SQL, for `regexReplaceWith`.
 * @param {string} text `$1` to `$9` stand for groups. Everything else stands for itself.
 */
function replacement(text) {
  const backslashes = text.replaceAll("\\", "\\\\");
  return literal(perEngine(backslashes.replace(/\$(\d)/g, "\\$1"), backslashes.replace(/\$(?!\d)/g, "\\$")));
}

/**
 * Replaces every match by what a SQL expression, made of `replacement`s, gives for the row.
 * @param {string} expr
 * @param {string} pattern
 * @param {string} replacementExpr
 */
function regexReplaceWith(expr, pattern, replacementExpr) {
  return `regexp_replace(${expr}, ${literal(pattern)}, ${replacementExpr}${perEngine(", 'g'", "")})`;
}

/**
 * Replaces every match.
 * @param {string} expr
 * @param {string} pattern
 * @param {string} text `$1` to `$9` stand for groups.
 */
function regexReplace(expr, pattern, text) {
  return regexReplaceWith(expr, pattern, replacement(text));
}

module.exports = { regexExtract, regexMatches, regexReplace, regexReplaceWith, replacement };
