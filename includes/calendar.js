module.exports = require("./decant/calendar");
