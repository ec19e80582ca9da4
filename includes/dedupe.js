module.exports = require("./decant/dedupe");
