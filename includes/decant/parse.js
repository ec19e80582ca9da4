// Bronze text as typed values. Each function takes the name of a bronze column, such as "volume" or "s.volume",
// reads `source_notation` beside it, and gives NULL for what is unusable. None makes the engine fail.
const { boolean } = require("./parse/booleans");
const { date, timestamp } = require("./parse/dates");
const { decimal, double, integer, isRounded, percent } = require("./parse/numbers");
const { allRead, filled } = require("./parse/unread");
const { remembered } = require("./readings");

module.exports = {
  allRead,
  filled,
  isRounded,
  ...remembered({ boolean, date, decimal, double, integer, percent, timestamp }),
};
