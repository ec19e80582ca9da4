module.exports = require("./decant/settings");
