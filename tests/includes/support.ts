import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/** The includes, as a compilation for this engine sees them. One test file uses one engine. */
export function includesFor(engine) {
  globalThis.dataform = { projectConfig: { vars: { engine } } };
  const names = ["calendar", "dialect", "keys", "money", "parse", "states", "text"];
  return Object.fromEntries(names.map((name) => [name, require(`../../includes/${name}.js`)]));
}

/** The value of an expression, as text, for each row of an inline table. */
export async function evaluate(engine, expression, columns, rows) {
  const table = includesFor(engine.name).dialect.values(
    ["n", ...columns],
    rows.map((row, index) => [index, ...row]),
  );
  const results = await engine.query(
    `SELECT n, CAST(${expression} AS STRING) AS result FROM (${table}) AS cases ORDER BY n`,
  );
  return results.map((row) => row.result);
}
