// Whether a model's own rules already catch an unreadable value. In doubt they do not: that costs a second warning,
// where the opposite mistake would hide the only one.

/**
 * @param {string} sql What `parse` gave for the value.
 * @param {string} query
 * @param {import("../../model").Options} options
 */
function hasRuleFor(sql, query, { drop, warn, fail }) {
  const conditions = [drop, warn, fail].flatMap((rules) => Object.values(rules ?? {}));
  return query
    .split(sql)
    .slice(1)
    .some((after) => {
      // A type's name is followed by a bracket, and a column's is not.
      const named = /\bAS\s+`?([\p{L}\p{N}_]+)`?(?![\p{L}\p{N}_`]|\s*[()])/iu.exec(after);
      if (!named) return false;
      // Each column has patterns of its own, and \p{L} in any case takes milliseconds to compile.
      const column = `\`?${named[1]}\`?(?![\\w\\xaa-\\uffff])`;
      if (conditions.some((condition) => countsIt(column, condition))) return true;
      const isBare = after.slice(0, named.index).trim() === "";
      return (
        isBare && staysNull(column, query) && conditions.some((condition) => failsOnNull(column, condition))
      );
    });
}

/**
 * Whether the condition is a `parse.allRead` that has the column.
 * @param {string} column A pattern.
 * @param {string} condition
 */
function countsIt(column, condition) {
  return new RegExp(`\\(${column} IS NOT NULL.* = _filled$`, "i").test(condition);
}

/**
 * Whether no later step gives the name another value. One that only blanks it, as `CASE … THEN x END AS x`, is harmless.
 * @param {string} column A pattern.
 * @param {string} query
 */
function staysNull(column, query) {
  const count = (/** @type {string} */ pattern) => query.match(new RegExp(pattern, "gi"))?.length ?? 0;
  return (
    count(`\\bAS\\s+${column}(?!\\s*[()])`) - count(`\\bTHEN\\s+${column}\\s+END\\s+AS\\s+${column}`) === 1
  );
}

/**
 * Whether the condition is a plain test of the column, alone or joined to others by AND.
 * @param {string} column A pattern.
 * @param {string} condition
 */
function failsOnNull(column, condition) {
  const matches = (/** @type {string} */ pattern) => new RegExp(pattern, "i").test(condition);
  if (matches(String.raw`\b(OR|CASE|IF|COALESCE|IFNULL)\b|\bNOT\s*\(`)) return false;
  return matches(String.raw`(^|\bAND)\s*${column}\s*(IS\s+NOT\s+NULL|[<>=!]|(NOT\s+)?(BETWEEN|IN)\b)`);
}

module.exports = { hasRuleFor };
