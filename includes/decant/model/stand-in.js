// Dataform tests no incremental table, and gives a tested model an empty `self()`. So a unit test runs a disabled
// view that stands in for the model, with the model's own query as a full build has it.
const { actionOf, metadata } = require("./declare");

const SCHEMA = "unit_tests";

/** @type {Set<string>} */
const declared = new Set();

/**
 * @param {import("./declare").Place} place
 * @param {() => Record<string, string>} dropRules Asked for late, as the model's file may load after the test's.
 * @returns The view, for a test's `dataset`.
 */
function declareFor(place, dropRules) {
  const target = { schema: SCHEMA, name: `${place.schema}_${place.name}` };
  if (declared.has(place.final)) return target;
  declared.add(place.final);
  publish(target.name, {
    type: "view",
    schema: SCHEMA,
    disabled: true,
    description: `Stands in for ${place.final} in unit tests.`,
    metadata: metadata({ standsInFor: place.final }),
  }).query((context) => {
    const isUnderTest = context.self() === "";
    return isUnderTest ? withDropped(queryOf(place, context), dropRules()) : "SELECT NULL AS nothing";
  });
  return target;
}

/**
 * @param {import("./declare").Place} place
 * @param {DataformContext} context
 */
function queryOf({ schema, name, final }, context) {
  const model = actionOf({ schema, name });
  if (!model?.contextableQuery) throw new Error(`There is no model ${schema}.${name} to test.`);
  return model.contextableQuery(Object.assign(Object.create(context), { self: () => `\`${final}\`` }));
}

/**
 * @param {string} query
 * @param {Record<string, string>} rules
 */
function withDropped(query, rules) {
  const cases = Object.entries(rules).map(
    ([rule, condition]) => `WHEN NOT COALESCE((${condition}\n), FALSE) THEN '${rule}'`,
  );
  if (cases.length === 0) return query;
  return `SELECT *, CASE ${cases.join(" ")} END AS _dropped FROM (\n${query}\n) AS tested`;
}

module.exports = { declareFor };
