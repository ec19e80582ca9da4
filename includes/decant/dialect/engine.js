/**
 * @param {string} duckdb
 * @param {string} spark
 */
function perEngine(duckdb, spark) {
  return dataform.projectConfig.vars.engine === "spark" ? spark : duckdb;
}

module.exports = { perEngine };
