module.exports = require("./decant/parse");
