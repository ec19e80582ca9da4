module.exports = require("./decant/money");
