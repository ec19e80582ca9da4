module.exports = require("../decant/model/declare");
