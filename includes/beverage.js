const glossary = require("./glossary");

/** Descriptions of the columns that several beverage tables share. */
const COLUMNS = {
  dtregister: "The day of the sale.",
  cdbrand: "The brand's code.",
  dsbrand: "The brand's name.",
  dsregion: "The bottler's region.",
  dsgroup: "The channel group that the sales file gives. It is not the trade group.",
  dschannel: "The trade channel, normalised.",
  dspack: "The package category's code.",
  dscatpack: "The package category.",
  dsnmpack: "The package's name.",
  qtvolume: "The volume sold, in dollars. Returns are negative.",
  dsyear: "The year, from the date.",
  dsmonth: "The month, 1 to 12, from the date.",
  dsquarter: "The calendar quarter, from the date.",
  dsperiod: "The fiscal period, which is no quarter.",
  cdproduct: "The product's key: SHA-256 of its brand and package.",
  tpchannel: "The trade channel, normalised.",
  cdgroup: "The trade group's code, or -1.",
  tpgroup: "The trade group, or UNKNOWN.",
  tptrade: "The kind of trade.",
  ttlvolume: "The total volume, in dollars.",
  dtload: "The day on which the row's file was taken in.",
  source_file: "The landing file that the row came from.",
  source_row: "Its line in that file.",
};

module.exports = { describe: glossary(COLUMNS) };
