module.exports = require("../decant/calendar/simple-rules");
