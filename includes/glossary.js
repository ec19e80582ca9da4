module.exports = require("./decant/glossary");
