// Text as people meant it. Each function trims, and gives NULL for what is empty, so none needs another around it.
const dialect = require("./dialect");

/**
 * @typedef {object} Options
 * @property {string[]} [missing] Markers that mean "no value", in any letter case, such as `N/A`.
 */

const NO_BREAK_SPACES = "\u00a0\u2007\u202f";
const BLANKS = ` \t\r\n\u200b\ufeff${NO_BREAK_SPACES}`;

/** @param {string} expr */
const emptyToNull = (expr) => `NULLIF(${expr}, '')`;

/**
 * @param {string} expr
 * @param {Options} options
 */
function trimmed(expr, { missing = [] }) {
  const bare = dialect.trim(expr, BLANKS);
  if (missing.length === 0) return bare;
  // Java ignores case in ASCII only, so each letter is given in both cases.
  const anyCase = (/** @type {string} */ marker) =>
    marker
      .replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")
      .replace(/\p{L}/gu, (c) => `[${c.toUpperCase()}${c.toLowerCase()}]`);
  return dialect.regexReplace(bare, `^(?:${missing.map(anyCase).join("|")})$`, "");
}

/**
 * @param {string} expr
 * @param {Options} options
 */
function cleaned(expr, options) {
  return dialect.regexReplace(trimmed(expr, options), `[${NO_BREAK_SPACES}]`, " ");
}

/**
 * @param {string} expr
 * @param {Options} options
 */
function squeezed(expr, options) {
  return dialect.regexReplace(trimmed(expr, options), `[${BLANKS}]+`, " ");
}

/**
 * Trimmed, with ordinary spaces for non-breaking ones.
 * @param {string} expr
 * @param {Options} [options]
 */
function clean(expr, options = {}) {
  const full = emptyToNull(cleaned(expr, options));
  return options.missing?.length ? full : dialect.unlessPlain(expr, (plain) => plain, full);
}

/**
 * Clean and in upper case.
 * @param {string} expr
 * @param {Options} [options]
 */
function upper(expr, options = {}) {
  const full = emptyToNull(dialect.upper(cleaned(expr, options)));
  return options.missing?.length ? full : dialect.unlessPlain(expr, (plain) => `upper(${plain})`, full);
}

/**
 * What `clean` gives, several times quicker on a column whose values seldom repeat, and slower on one whose do.
 * @param {string} column
 * @param {Options} [options]
 */
function id(column, options = {}) {
  const markers = (options.missing ?? []).map((marker) => dialect.literal(marker.toLowerCase()));
  const isGiven = markers.length > 0 ? ` AND lower(${column}) NOT IN (${markers.join(", ")})` : "";
  return `CASE WHEN ${dialect.isBareAscii(column)}${isGiven} THEN ${column} ELSE ${clean(column, options)} END`;
}

/**
 * Clean, with one space for each run of spaces, tabs and line breaks.
 * @param {string} expr
 * @param {Options} [options]
 */
function squeeze(expr, options = {}) {
  return emptyToNull(squeezed(expr, options));
}

/**
 * Squeezed, in lower case, without accents and with plain apostrophes: the form in which to compare names.
 * @param {string} expr
 * @param {Options} [options]
 */
function fold(expr, options = {}) {
  const plain = dialect.regexReplace(squeezed(expr, options), "[‘’]", "'");
  return emptyToNull(`lower(${dialect.stripAccents(plain)})`);
}

/** Punctuation that joins words in one spelling and not in another: EM_SEPARACAO, Em separação, S. Paulo. */
const JOINERS = `[-_.${BLANKS}]+`;

/**
 * The term of a vocabulary that the text spells, whatever its case, accents, spaces, `_`, `-` and `.`.
 * @param {string} expr
 * @param {Record<string, string[]>} vocabulary Each term, with its other spellings.
 * @param {string} [fallback] SQL for text that is missing or spells no term, such as `"'OUTRO'"`. NULL by default.
 */
function mapped(expr, vocabulary, fallback) {
  /** @type {Map<string, string>} */
  const terms = new Map();
  for (const [term, spellings] of Object.entries(vocabulary)) {
    for (const spelling of [term, ...spellings]) {
      const key = spelling
        .normalize("NFD")
        .replace(new RegExp(`\\p{M}|${JOINERS}`, "gu"), "")
        .toLowerCase();
      if ((terms.get(key) ?? term) !== term) {
        throw new Error(
          `"${spelling}" is a spelling of both ${terms.get(key)} and ${term}. Keep it under one.`,
        );
      }
      terms.set(key, term);
    }
  }
  const term = dialect.lookup(`lower(${dialect.stripAccents(dialect.regexReplace(expr, JOINERS, ""))})`, [
    ...terms,
  ]);
  return fallback === undefined ? term : `COALESCE(${term}, ${fallback})`;
}

/**
 * In upper case, and without the number format that a spreadsheet gives a code: `3,440` and `3440.0` are `3440`.
 * @param {string} expr
 */
function code(expr) {
  const formatted = String.raw`^(?:([1-9]\d{0,2})[., ](\d{3})|(\d+))(?:[.,]00?)?$`;
  return emptyToNull(dialect.upper(dialect.regexReplace(cleaned(expr, {}), formatted, "$1$2$3")));
}

/**
 * JSON text without the spaces between its parts, so that one value has one spelling whatever wrote it.
 * @param {string} expr
 */
function compactJson(expr) {
  const pattern = String.raw`("[^"\\]*(?:\\.[^"\\]*)*")|\s*([\[\]{}:,])\s*`;
  return emptyToNull(dialect.regexReplace(trimmed(expr, {}), pattern, "$1$2"));
}

module.exports = { clean, code, compactJson, fold, id, mapped, squeeze, upper };
