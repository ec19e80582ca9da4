module.exports = require("../decant/model/stand-in");
