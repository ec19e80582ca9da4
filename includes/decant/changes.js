// Merging by key. The runner offers `<table>$changes`: the rows that this run added to a table or took from it.
// An incremental model clears the keys that those rows touch, and computes just these again, so it ends as a full
// build would. When an input that it does not list here changes, the runner rebuilds it whole.

/**
 * A `ref()`, with the key's expression if that differs. A lookup table, which lacks the key, gives the `join` to
 * another listed input that has it: { table: sellers, join: `${items} USING (seller_id)` }.
 * With `where`, an input stands for the table's rows that meet it, changed or not. Given the `has` of another slice,
 * that follows a change through any number of steps.
 * For a table with one row per key, `reads` lists the other columns that the model takes from it, and a change to any
 * of the rest is passed over. With `reads: []`, only keys that come or go count.
 * @typedef {string | { table: string, key?: string, join?: string, where?: string, reads?: string[] }} Input
 */

/**
 * The slice of an incremental model that is out of date: all of it, in a full build.
 * @param {DataformContext} context The model's `ctx`.
 * @param {string} key A column of the model. Rows that depend on each other must share it.
 * @param {Input[]} inputs Tables, not views.
 * @param {{ notNull?: boolean }} [options] Rows with a NULL key are in every slice. Without any, files can be skipped.
 */
function slice(context, key, inputs, { notNull = false } = {}) {
  const touched = inputs
    .map((input) => (typeof input === "string" ? { table: input } : input))
    .map(({ table, key: own = key, join, where, reads }) => {
      if (reads && (join || where))
        throw new Error("An input with `reads` can have no `join` and no `where`.");
      if (where) return `SELECT ${own} FROM ${table} WHERE ${where}`;
      // What was taken out and put back as it was is among the changes twice.
      const differing = reads ? ` GROUP BY ${[own, ...reads].join(", ")} HAVING COUNT(*) % 2 = 1` : "";
      return `SELECT ${own} FROM ${of(table)}${join ? ` JOIN ${join}` : ""}${differing}`;
    })
    .join(" UNION ALL ");

  /** @param {string} expr */
  const has = (expr) => {
    if (!context.incremental()) return "TRUE";
    return notNull ? `${expr} IN (${touched})` : `(${expr} IS NULL OR ${expr} IN (${touched}))`;
  };
  return {
    /** A condition: whether this value of the key is in the slice. */
    has,
    /** For pre_operations: deletes the slice's old rows. */
    clear: context.incremental() ? `DELETE FROM ${context.self()} WHERE ${has(key)}` : "",
  };
}

/**
 * Makes an incremental model merge by key: it clears the slice, and gives it. As SQL, it is the condition that `key`
 * is in the slice.
 * @param {DataformContext} context The model's `ctx`.
 * @param {string} key A column of the model. Rows that depend on each other must share it.
 * @param {Input[]} inputs Tables, not views.
 * @param {{ notNull?: boolean }} [options]
 */
function mergeBy(context, key, inputs, options) {
  const { has, clear } = slice(context, key, inputs, options);
  // A model's pre-operations serve its full build too.
  if (clear) context.preOps((each) => (each.incremental() ? clear : ""));
  return { has, toString: () => has(key) };
}

/**
 * A table's changed rows, with all its columns. Only an incremental run has them.
 * @param {string} table As `ref()` gives it.
 */
function of(table) {
  return `${table.slice(0, -1)}$changes\``;
}

module.exports = { mergeBy, of, slice };
