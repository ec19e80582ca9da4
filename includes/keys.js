module.exports = require("./decant/keys");
