// The one include that knows how DuckDB and Spark differ. An argument called `expr` is SQL; patterns and keys are
// plain text.

/** @typedef {import("./dialect/constants").Literal} Literal */

module.exports = {
  ...require("./dialect/constants"),
  ...require("./dialect/dates"),
  ...require("./dialect/numbers"),
  ...require("./dialect/patterns"),
  ...require("./dialect/text"),
  ...require("./dialect/tuning"),
};
