const { actionOf } = require("../declare");

/** @typedef {{ schema?: string, name: string }} Table */

/** The rest of a context names or configures the model, which a trial must not. */
const IDLE = "name schema database where preOps postOps disabled bigquery dependencies tags".split(" ");

/**
 * A model's query as a full build has it, and the tables that it reads, also through views. Dataform has yet to
 * compile it, so the names of tables in it are not final.
 * @param {Table} table
 * @param {Set<unknown>} [seen]
 * @returns {{ query: string, inputs: Table[] }}
 */
function trialOf(table, seen = new Set()) {
  const action = actionOf(table);
  seen.add(action);
  /** @type {Table[]} */
  const inputs = [];
  /** @type {DataformContext["ref"]} */
  const ref = (...parts) => {
    const [name = "", schema] = parts.flat().reverse();
    inputs.push(typeof name === "string" ? { schema: schema?.toString(), name } : name);
    return "`input.table`";
  };
  const own = {
    ref,
    resolve: ref,
    self: () => `\`${"final" in table ? table.final : table.name}\``,
    /** @type {DataformContext["when"]} */
    when: (condition, then, otherwise = "") => (condition ? then : otherwise),
    incremental: () => false,
  };
  const context = { ...Object.fromEntries(IDLE.map((name) => [name, () => ""])), ...own };

  let query = "";
  try {
    const given = action?.contextableQuery;
    query = typeof given === "function" ? given(/** @type {never} */ (context)) : (given ?? "");
  } catch {
    // Dataform meets the same error when it compiles the model, and reports it with its file.
  }
  const views = inputs.filter(
    (input) => actionOf(input)?.proto?.type === "view" && !seen.has(actionOf(input)),
  );
  return { query, inputs: [...inputs, ...views.flatMap((view) => trialOf(view, seen).inputs)] };
}

module.exports = { trialOf };
