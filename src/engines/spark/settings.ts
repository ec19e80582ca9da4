/** How much of a landing file one task reads. */
export const SPLIT_BYTES = 64 * 2 ** 20;

/** Up to this many input rows, planning and scheduling cost more than the work. */
export const SMALL_ROWS = 200_000;

/** What makes answers equal DuckDB's. Each is set even where it is Spark's default, as a cluster's may differ. */
const MEANING = {
  "spark.sql.session.timeZone": "UTC",
  "spark.sql.timestampType": "TIMESTAMP_LTZ",
  "spark.sql.ansi.enabled": "true",
  "spark.sql.caseSensitive": "false",
  "spark.sql.legacy.timeParserPolicy": "CORRECTED",
  "spark.sql.parser.escapedStringLiterals": "false",
  // Otherwise `${env:HOME}` inside a string would be replaced.
  "spark.sql.variable.substitute": "false",
  "spark.sql.files.ignoreCorruptFiles": "false",
  "spark.sql.files.ignoreMissingFiles": "false",
  "spark.sql.parquet.outputTimestampType": "TIMESTAMP_MICROS",
  "spark.sql.parquet.writeLegacyFormat": "false",
  "spark.sql.parquet.datetimeRebaseModeInRead": "CORRECTED",
  "spark.sql.parquet.datetimeRebaseModeInWrite": "CORRECTED",
  "spark.sql.execution.arrow.useLargeVarTypes": "false",
};

const ECONOMY = {
  "spark.sql.connect.serverStacktrace.enabled": "false",
  // Without it, the server keeps no error's cause for the runner to ask for.
  "spark.sql.connect.enrichError.enabled": "true",
  // The files of a table are named one by one, so no job need go looking for them.
  "spark.sql.sources.parallelPartitionDiscovery.threshold": "100000",
  // With a writer open for each value of `splitBy`, rows need no sorting.
  "spark.sql.maxConcurrentOutputFileWriters": "8",
  // Java only interprets a longer method. Past this, Spark generates many short ones for a stage in place of one.
  "spark.sql.codegen.hugeMethodLimit": "8000",
  // Spark describes each plan for its UI, in full unless told otherwise.
  "spark.sql.ui.explainMode": "simple",
};

/** Left alone, Spark cuts a file by the number of cores alive, and a row's line number rests on the cuts. */
const FIXED_SPLITS = {
  "spark.sql.files.maxPartitionBytes": String(SPLIT_BYTES),
  "spark.sql.files.minPartitionNum": "1",
  "spark.sql.files.maxPartitionNum": String(2 ** 31 - 1),
};

/** One task does the whole statement, and nothing is compiled for it. */
const ONE_TASK = {
  "spark.sql.shuffle.partitions": "1",
  "spark.sql.leafNodeDefaultParallelism": "1",
  "spark.sql.adaptive.enabled": "false",
  "spark.sql.autoBroadcastJoinThreshold": "-1",
  "spark.sql.maxSinglePartitionBytes": String(2n ** 63n - 1n),
  "spark.sql.codegen.wholeStage": "false",
  "spark.sql.codegen.factoryMode": "NO_CODEGEN",
  "spark.sql.constraintPropagation.enabled": "false",
};

/**
 * Settings belong to a session and statements overlap, so each profile has a session of its own.
 * For large statements the server's own tuning stands.
 */
export const PROFILES = {
  small: { ...MEANING, ...ECONOMY, ...FIXED_SPLITS, ...ONE_TASK },
  large: { ...MEANING, ...ECONOMY },
  largeScan: { ...MEANING, ...ECONOMY, ...FIXED_SPLITS },
};

export type Profile = keyof typeof PROFILES;
