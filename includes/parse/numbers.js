module.exports = require("../decant/parse/numbers");
