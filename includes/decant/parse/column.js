const dialect = require("../dialect");

/** Spaces of every kind that a spreadsheet puts in or around a value, for use inside a character class. */
const SPACES = " \t\r\n\u00a0\u2009\u202f";

/** No date or number is longer. The limit keeps a stray paragraph away from the costly patterns. */
const LONGEST_VALUE = 80;

/**
 * A bronze column, and what intake settled about its file's ambiguous values.
 * @param {string} column A name, with or without a table alias.
 */
function bronzeColumn(column) {
  const [, alias = "", name] = /^(\w+\.)?`?([\p{L}\p{N}_]+)`?$/u.exec(column) ?? [];
  if (!name) {
    throw new Error(
      `parse needs the name of a bronze column, not the expression ${column}. It trims by itself.`,
    );
  }
  const value = `${alias}\`${name}\``;
  return {
    value,
    /**
     * Asked through `regexExtract`, which is the cheaper way on repetitive columns such as dates.
     * @param {string} pattern
     */
    is: (pattern) => `${dialect.regexExtract(value, pattern, 0)} <> ''`,
    isShort: `length(${value}) <= ${LONGEST_VALUE}`,
    /** @param {"month-first" | "comma"} setting */
    isRead: (setting) =>
      `contains(${alias}source_notation, ${dialect.literal(`;${name.toLowerCase()}=${setting};`)})`,
  };
}

/**
 * A pattern for the whole text that also matches, with every group empty, text of any other form.
 * A replacement then leaves nothing of such text for a lenient cast to make a value of.
 * @param {string} pattern
 */
function wholeOrNothing(pattern) {
  return `(?s)^(?:${pattern}|.*)\\z`;
}

module.exports = { SPACES, bronzeColumn, wholeOrNothing };
