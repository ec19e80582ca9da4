/**
 * The names in bronze of a source's columns. A guard reads no other, so it cannot fail on one that a model made up.
 * @param {import("../guards").Model} source
 * @returns {string[]}
 */
function contractColumns({ file, options }) {
  try {
    const { asJson } = require(`../../../../${file.replace(/[^/]*$/, "")}${options.contract}`);
    return Object.entries(asJson.columns).map(([header, column]) => column?.name ?? snakeCase(header));
  } catch {
    // The runner reads the contract too, and names the line of a mistake.
    return [];
  }
}

/**
 * As intake names a column: `$ Volume` is `volume`.
 * @param {string} header
 */
function snakeCase(header) {
  return header
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .normalize("NFC")
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1_$2")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, "_")
    .replace(/^_|_$/g, "");
}

module.exports = { contractColumns, snakeCase };
