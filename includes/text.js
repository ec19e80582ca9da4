module.exports = require("./decant/text");
