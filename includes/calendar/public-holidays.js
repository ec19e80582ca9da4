module.exports = require("../decant/calendar/public-holidays");
