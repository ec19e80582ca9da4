module.exports = require("./decant/model");
