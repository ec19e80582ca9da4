module.exports = require("./decant/history");
