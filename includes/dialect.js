module.exports = require("./decant/dialect");
