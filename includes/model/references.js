module.exports = require("../decant/model/references");
