module.exports = require("../decant/parse/column");
