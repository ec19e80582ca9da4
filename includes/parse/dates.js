module.exports = require("../decant/parse/dates");
