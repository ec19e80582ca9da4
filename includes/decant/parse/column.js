const dialect = require("../dialect");

/** Spaces of every kind that a spreadsheet puts in or around a value, for use inside a character class. */
const SPACES = " \t\r\n\u00a0\u2009\u202f";

/** Characters that only look different, and their ASCII. Those with no partner, the marks of direction, are dropped. */
const [VARIANTS, ORDINARY] = [
  "０１２３４５６７８９，．／：（）＋％＄￥￡￦－−–—\t\r\n\u00a0\u2009\u202f\u3000\u200e\u200f",
  "0123456789,./:()+%$¥£₩----       ",
];

/** No date or number is longer. The limit keeps a stray paragraph away from the costly patterns. */
const LONGEST_VALUE = 100;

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
    /** In lower case, with ASCII digits, punctuation and spaces. */
    folded: `translate(lower(${value}), ${dialect.literal(VARIANTS)}, ${dialect.literal(ORDINARY)})`,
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

/**
 * A pattern for any of some words or patterns, which are listed with spaces between them.
 * @param {string} words
 */
function anyOf(words) {
  return words.split(/\s+/).join("|");
}

module.exports = { SPACES, anyOf, bronzeColumn, wholeOrNothing };
