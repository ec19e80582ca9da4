// Bronze text as typed values. Each function takes the name of a bronze column, such as "volume" or "s.volume",
// reads `source_notation` beside it, and gives NULL for what is unusable. None makes the engine fail.
const { date, timestamp } = require("./parse/dates");
const { decimal, double, integer } = require("./parse/numbers");

module.exports = { date, decimal, double, integer, timestamp };
