const dialect = require("./dialect");

/**
 * The SHA-256 of a business key, in hex; never NULL. Parts are joined by `|`, with `\` before any `|` or `\`
 * in them and `\N` for NULL, so different keys never share a text, and an ordinary one-part key hashes as itself.
 * @param {...string} exprs
 */
function surrogate(...exprs) {
  if (exprs.length === 0) throw new Error("keys.surrogate needs at least one part of a business key.");
  const parts = exprs.map(
    (expr) =>
      String.raw`COALESCE(replace(replace(CAST(${expr} AS STRING), '\\', '\\\\'), '|', '\\|'), '\\N')`,
  );
  return dialect.sha256(parts.join(" || '|' || "));
}

module.exports = { surrogate };
