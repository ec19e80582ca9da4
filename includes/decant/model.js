// The part of a model's config that Decant adds to Dataform's: where it lives, and what its rows must satisfy.
const accounting = require("./model/accounting");
const { assertBeside, currentFile, metadata, placeOf, tableOfFile } = require("./model/declare");
const guards = require("./model/guards");
const references = require("./model/references");
const standIn = require("./model/stand-in");

/**
 * Rules map a name to a SQL condition on one row of the model's query. A condition that is NULL has failed.
 * It may read columns that start with `_`, which are never published.
 * @typedef {object} Options
 * @property {string} [contract] For bronze: the source's YAML contract, beside the model.
 * @property {string} [accountsFor] The bronze table whose every row this model keeps or sets aside.
 * @property {Record<string, string>} [drop] A row that breaks one goes to control.quarantine.
 * @property {Record<string, string>} [warn] A kept row that breaks one stays, and is counted.
 * @property {Record<string, string>} [fail] A kept row that breaks one stops the run.
 * @property {Record<string, import("./model/references").Reference>} [references] Where each foreign key points.
 * @property {number} [maxQuarantinedPercent] In place of the var.
 * @property {number} [maxQuarantinedRows] In place of the var.
 * @property {string[]} [tags] Beside the domain and the layer.
 */

const OPTIONS = [
  ...["contract", "accountsFor", "drop", "warn", "fail", "references"],
  ...["maxQuarantinedPercent", "maxQuarantinedRows", "tags"],
];

/** @type {Map<string, Record<string, string>>} */
const dropRules = new Map();

/**
 * Spread this into a config block: `...model({ drop: { … } })`. The table is named after its file,
 * definitions/<domain>/<layer>/<table>.sqlx, and in bronze its contract is <table>.yaml.
 * @param {string | Options} [first] For a file elsewhere, the table, as `<domain>_<layer>.<table>`.
 * @param {Options} [second]
 */
function model(first = {}, second = {}) {
  if (typeof first === "string") return configOf(first, second);
  const table = tableOfFile(currentFile());
  const { layer, name } = placeOf(table);
  return configOf(table, layer === "bronze" ? { contract: `${name}.yaml`, ...first } : first);
}

/**
 * @param {string} table
 * @param {Options} options
 */
function configOf(table, options) {
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (unknown) throw new Error(`model() has no option "${unknown}". It has ${OPTIONS.join(", ")}.`);
  const place = placeOf(table, options.tags);
  dropRules.set(place.final, options.drop ?? {});

  for (const action of /** @type {const} */ (["drop", "warn", "fail"])) {
    for (const [rule, condition] of Object.entries(options[action] ?? {})) {
      assertBeside(
        place,
        rule,
        { description: condition, warn: action === "warn", expectation: { rule, action, condition } },
        (self) => `SELECT * FROM ${self} WHERE NOT COALESCE((${condition}\n), FALSE)`,
      );
    }
  }
  const bronze = options.accountsFor ? bronzeOf(place, options.accountsFor) : undefined;
  const accountsFor = bronze && accounting.declareFor(place, bronze);
  const foreignKeys = options.references && references.declareFor(place, options.references);
  const source = options.contract && declareLanding(place, options.contract);
  guards.watch({ place, file: currentFile(), bronze, options });
  return {
    schema: place.schema,
    name: place.name,
    tags: place.tags,
    metadata: metadata({ domain: place.domain, source, accountsFor, references: foreignKeys }),
    ...(source && { bigquery: { partitionBy: "dtload" } }),
  };
}

/**
 * @param {import("./model/declare").Place} place
 * @param {string} table With no schema, it is in the bronze of the model's domain.
 */
function bronzeOf({ domain }, table) {
  return placeOf(table.includes(".") ? table : `${domain}_bronze.${table}`);
}

/**
 * Declares `<domain>_landing.<table>`, which stands for the files that bronze has yet to take in.
 * @param {import("./model/declare").Place} place
 * @param {string} contract
 */
function declareLanding({ domain, layer, name, final }, contract) {
  const schema = `${domain}_landing`;
  declare({ schema, name, description: `The new landing files that ${contract} describes.` });
  return { name: final.replace(`${domain}_${layer}`, domain), contract, landing: `${schema}.${name}` };
}

/**
 * A condition that holds for the rows that pass all of a model's `drop` rules.
 * @param {string} self The model, as `self()` gives it.
 */
model.isUsable = (self) => {
  const rules = dropRules.get(self.slice(1, -1).split(".").slice(-2).join("."));
  if (!rules) throw new Error(`${self} has no ...model() in its config.`);
  const conditions = Object.values(rules);
  return conditions.length > 0 ? `COALESCE((${conditions.join(") AND (")}), FALSE)` : "TRUE";
};

/**
 * A table's name as text, the way the control tables have it.
 * @param {string} table As `<domain>_<layer>.<table>`.
 */
model.literal = (table) => `'${placeOf(table).final}'`;

/**
 * Spread this into a unit test's config: `...model.test("beverage_silver.sales")`. The test sees every row of the
 * model's query, with its `_` columns and `_dropped`, the first `drop` rule that the row breaks. Only the columns
 * that the test expects are compared.
 * @param {string} table As `<domain>_<layer>.<table>`.
 */
model.test = (table) => {
  const place = placeOf(table);
  const dataset = standIn.declareFor(place, () => dropRules.get(place.final) ?? {});
  return { dataset, tags: [...place.tags, "some_columns"] };
};

module.exports = model;
