// The checks that every model gets without asking. Which it needs depends on its query and on other models, so they
// are declared when all files have loaded.
const { actionOf } = require("./declare");
const quarantine = require("./guards/quarantine");
const values = require("./guards/values");

/**
 * @typedef {object} Model
 * @property {import("./declare").Place} place
 * @property {string} file
 * @property {import("./declare").Place} [bronze] The table that it accounts for.
 * @property {import("../model").Options} options
 */

/** @type {Model[]} */
const models = [];

/** @param {Model} model */
function watch(model) {
  quarantine.checkLimits(model.options);
  if (models.push(model) > 1) return;
  // Dataform has no hook between loading the files and compiling their actions.
  const compile = dataform.compile.bind(dataform);
  dataform.compile = () => {
    declareAll();
    return compile();
  };
}

function declareAll() {
  const built = models.filter(({ place }) => {
    const action = actionOf(place);
    return action && !action.proto?.disabled;
  });
  const sources = built.filter(({ options }) => options.contract);
  for (const model of built) {
    quarantine.declareFor(model, built);
    if (!model.options.contract) values.declareFor(model, sources);
  }
}

module.exports = { watch };
