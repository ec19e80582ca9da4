// Warns of what `parse` loses in a model: text that it cannot read, and places that it rounds away. The guards read
// just those columns of bronze, and in an increment just its new rows.
const dialect = require("../../dialect");
const parse = require("../../parse");
const { readingsIn } = require("../../readings");
const { assertBeside } = require("../declare");
const { contractColumns } = require("./contract");
const { hasRuleFor } = require("./rules");
const { trialOf } = require("./trial");

/**
 * @typedef {import("../guards").Model} Model
 * @typedef {{ source: Model, column: string, condition: string, problem: string }} Check
 */

const READ_AS = /** @type {Record<string, string>} */ ({
  integer: "whole number",
  double: "number",
  percent: "percentage",
});

/** @type {Record<string, (column: string, options: object) => string>} */
const ROUNDING = { decimal: parse.isRounded, percent: parse.isRounded.percent };

/**
 * @param {Model} model
 * @param {Model[]} sources
 */
function declareFor(model, sources) {
  const { query, inputs } = trialOf(model.place);
  const read = sources.filter(({ place }) =>
    [...inputs, ...(model.bronze ? [model.bronze] : [])].some(
      ({ schema = place.schema, name }) => schema === place.schema && name === place.name,
    ),
  );
  if (read.length === 0) return;

  /** @type {Check[]} */
  const unreadable = [];
  /** @type {Check[]} */
  const rounded = [];
  for (const { kind, column: given, options = {}, sql } of readingsIn(query)) {
    const column = given.replace(/^\w+\.|`/g, "").toLowerCase();
    for (const source of read.filter((each) => contractColumns(each).includes(column))) {
      if (!options.quiet && !hasRuleFor(sql, query, model.options)) {
        const condition = `CASE WHEN ${parsed(kind, column, options)} IS NULL THEN ${parse.filled([`\`${column}\``])} = 1 END`;
        unreadable.push({
          source,
          column,
          condition,
          problem: `is read as NULL, being no ${READ_AS[kind] ?? kind}`,
        });
      }
      const isRounded = ROUNDING[kind];
      if (isRounded && !options.round) {
        const problem = `is rounded to ${options.scale ?? (kind === "percent" ? 6 : 2)} places`;
        rounded.push({ source, column, condition: isRounded(column, options), problem });
      }
    }
  }
  declareWarning(model, "no_unreadable_values", unreadable, [
    "Every value that the model parses is readable or empty.",
    "Mend the file, list the text under the contract's `missing`, give the model a rule for the column, or pass parse `quiet: true`.",
  ]);
  declareWarning(model, "no_rounded_values", rounded, [
    "No decimal has more places than the model keeps.",
    "Give parse.decimal a larger `scale`, or `round: true` if rounding is meant.",
  ]);
}

/**
 * @param {string} kind
 * @param {string} column
 * @param {object} options
 */
function parsed(kind, column, options) {
  const parser = /** @type {(column: string, options: object) => string} */ (Reflect.get(parse, kind));
  return parser(column, options);
}

/**
 * @param {Model} model
 * @param {string} rule
 * @param {Check[]} checks
 * @param {string[]} sentences
 */
function declareWarning({ place, file, options }, rule, checks, sentences) {
  if (checks.length === 0 || rule in { ...options.drop, ...options.warn, ...options.fail }) return;
  const about = { description: sentences.join(" "), warn: true, rowByRow: true, file };
  assertBeside(place, rule, about, (_self, context) => {
    const selects = checks.map(
      ({ source, column, condition, problem }) => `
SELECT source_file, source_row, concat('${column} "', LEFT(\`${column}\`, 80), ${dialect.literal(`" ${problem}`)}) AS problem
FROM ${context.ref(source.place.schema, source.place.name)}
WHERE ${condition}`,
    );
    return `${[...new Set(selects)].join("\nUNION ALL")}\nORDER BY source_file, source_row, problem`;
  });
}

module.exports = { declareFor };
