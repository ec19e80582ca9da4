module.exports = require("../decant/model/accounting");
