// Remembers the SQL that `parse` has written, so that `model()` can find it in a query and guard those columns.

/**
 * @typedef {object} Reading
 * @property {string} kind The function of `parse`.
 * @property {string} column As it was given.
 * @property {{ scale?: number, round?: boolean, quiet?: boolean }} [options] `round` says that losing places is meant, and `quiet`
 * that unreadable text is.
 */

/** The latest call that gave each piece of SQL. @type {Map<string, Reading>} */
const readings = new Map();

/**
 * The same functions, with their calls remembered.
 * @template {Record<string, (column: string, options?: never) => string>} Parsers
 * @param {Parsers} parsers
 * @returns {Parsers}
 */
function remembered(parsers) {
  const entries = Object.entries(parsers).map(([kind, parser]) => [
    kind,
    (/** @type {string} */ column, /** @type {never} */ options) => {
      const sql = parser(column, options);
      readings.set(sql, { kind, column, options });
      return sql;
    },
  ]);
  return Object.fromEntries(entries);
}

/**
 * The calls whose SQL is in a query.
 * @param {string} query
 */
function readingsIn(query) {
  return [...readings].flatMap(([sql, reading]) => (query.includes(sql) ? { ...reading, sql } : []));
}

module.exports = { readingsIn, remembered };
