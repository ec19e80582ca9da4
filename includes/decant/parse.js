// Bronze text as typed values. Each function takes the name of a bronze column, such as "volume" or "s.volume",
// reads `source_notation` beside it, and gives NULL for what is unusable. None makes the engine fail.
const { date, timestamp } = require("./parse/dates");
const { decimal, double, integer } = require("./parse/numbers");
const { allRead, filled } = require("./parse/unread");

module.exports = { allRead, date, decimal, double, filled, integer, timestamp };
