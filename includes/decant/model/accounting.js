const { assertBeside } = require("./declare");

/**
 * Asserts, for each file, that rows read = kept + duplicates + superseded + quarantined. Intake counts the rows
 * read by itself, so a model whose filter loses a row, or whose join doubles one, is caught.
 * @param {import("./declare").Place} silver
 * @param {import("./declare").Place} bronze
 */
function declareFor(silver, bronze) {
  assertBeside(
    silver,
    "accounts_for_every_row",
    { description: "For each file, rows read = kept + duplicates + superseded + quarantined." },
    (self, context) => `
WITH fates AS (
  SELECT source_file, 'read' AS fate, rows_read AS n
  FROM ${context.ref("control", "source_files")} WHERE model = '${bronze.final}'
  UNION ALL
  SELECT source_file, 'kept', COUNT(*) FROM ${self} GROUP BY source_file
  UNION ALL
  SELECT source_file, outcome, COUNT(*)
  FROM ${context.ref("control", "duplicates")} WHERE model = '${silver.final}' GROUP BY source_file, outcome
  UNION ALL
  SELECT source_file, 'quarantined', COUNT(*)
  FROM ${context.ref("control", "quarantine")} WHERE model IN ('${bronze.final}', '${silver.final}') GROUP BY source_file
)
SELECT
  source_file,
  ${["read", "kept", "duplicate", "superseded", "quarantined"]
    .map((fate) => `SUM(CASE WHEN fate = '${fate}' THEN n ELSE 0 END) AS rows_${fate}`)
    .join(",\n  ")}
FROM fates
GROUP BY source_file
HAVING SUM(CASE WHEN fate = 'read' THEN n ELSE -n END) <> 0`,
  );
  return bronze.final;
}

module.exports = { declareFor };
