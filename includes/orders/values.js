// How the nine systems' values are read.
const dialect = require("../dialect");
const keys = require("../keys");
const parse = require("../parse");
const text = require("../text");
const { LABELS, REGIONS, STATUSES, YES_OR_NO } = require("./vocabularies");

const UNKNOWN = "'DESCONHECIDO'";
const NOT_GIVEN = "'NAO_INFORMADO'";
const MISSING = ["N/A", "unknown"];

/** The surrogate key of every dimension's unknown member. */
const UNKNOWN_KEY = keys.surrogate(UNKNOWN);

/**
 * So many labels of an unknown member, for a SELECT list.
 * @param {number} count
 */
function unknown(count) {
  return Array(count).fill(UNKNOWN).join(", ");
}

/**
 * A business key. None can be taken for the unknown member's.
 * @param {string} expr
 */
function key(expr) {
  return dialect.upper(text.id(expr, { missing: [...MISSING, "desconhecido"] }));
}

/**
 * Text in the source's spelling, or NULL.
 * @param {string} expr
 */
function given(expr) {
  return text.clean(expr, { missing: MISSING });
}

/**
 * A name or a label, never NULL.
 * @param {string} expr
 * @param {keyof typeof LABELS} [kind] For one that the systems spell in several ways.
 */
function label(expr, kind) {
  const asGiven = `COALESCE(${given(expr)}, ${NOT_GIVEN})`;
  return kind ? text.mapped(expr, LABELS[kind], asGiven) : asGiven;
}

/**
 * A term of the vocabulary; NAO_INFORMADO when there is no text, and DESCONHECIDO when it spells no term.
 * @param {string} expr
 * @param {keyof typeof STATUSES} kind
 */
function status(expr, kind) {
  const vocabulary = { ...STATUSES[kind], NAO_INFORMADO: [...MISSING, "desconhecido", ""] };
  return text.mapped(`COALESCE(${expr}, '')`, vocabulary, UNKNOWN);
}

/**
 * A condition: whether `status` could have given this value.
 * @param {string} column
 * @param {keyof typeof STATUSES} kind
 */
function isStatus(column, kind) {
  return `${column} IN (${[...Object.keys(STATUSES[kind]).map(dialect.literal), NOT_GIVEN, UNKNOWN].join(", ")})`;
}

/**
 * A region's code. The legacy system writes some as names: `sul` is S.
 * @param {string} expr
 */
function region(expr) {
  return text.mapped(expr, REGIONS, key(expr));
}

/**
 * 1, 0 or NULL.
 * @param {string} column Of bronze.
 */
function flag(column) {
  return `CAST(${text.mapped(`COALESCE(CAST(${parse.integer(column)} AS STRING), ${column})`, YES_OR_NO)} AS INT)`;
}

/**
 * How many of these bronze columns have a value, for `parse.allRead`.
 * @param {string[]} columns
 */
function filled(columns) {
  return parse.filled(columns, { missing: MISSING });
}

/**
 * The date or timestamp, or NULL for a placeholder such as 1900-01-01, 1970-01-01 or 9999-12-31.
 * One of those would stretch dim_data over millennia.
 * @param {string} column
 */
function plausible(column) {
  return `CASE WHEN YEAR(${column}) BETWEEN 1980 AND 2099 THEN ${column} END`;
}

module.exports = {
  UNKNOWN_KEY,
  filled,
  flag,
  given,
  isStatus,
  key,
  label,
  plausible,
  region,
  status,
  unknown,
};
