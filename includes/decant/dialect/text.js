const { literal } = require("./constants");
const { perEngine } = require("./engine");

/**
 * Removes any of these characters from both ends.
 * @param {string} expr
 * @param {string} characters
 */
function trim(expr, characters) {
  return `${perEngine("trim", "btrim")}(${expr}, ${literal(characters)})`;
}

/**
 * A condition: whether the text is ASCII, and neither empty nor blank at either end.
 * @param {string} expr
 */
function isBareAscii(expr) {
  const bytes = perEngine("strlen", "octet_length");
  return `(${bytes}(${expr}) = length(${expr}) AND ascii(${expr}) > 32 AND ascii(right(${expr}, 1)) > 32)`;
}

/**
 * Upper case. Left alone, Spark would turn ß into SS where DuckDB gives ẞ.
 * @param {string} expr
 */
function upper(expr) {
  return `upper(${perEngine(expr, `replace(${expr}, 'ß', 'ẞ')`)})`;
}

/** Spark cannot decompose letters, so it gets a table of the Latin ones that have accents. */
const ACCENTED = Array.from({ length: 0x250 - 0xc0 }, (_, index) => String.fromCharCode(0xc0 + index)).filter(
  (letter) => letter.normalize("NFD") !== letter,
);
const UNACCENTED = ACCENTED.map((letter) => letter.normalize("NFD")[0]);

/** @param {string} expr */
function stripAccents(expr) {
  return perEngine(
    `strip_accents(${expr})`,
    `translate(${expr}, '${ACCENTED.join("")}', '${UNACCENTED.join("")}')`,
  );
}

/**
 * The SHA-256 of text, in lower-case hex.
 * @param {string} expr
 */
function sha256(expr) {
  return perEngine(`sha256(${expr})`, `sha2(${expr}, 256)`);
}

/**
 * One row per part of the text, and none for NULL. Use it once in a SELECT list, with nothing around it.
 * @param {string} expr
 * @param {string} separator
 */
function splitRows(expr, separator) {
  return perEngine(
    `unnest(string_split(${expr}, ${literal(separator)}))`,
    `explode(split(${expr}, ${literal(`\\Q${separator}\\E`)}))`,
  );
}

/**
 * A top-level key of JSON text, as text. NULL when the key is absent or the JSON is broken.
 * @param {string} expr
 * @param {string} key
 */
function jsonText(expr, key) {
  return perEngine(
    `CASE WHEN json_valid(${expr}) THEN json_extract_string(${expr}, ${literal(`$."${key}"`)}) END`,
    `get_json_object(${expr}, ${literal(`$['${key}']`)})`,
  );
}

module.exports = { isBareAscii, jsonText, sha256, splitRows, stripAccents, trim, upper };
