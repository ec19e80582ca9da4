module.exports = require("../decant/parse/unread");
