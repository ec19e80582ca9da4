module.exports = require("./decant/changes");
