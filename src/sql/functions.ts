// Which of the engines' functions give the same result from the same rows.

/**
 * Functions of the clock, chance or the session. A test holds this to what `duckdb_functions()` says of each function's
 * stability, which cannot replace it: DuckDB calls `age` and `current_localtimestamp` consistent.
 */
export const UNREPEATABLE_FUNCTIONS = new Set(
  `ago now today get_current_time get_current_timestamp transaction_timestamp current_date current_time
  current_timestamp current_localtime current_localtimestamp localtime localtimestamp pg_conf_load_time
  pg_postmaster_start_time curdate current_timezone

  random rand randn randstr uniform shuffle setseed uuid uuidv4 uuidv7 gen_random_uuid reservoir_quantile nextval currval

  current_setting current_catalog current_database current_schema current_schemas in_search_path current_query
  current_query_id current_connection_id current_transaction_id txid_current getenv stats write_log sleep_ms pg_sleep
  pg_get_viewdef pg_get_constraintdef format_type get_block_size version monotonically_increasing_id
  spark_partition_id input_file_name reflect java_method`.split(/\s+/),
);

/** These read the clock when they are given fewer arguments than this. */
export const CLOCK_BY_DEFAULT = new Map([
  ["age", 2],
  ["unix_timestamp", 1],
]);

/** Words that read the clock with no brackets after them. */
export const CLOCK_WORD = /^(current_(date|time|timestamp)|localtime(stamp)?)$/i;

/** Table functions that make rows from their arguments alone. Any other, such as `read_csv`, reads the world outside. */
export const GENERATORS = new Set(
  `range generate_series unnest repeat repeat_row json_each json_tree explode explode_outer posexplode
  posexplode_outer inline inline_outer stack json_tuple`.split(/\s+/),
);
