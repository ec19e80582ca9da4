const { perEngine } = require("./engine");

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
    `try_to_timestamp(${expr}, '${spark}[ H:mm[:ss]]')`,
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

module.exports = {
  addDays,
  addSeconds,
  dateSeries,
  dayOfWeek,
  daysBetween,
  fromEpochMillis,
  isoWeek,
  slashedTimestamp,
  utcTimestamp,
  yearMonth,
};
