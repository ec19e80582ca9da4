import type { Engine } from "../../engines/engine";
import { name } from "../../sql/quote";

/** A name as SQL: bare if it can be, and else in backticks. */
export type Quote = (identifier: string) => string;

/** No keywords to DuckDB, but Spark or both read them as a function or a clause. */
const ALSO_RESERVED = /^(current_(date|time|timestamp|user)|user|session_user|minus|interval|filter)$/;

export async function quoting(engine: Engine): Promise<Quote> {
  const keywords = await engine.query(
    "SELECT keyword_name FROM duckdb_keywords() WHERE keyword_category IN ('reserved', 'type_function')",
  );
  const reserved = new Set(keywords.map((row) => row.keyword_name));
  return (identifier) =>
    /^[a-z_][a-z\d_]*$/.test(identifier) && !reserved.has(identifier) && !ALSO_RESERVED.test(identifier)
      ? identifier
      : name(identifier);
}
