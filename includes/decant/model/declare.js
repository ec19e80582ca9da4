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

/** The path in the project of the file that is being compiled. Empty if Dataform does not say. */
function currentFile() {
  const file = globalThis.__dataform_current_file ?? "";
  return file.slice(dataform.rootDir.length + 1).replaceAll("\\", "/");
}

/** @param {string} file */
function tableOfFile(file) {
  const [, domain, layer, name] =
    /^definitions\/(\w+)\/(bronze|silver|gold)\/(?:.*\/)?(\w+)\.sqlx$/.exec(file) ?? [];
  if (name) return `${domain}_${layer}.${name}`;
  throw new Error(
    "model() takes its name from a path such as definitions/shop/silver/orders.sqlx, with only letters, digits " +
      'and underscores in the domain and the table. Move this file, or name it: model("shop_silver.orders").',
  );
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
 * @param {object} about
 * @param {string} about.description
 * @param {boolean} [about.warn]
 * @param {object} [about.expectation]
 * @param {boolean} [about.rowByRow] Whether it judges each row of its inputs alone, so that an increment may check only new ones.
 * @param {string} [about.file] The model's, for an assertion that is declared after that file has loaded.
 * @param {(self: string, context: DataformContext) => string} query
 */
function assertBeside(place, rule, { description, warn, expectation, rowByRow, file }, query) {
  if (!/^\w+$/.test(rule))
    throw new Error(`The rule name "${rule}" may have only letters, digits and underscores.`);
  assert(`${place.schema}_${place.name}_${rule}`, {
    description,
    ...(file && { filename: file }),
    tags: [...place.tags, ...(warn ? ["warn"] : []), ...(rowByRow ? ["row_by_row"] : [])],
    metadata: metadata({ parent: place.final, expectation }),
  }).query((context) => query(context.ref(place.schema, place.name), context));
}

/**
 * Dataform's own object for a table, once its file has loaded.
 * @param {{ schema?: string, name: string }} table
 */
function actionOf({ schema, name }) {
  return dataform.actions.find((each) => {
    const target = each.getTarget();
    return target.name === name && (schema === undefined || target.schema === schema);
  });
}

module.exports = { actionOf, assertBeside, currentFile, metadata, placeOf, tableOfFile };
