// Expressions for a model's `_outcome` column: NULL for a row that stays, else 'duplicate' or 'superseded'.
// The runner lists those in control.duplicates. A row that breaks a `drop` rule never displaces another.
// Each takes the model, as `self()` gives it, and needs source_file and source_row in scope.
const dialect = require("./dialect");
const model = require("./model");

/** Text that sorts as files rank: by name, then folder; digits as numbers, any letter case, no extension. */
const FILE_KEY = [
  ["(\\.[a-z][a-z0-9]*)?(\\.gz)?(#[0-9]+)?/", "\t"],
  ["^(.*)\\t([^\\t]*)\\t$", "$2$1\t"],
  ["([0-9]+)", `${"0".repeat(19)}$1`],
  ["0*([0-9]{20})", "$1"],
].reduce(
  (expr, [pattern = "", text = ""]) => dialect.regexReplace(expr, pattern, text),
  "concat('/', lower(source_file), '/')",
);

/** The runner puts each file's modification time in place of the comment, for a contract with `order: modified`. */
const LATER_FILE = `/* order: modified */ ${FILE_KEY} DESC, length(source_file) DESC, source_file DESC`;

/** @typedef {{ prefer?: string[], withinFile?: string[] }} Preference Terms of an ORDER BY. */

/**
 * For an ORDER BY, best row first: by `prefer`, then the later file's, then by `withinFile`, then the first in its file.
 * @param {Preference} preference
 */
function bestFirst({ prefer = [], withinFile = [] }) {
  return [...prefer, LATER_FILE, ...withinFile, "source_row"].join(", ");
}

/**
 * @param {string} self
 * @param {string[]} columns
 * @param {Preference} [preference]
 */
function over(self, columns, preference = {}) {
  return `OVER (PARTITION BY ${[...columns, model.isUsable(self)].join(", ")} ORDER BY ${bestFirst(preference)})`;
}

/**
 * Rows that are equal in `content` count once.
 * @param {string} self
 * @param {{ content: string[] }} rule
 */
function distinctRows(self, { content }) {
  return `CASE WHEN ROW_NUMBER() ${over(self, content)} > 1 THEN 'duplicate' END`;
}

/**
 * One row stays for each key: the best, as `bestFirst` has it.
 * Of the rest, a copy of that row is a duplicate, and any other is superseded.
 * @param {string} self
 * @param {{ key: string[], content: string[] } & Preference} rule `content` is the other columns.
 */
function onePerKey(self, { key, content, ...preference }) {
  // One window for everything, so that the rows are sorted once.
  const rivals = over(self, key, preference);
  const equalsWinner = content.map(
    (column) => `(FIRST_VALUE(${column}) ${rivals}) IS NOT DISTINCT FROM ${column}`,
  );
  return `CASE
    WHEN ROW_NUMBER() ${rivals} = 1 THEN NULL
    WHEN ${equalsWinner.join("\n      AND ") || "TRUE"} THEN 'duplicate'
    ELSE 'superseded'
  END`;
}

/**
 * The last file that has a key replaces all earlier files' rows for it. Its own rows stay, unless they are equal.
 * @param {string} self
 * @param {{ key: string[], content: string[] }} rule `content` is the other columns.
 */
function lastFilePerKey(self, { key, content }) {
  return `CASE
    WHEN ROW_NUMBER() ${over(self, [...key, ...content])} > 1 THEN 'duplicate'
    WHEN source_file <> FIRST_VALUE(source_file) ${over(self, key)} THEN 'superseded'
  END`;
}

/**
 * A SELECT of a step's rows and one more column, which is `outcome` where the key repeats and NULL elsewhere.
 * In a large table few keys repeat, and sorting only their rows can be several times quicker than sorting all.
 * @param {string} step The name of a CTE.
 * @param {{ key: string[], outcome: string, as?: string }} rule `outcome` must be NULL for a row that has no rival.
 */
function amongRepeats(step, { key, outcome, as = "_outcome" }) {
  const hash = dialect.quickHash(key);
  const rereading = `WITH repeated AS (SELECT ${hash} AS key_hash FROM ${step} GROUP BY 1 HAVING COUNT(*) > 1)
  SELECT *, ${outcome} AS ${as} FROM ${step} SEMI JOIN repeated ON key_hash = ${hash}
  UNION ALL
  SELECT *, NULL FROM ${step} ANTI JOIN repeated ON key_hash = ${hash}`;
  const sorting = `WITH __counted AS (SELECT *, COUNT(*) OVER (PARTITION BY ${hash}) AS __key_rows FROM ${step})
  SELECT * EXCEPT (__key_rows), ${outcome} AS ${as} FROM __counted AS ${step} WHERE __key_rows > 1
  UNION ALL
  SELECT * EXCEPT (__key_rows), NULL FROM __counted WHERE __key_rows = 1`;
  return dialect.cheaperOf({ rereading, sorting });
}

module.exports = { LATER_FILE, amongRepeats, bestFirst, distinctRows, lastFilePerKey, onePerKey };
