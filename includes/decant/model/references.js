const dialect = require("../dialect");
const { assertBeside, placeOf } = require("./declare");

/**
 * `table`, `table.column` or `schema.table.column`. A NULL key is missing from it unless it is `nullable`, and a
 * missing key stops the run unless it is to `warn`.
 * @typedef {string | { to: string, nullable?: boolean, warn?: boolean }} Reference
 */

/**
 * Asserts that every foreign key is in its table. The report draws its ER diagrams from these.
 * @param {import("./declare").Place} place
 * @param {Record<string, Reference>} references
 */
function declareFor(place, references) {
  const keys = Object.entries(references).map(([own, reference]) => foreignKey(place, own, reference));
  for (const warn of [false, true]) {
    const checked = keys.filter((key) => key.warn === warn);
    if (checked.length === 0) continue;
    assertBeside(
      place,
      warn ? "references_are_known" : "references",
      { description: "Every foreign key is in its table.", warn },
      (self, context) => checked.map((key) => missingValues(key, self, context)).join("\nUNION ALL"),
    );
  }
  return Object.fromEntries(keys.map(({ own, column, final }) => [own, { table: final, column }]));
}

/**
 * @param {import("./declare").Place} place
 * @param {string} quoted The key's column.
 * @param {Reference} reference
 */
function foreignKey(place, quoted, reference) {
  const own = quoted.replaceAll("`", "");
  const {
    to,
    nullable = false,
    warn = false,
    ...rest
  } = typeof reference === "string" ? { to: reference } : reference;
  const parts = typeof to === "string" ? to.replaceAll("`", "").split(".") : [];
  const [schema = "", name = "", column = own] = parts.length < 3 ? [place.schema, ...parts] : parts;
  if (!name || !column || parts.length > 3 || Object.keys(rest).length > 0) {
    throw new Error(
      `The reference of ${own} must be "table", "table.column", "schema.table.column" or { to, nullable, warn }, ` +
        `not ${JSON.stringify(reference)}.`,
    );
  }
  const table = `${schema}.${name}`;
  const final = /_(bronze|silver|gold)$/.test(schema) ? placeOf(table).final : table;
  return { own, schema, name, column, final, nullable, warn };
}

/**
 * @param {ReturnType<typeof foreignKey>} key
 * @param {string} self
 * @param {DataformContext} context
 */
function missingValues({ own, schema, name, column, final, nullable, warn }, self, context) {
  const value = `CAST(used.\`${own}\` AS STRING)`;
  const problem = `concat('${own} ', COALESCE(${value}, 'NULL'), ${dialect.literal(` is not in ${final}`)})`;
  return `
SELECT '${own}' AS foreign_key, ${value} AS missing_value${warn ? `, ${problem} AS problem` : ""}
FROM (SELECT DISTINCT \`${own}\` FROM ${self}${nullable ? ` WHERE \`${own}\` IS NOT NULL` : ""}) AS used
WHERE NOT EXISTS (
  SELECT 1 FROM ${context.ref(schema, name)} AS known WHERE known.\`${column}\` = used.\`${own}\`
)`;
}

module.exports = { declareFor };
