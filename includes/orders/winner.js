// Among duplicates the winner is the latest update stamp; then the later file; then the row with the fewest
// unusable values; then the first in its file.
const dedupe = require("../dedupe");

/**
 * A model's columns, by what makes each unusable. Free-text notes are left out.
 * @typedef {object} Rivalry
 * @property {string[]} key
 * @property {string} [stamp] The later wins, and a row with none loses.
 * @property {string[]} [values] Unusable when NULL.
 * @property {string[]} [labels] Unusable when NAO_INFORMADO or DESCONHECIDO.
 * @property {Record<string, string>} [checked] Unusable unless its condition holds, as for a reference.
 */

/** @param {Rivalry} rivalry */
function preference({ stamp, values = [], labels = [], checked = {} }) {
  const usable = [
    ...values.map((column) => `${column} IS NOT NULL`),
    ...labels.map((column) => `${column} NOT IN ('NAO_INFORMADO', 'DESCONHECIDO')`),
    ...Object.values(checked),
  ];
  return {
    prefer: stamp ? [`${stamp} DESC NULLS LAST`] : [],
    withinFile: [usable.map((condition) => `CASE WHEN ${condition} THEN 0 ELSE 1 END`).join(" + ")],
  };
}

/**
 * The columns other than the key and the stamp.
 * @param {Rivalry} rivalry
 */
function attributes({ values = [], labels = [], checked = {} }) {
  return [...values, ...labels, ...Object.keys(checked)];
}

/**
 * For a model's `_outcome`: NULL for each key's winner.
 * @param {string} self
 * @param {Rivalry} rivalry
 */
function outcome(self, rivalry) {
  const content = [...attributes(rivalry), ...(rivalry.stamp ? [rivalry.stamp] : [])];
  return dedupe.onePerKey(self, { key: rivalry.key, content, ...preference(rivalry) });
}

/**
 * For a large table: a SELECT of a step's rows with their `outcome`.
 * @param {string} self
 * @param {string} step The name of a CTE.
 * @param {Rivalry & { as?: string }} rivalry `as` names the new column, if it is not `_outcome`.
 */
function withOutcome(self, step, rivalry) {
  return dedupe.amongRepeats(step, { ...rivalry, outcome: outcome(self, rivalry) });
}

/**
 * 1 for the winner among the rows that share `within`, 2 for the next, and so on.
 * @param {string} within
 * @param {Rivalry} rivalry
 */
function rank(within, rivalry) {
  return `ROW_NUMBER() OVER (PARTITION BY ${within} ORDER BY ${dedupe.bestFirst(preference(rivalry))})`;
}

/** Customers and products are ranked twice, for silver and for their history, and both must pick the same row. */
const CUSTOMER = {
  key: ["customer_id"],
  stamp: "updated_at",
  values: ["estado", "data_cadastro"],
  labels: ["nome_cliente", "segmento", "porte", "cidade", "status_cliente"],
  checked: { email: "email LIKE '_%@_%._%'" },
};
const PRODUCT = {
  key: ["product_id"],
  stamp: "updated_at",
  values: ["list_price", "tags"],
  labels: ["name", "category", "subcategory", "status", "currency", "family"],
};

module.exports = { CUSTOMER, PRODUCT, attributes, outcome, rank, withOutcome };
