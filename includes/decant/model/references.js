const { assertBeside, placeOf } = require("./declare");

/**
 * Asserts that every foreign key, NULL included, is in its table. The report draws its ER diagrams from these.
 * @param {import("./declare").Place} place
 * @param {Record<string, string>} references Each column's `table`, or `table.column` if the name differs there.
 */
function declareFor(place, references) {
  const keys = Object.entries(references).map(([own, target]) => {
    const [table, column = own] = target.split(".");
    return { own, column, target: placeOf(`${place.schema}.${table}`) };
  });
  assertBeside(place, "references", { description: "Every foreign key is in its table." }, (self, context) =>
    keys
      .map(
        ({ own, column, target }) => `
SELECT '${own}' AS foreign_key, CAST(used.${own} AS STRING) AS missing_value
FROM (SELECT DISTINCT ${own} FROM ${self}) AS used
WHERE NOT EXISTS (
  SELECT 1 FROM ${context.ref(target.schema, target.name)} AS known WHERE known.${column} = used.${own}
)`,
      )
      .join("\nUNION ALL"),
  );
  return Object.fromEntries(keys.map(({ own, column, target }) => [own, { table: target.final, column }]));
}

module.exports = { declareFor };
