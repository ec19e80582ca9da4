module.exports = require("./decant/states");
