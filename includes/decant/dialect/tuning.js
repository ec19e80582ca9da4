// Choices that change how fast a query runs, and never its result.
const { perEngine } = require("./engine");

/**
 * A 64-bit hash that is quick to group by. It differs between engines, so never store it.
 * @param {string[]} exprs
 */
function quickHash(exprs) {
  return `${perEngine("hash", "xxhash64")}(${exprs.join(", ")})`;
}

/** After a step's `AS`: compute it anew for each use, rather than hold all its rows. Spark always does. */
function streamed() {
  return perEngine("NOT MATERIALIZED", "");
}

/**
 * Of two queries with one result, the one that suits the engine. DuckDB cleans each distinct value once, so it
 * would rather read a step again than sort it. Spark cleans every row each time.
 * @param {{ rereading: string, sorting: string }} queries
 */
function cheaperOf({ rereading, sorting }) {
  return perEngine(rereading, sorting);
}

module.exports = { cheaperOf, quickHash, streamed };
