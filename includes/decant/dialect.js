// The one place that knows how DuckDB and Spark differ. Patterns keep to what RE2 and Java both read:
// no lookaround and no backreferences. An argument called `expr` is SQL; patterns and keys are plain text.

/** @typedef {string | number | bigint | boolean | null | undefined | Date} Literal */

/**
 * @param {string} duckdb
 * @param {string} spark
 */
function perEngine(duckdb, spark) {
  return dataform.projectConfig.vars.engine === "spark" ? spark : duckdb;
}

/**
 * A JavaScript value as SQL. A Date stands for its day in UTC.
 * @param {Literal} value
 */
function literal(value) {
  if (value === null || value === undefined) return "NULL";
  if (typeof value === "object") return `DATE '${value.toISOString().slice(0, 10)}'`;
  if (typeof value !== "string") return String(value).toUpperCase();
  // Tabs, line breaks and invisible spaces are spelled out, so that compiled SQL stays legible.
  const escaped = value
    .replace(/[\\']/g, "\\$&")
    .replace(/[^\S ]|\u200b/g, (space) => `\\u${space.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `'${escaped}'`;
}

/**
 * An inline table, as a SELECT.
 * @param {string[]} columns
 * @param {Literal[][]} rows With none, the columns are text.
 */
function values(columns, rows) {
  if (rows.length === 0) {
    return `SELECT ${columns.map((column) => `CAST(NULL AS STRING) AS ${column}`).join(", ")} WHERE FALSE`;
  }
  const tuples = rows.map((row) => `(${row.map(literal).join(", ")})`);
  return `SELECT * FROM (VALUES\n  ${tuples.join(",\n  ")}\n) AS inline_rows (${columns.join(", ")})`;
}

/**
 * The value that `entries` has for a text key, or NULL. Unlike CASE, it evaluates the key once.
 * @param {string} expr
 * @param {[key: string, value: Literal][]} entries
 */
function lookup(expr, entries) {
  const keys = entries.map(([key]) => literal(key)).join(", ");
  const found = entries.map(([, value]) => literal(value)).join(", ");
  return perEngine(
    `list_extract([${found}], list_position([${keys}], ${expr}))`,
    `try_element_at(map_from_arrays(array(${keys}), array(${found})), ${expr})`,
  );
}

/**
 * Whether the pattern is found anywhere in the text.
 * DuckDB tries it on every row, whereas it runs `regexExtract` once per distinct value of a repetitive column.
 * @param {string} expr
 * @param {string} pattern
 */
function regexMatches(expr, pattern) {
  return `${perEngine("regexp_matches", "regexp_like")}(${expr}, ${literal(pattern)})`;
}

/**
 * One group of the first match, or '' when there is no match.
 * @param {string} expr
 * @param {string} pattern
 * @param {number} [group] 0 is the whole match.
 */
function regexExtract(expr, pattern, group = 1) {
  return `regexp_extract(${expr}, ${literal(pattern)}, ${group})`;
}

/**
 * A replacement as SQL, for `regexReplaceWith`.
 * @param {string} text `$1` to `$9` stand for groups. Everything else stands for itself.
 */
function replacement(text) {
  const backslashes = text.replaceAll("\\", "\\\\");
  return literal(perEngine(backslashes.replace(/\$(\d)/g, "\\$1"), backslashes.replace(/\$(?!\d)/g, "\\$")));
}

/**
 * Replaces every match by what a SQL expression, made of `replacement`s, gives for the row.
 * @param {string} expr
 * @param {string} pattern
 * @param {string} replacementExpr
 */
function regexReplaceWith(expr, pattern, replacementExpr) {
  return `regexp_replace(${expr}, ${literal(pattern)}, ${replacementExpr}${perEngine(", 'g'", "")})`;
}

/**
 * Replaces every match.
 * @param {string} expr
 * @param {string} pattern
 * @param {string} text `$1` to `$9` stand for groups.
 */
function regexReplace(expr, pattern, text) {
  return regexReplaceWith(expr, pattern, replacement(text));
}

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

/**
 * A whole number with room for 38 digits.
 * @param {string} expr
 */
function bigInteger(expr) {
  return `CAST(${expr} AS ${perEngine("HUGEINT", "DECIMAL(38, 0)")})`;
}

/**
 * The exact quotient of whole numbers of up to 38 digits, cut toward zero, as BIGINT. NULL for a divisor of 0.
 * @param {string} dividend
 * @param {string} divisor
 */
function intDivide(dividend, divisor) {
  return perEngine(
    `CAST(${bigInteger(dividend)} // ${bigInteger(divisor)} AS BIGINT)`,
    `(${bigInteger(dividend)} div NULLIF(${bigInteger(divisor)}, 0))`,
  );
}

/**
 * One row per day, both ends included; none if an end is NULL or they are out of order. Use it like `splitRows`.
 * @param {string} from
 * @param {string} to
 */
function dateSeries(from, to) {
  const [first, last] = [`CAST(${from} AS DATE)`, `CAST(${to} AS DATE)`];
  return perEngine(
    `CAST(unnest(generate_series(${first}, ${last}, INTERVAL 1 DAY)) AS DATE)`,
    `explode(CASE WHEN ${first} <= ${last} THEN sequence(${first}, ${last}) END)`,
  );
}

/**
 * @param {string} date
 * @param {string | number} days
 */
function addDays(date, days) {
  return `(CAST(${date} AS DATE) + CAST(${days} AS INT))`;
}

/**
 * @param {string} timestamp
 * @param {string | number} seconds A whole number.
 */
function addSeconds(timestamp, seconds) {
  return `(${timestamp} + ${perEngine(`to_seconds(${seconds})`, `make_dt_interval(0, 0, 0, ${seconds})`)})`;
}

/**
 * Calendar days from one date or timestamp to another, as INT: positive when `to` is later.
 * @param {string} from
 * @param {string} to
 */
function daysBetween(from, to) {
  const [first, last] = [`CAST(${from} AS DATE)`, `CAST(${to} AS DATE)`];
  return perEngine(`CAST(${last} - ${first} AS INT)`, `datediff(${last}, ${first})`);
}

/**
 * 1 for Sunday to 7 for Saturday, as INT.
 * @param {string} date
 */
function dayOfWeek(date) {
  return perEngine(`CAST(dayofweek(${date}) + 1 AS INT)`, `dayofweek(${date})`);
}

/**
 * The ISO 8601 week, as INT.
 * @param {string} date
 */
function isoWeek(date) {
  return `CAST(weekofyear(${date}) AS INT)`;
}

/**
 * Text such as `2025-07`.
 * @param {string} date
 */
function yearMonth(date) {
  return perEngine(`strftime(${date}, '%Y-%m')`, `date_format(${date}, 'yyyy-MM')`);
}

/**
 * The timestamp in text that is known to look like 31/7/2025 or 7/31/2025, with or without 16:05 or 16:05:00.
 * NULL if there is no such day.
 * @param {string} expr
 * @param {"day-first" | "month-first"} order
 */
function slashedTimestamp(expr, order) {
  const [duckdb, spark] = order === "day-first" ? ["%d/%m/%Y", "d/M/yyyy"] : ["%m/%d/%Y", "M/d/yyyy"];
  return perEngine(
    `try_strptime(${expr}, ['${duckdb}', '${duckdb} %H:%M', '${duckdb} %H:%M:%S'])`,
    `try_to_timestamp(${expr}, '${spark}[ HH:mm[:ss]]')`,
  );
}

/**
 * ISO text that may end in an offset, as a timestamp in UTC, or NULL.
 * @param {string} expr
 */
function utcTimestamp(expr) {
  return perEngine(`CAST(TRY_CAST(${expr} AS TIMESTAMPTZ) AS TIMESTAMP)`, `TRY_CAST(${expr} AS TIMESTAMP)`);
}

/**
 * The timestamp in UTC that is so many milliseconds after 1970 began.
 * @param {string} expr A BIGINT.
 */
function fromEpochMillis(expr) {
  return `${perEngine("epoch_ms", "timestamp_millis")}(${expr})`;
}

/**
 * A 64-bit hash that is quick to group by. It differs between engines, so never store it.
 * @param {string[]} exprs
 */
function quickHash(exprs) {
  return `${perEngine("hash", "xxhash64")}(${exprs.join(", ")})`;
}

/** After a step's `AS`: compute it anew for each use, rather than hold all its rows. Spark always does. */
function streamed() {
  return perEngine("NOT MATERIALIZED", "");
}

/**
 * Of two queries with one result, the one that suits the engine. DuckDB cleans each distinct value once, so it
 * would rather read a step again than sort it. Spark cleans every row each time.
 * @param {{ rereading: string, sorting: string }} queries
 */
function cheaperOf({ rereading, sorting }) {
  return perEngine(rereading, sorting);
}

module.exports = {
  addDays,
  addSeconds,
  bigInteger,
  cheaperOf,
  dateSeries,
  dayOfWeek,
  daysBetween,
  fromEpochMillis,
  intDivide,
  isBareAscii,
  isoWeek,
  jsonText,
  literal,
  lookup,
  quickHash,
  regexExtract,
  regexMatches,
  regexReplace,
  regexReplaceWith,
  replacement,
  sha256,
  slashedTimestamp,
  splitRows,
  streamed,
  stripAccents,
  trim,
  upper,
  utcTimestamp,
  values,
  yearMonth,
};
