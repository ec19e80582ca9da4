/**
 * @typedef {object} Place
 * @property {string} domain
 * @property {string} layer
 * @property {string} schema
 * @property {string} name
 * @property {string[]} tags
 * @property {string} final `schema.name` in the lake, after any --schema-suffix and --table-prefix.
 */

/**
 * @param {string} table As `<domain>_<layer>.<table>`.
 * @param {string[]} [tags]
 * @returns {Place}
 */
function placeOf(table, tags = []) {
  const [, domain, layer, name] = /^(\w+)_(bronze|silver|gold)\.(\w+)$/.exec(table) ?? [];
  if (!domain || !layer || !name) {
    throw new Error(`"${table}" is not of the form <domain>_<bronze, silver or gold>.<table>.`);
  }
  const { schemaSuffix, tablePrefix } = dataform.projectConfig;
  const schema = `${domain}_${layer}`;
  const final = `${schema}${schemaSuffix ? `_${schemaSuffix}` : ""}.${tablePrefix ? `${tablePrefix}_` : ""}${name}`;
  return { domain, layer, schema, name, tags: [domain, layer, ...tags], final };
}

/**
 * Facts for the runner, in the one place where Dataform's graph carries anything extra.
 * @param {object} facts
 */
function metadata(facts) {
  return { extraProperties: { fields: { decant: { stringValue: JSON.stringify(facts) } } } };
}

/**
 * Declares an assertion that belongs to a table.
 * @param {Place} place
 * @param {string} rule
 * @param {{ description: string, warn?: boolean, expectation?: object }} about
 * @param {(self: string, context: DataformContext) => string} query
 */
function assertBeside(place, rule, { description, warn, expectation }, query) {
  if (!/^\w+$/.test(rule))
    throw new Error(`The rule name "${rule}" may have only letters, digits and underscores.`);
  assert(`${place.schema}_${place.name}_${rule}`, {
    description,
    tags: warn ? [...place.tags, "warn"] : place.tags,
    metadata: metadata({ parent: place.final, expectation }),
  }).query((context) => query(context.ref(place.schema, place.name), context));
}

module.exports = { assertBeside, metadata, placeOf };
