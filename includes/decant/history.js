// Type 2 history from a source's own update stamps, so that no clock is read and a rebuild gives the same rows.
// Both functions need one row per key and stamp. A row with no stamp is the oldest.

/** @typedef {{ key: string, stamp: string }} Timeline */

/** @param {Timeline} timeline */
const over = ({ key, stamp }) => `OVER (PARTITION BY ${key} ORDER BY ${stamp} NULLS FIRST)`;

/**
 * Whether a row is its key's first, or differs from the one before it.
 * @param {Timeline} timeline
 * @param {string[]} columns
 */
function isNewVersion(timeline, columns) {
  const differences = columns.map((column) => `${column} IS DISTINCT FROM LAG(${column}) ${over(timeline)}`);
  return `(${[`ROW_NUMBER() ${over(timeline)} = 1`, ...differences].join(" OR ")})`;
}

/**
 * The columns valid_from, valid_to and is_current. A version ends at the instant when the next begins.
 * @param {Timeline} timeline
 */
function validity(timeline) {
  const next = `LEAD(${timeline.stamp}) ${over(timeline)}`;
  return `${timeline.stamp} AS valid_from, ${next} AS valid_to, ${next} IS NULL AS is_current`;
}

module.exports = { isNewVersion, validity };
