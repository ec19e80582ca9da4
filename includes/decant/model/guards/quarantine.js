// A gold table that is quietly short is worse than a failed run. This guard reads only the control tables.
const settings = require("../../settings");
const { assertBeside } = require("../declare");

/** @typedef {import("../guards").Model} Model */

const RULE = "few_rows_quarantined";
const USUAL = { maxQuarantinedPercent: 5, maxQuarantinedRows: 10 };
const LIMITS = /** @type {(keyof typeof USUAL)[]} */ (Object.keys(USUAL));

/** A row that such a rule drops is waiting for its parent, and comes back by itself. */
const WAITS = /^orphan(_|$)/;

/** @param {import("../../model").Options} options */
function checkLimits(options) {
  for (const limit of LIMITS) {
    const value = options[limit];
    if (value !== undefined && !(Number.isFinite(value) && value >= 0))
      throw new Error(`${limit} must be a number such as 5 or 2.5, not ${JSON.stringify(value)}.`);
  }
}

/**
 * Asserts that no file loses many of its rows. A model that accounts for a source answers for its malformed rows too.
 * @param {Model} model
 * @param {Model[]} all
 */
function declareFor({ place, file, bronze, options }, all) {
  const { drop = {}, warn, fail, contract } = options;
  const rules = Object.keys(drop);
  const isAnswered = all.some((other) => other.bronze?.final === place.final);
  const canLose = contract ? !isAnswered : bronze || rules.some((rule) => !WAITS.test(rule));
  if (!canLose || RULE in { ...drop, ...warn, ...fail }) return;

  const source = contract ? place : bronze;
  const inherited = all.find((other) => other.place.final === source?.final)?.options;
  const limit = (/** @type {keyof typeof USUAL} */ name) =>
    options[name] ?? inherited?.[name] ?? settings.number(name, USUAL[name]);
  const description =
    "A file loses at most maxQuarantinedRows or maxQuarantinedPercent of its rows to quarantine, and never all. " +
    "Mend the file, or take it out (with `dataform forget FILE` if an earlier run took it in). If it is meant, raise " +
    "either limit, as a var or in this model's model(); maxQuarantinedPercent=100 lets any file through.";

  assertBeside(place, RULE, { description, file }, (_self, context) => {
    // A file of malformed rows changes bronze and nothing after it.
    if (bronze) context.ref(bronze.schema, bronze.name);
    const models = listed([place.final, ...(bronze ? [bronze.final] : [])]);
    const waits = rules.filter((rule) => WAITS.test(rule));
    const percent = limit("maxQuarantinedPercent");
    return `
WITH lost AS (
  SELECT source_file, source_row, rule, record
  FROM ${context.ref("control", "quarantine")}
  WHERE model IN (${models})${waits.length > 0 ? ` AND rule NOT IN (${listed(waits)})` : ""}
),
losses AS (
  SELECT source_file, COUNT(*) AS rows_lost FROM lost GROUP BY source_file
),
files AS (
  SELECT source_file, MAX(rows_read) AS rows_read
  FROM ${context.ref("control", "source_files")}${source ? ` WHERE model = '${source.final}'` : ""}
  GROUP BY source_file
)
SELECT source_file, rows_read, rows_lost, source_row, rule, record
FROM lost JOIN losses USING (source_file) JOIN files USING (source_file)
WHERE (rows_lost > ${limit("maxQuarantinedRows")} OR rows_lost >= rows_read)
  AND LEAST(rows_lost, rows_read) * 100 > rows_read * ${percent}
ORDER BY source_file, source_row`;
  });
}

/** @param {string[]} names */
const listed = (names) => names.map((name) => `'${name}'`).join(", ");

module.exports = { checkLimits, declareFor };
