const dialect = require("./dialect");
const text = require("./text");

/** Applied in order, to a name in upper case with single spaces. @type {[pattern: string, replacement: string][]} */
const RULES = [
  // Numeric prefixes: "01 - ", "3. ", "12_". A number that is part of the name, as in "24 HOUR STORE", stays.
  [String.raw`^(?:\d+ ?[-–._):] ?)+([^\d ])`, "$1"],
  // Spaces around separators: "PLANT / OFFICE".
  [" ?([/+-]) ?", "$1"],
];

/** A trade group's code is its position here. */
const GROUPS = ["GOV & MILITARY", "SERVICES", "ENTERTAINMENT", "OTHER", "GROCERY", "ACADEMIC"];

/**
 * A channel's name in the one form that sales and the channel file are joined on.
 * @param {string} expr
 */
function normalise(expr) {
  const tidy = dialect.upper(text.squeeze(expr));
  return RULES.reduce(
    (name, [pattern, replacement]) => dialect.regexReplace(name, pattern, replacement),
    tidy,
  );
}

/**
 * A trade group's code, or -1.
 * @param {string} expr
 */
function groupCode(expr) {
  return `CASE ${expr} ${GROUPS.map((group, code) => `WHEN ${dialect.literal(group)} THEN ${code}`).join(" ")} ELSE -1 END`;
}

module.exports = { groupCode, normalise };
