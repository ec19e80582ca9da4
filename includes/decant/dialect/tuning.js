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
 * would rather read a step again than sort it. Spark cleans every row each time, and reuses a shuffle.
 * @param {{ rereading: string, sorting: string }} queries
 */
function cheaperOf({ rereading, sorting }) {
  return perEngine(rereading, sorting);
}

/**
 * `full`, unless Spark can get the same from `plain` of the trimmed text, because that is ASCII with nothing blank
 * left at either end. DuckDB needs no short cut, as it cleans each distinct value once.
 * @param {string} expr Only a column takes the short cut, as it is read several times.
 * @param {(trimmed: string) => string} plain
 * @param {string} full
 */
function unlessPlain(expr, plain, full) {
  if (!/^(\w+\.)?(\w+|`[^`]+`)$/.test(expr)) return full;
  const trimmed = `trim(${expr})`;
  const isPlain = `octet_length(${expr}) = length(${expr}) AND ${trimmed} >= '!' AND right(${trimmed}, 1) >= '!'`;
  return perEngine(full, `CASE WHEN ${isPlain} THEN ${plain(trimmed)} ELSE ${full} END`);
}

module.exports = { cheaperOf, quickHash, streamed, unlessPlain };
