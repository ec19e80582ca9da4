import type { DuckDb } from "../../../engines/duckdb/duckdb";
import { literal } from "../../../engines/duckdb/spelling";
import { SqlError } from "../../../engines/engine";
import { keyword } from "../../../sql/statements";
import { outermost, tokenize } from "../../../sql/tokens";
import type { Expression, Query, Select } from "./syntax";

/** Stands for the values of a PIVOT that lists none. */
export const ANY_VALUE = "__any_value";

/** Asks DuckDB what SQL says. All SQL here is in DuckDB's own spelling, and no table is read. */
export class Parser {
  private aggregates?: Promise<Set<string>>;

  constructor(private readonly duckDb: DuckDb) {}

  async query(sql: string): Promise<Query> {
    const json = await this.value(`json_serialize_sql(${literal(withPivotValues(sql))})`);
    // A place that is not known is a number too large for JavaScript to hand back.
    const parsed = JSON.parse(json.replace(/"query_location":\d+/g, '"query_location":0')) as {
      error_message?: string;
      statements?: { node: Query }[];
    };
    const query = parsed.statements?.[0]?.node;
    if (!query) throw new SqlError(parsed.error_message ?? "it has no query");
    return query;
  }

  async expression(sql: string): Promise<Expression> {
    return ((await this.query(`SELECT ${sql}\n`)) as Select).select_list[0]!;
  }

  /** An expression as SQL, which is also the name of its column if it has no alias. */
  async spell(expression: Expression): Promise<string> {
    const node = { ...(await this.query("SELECT 1")), select_list: [{ ...expression, alias: "" }] };
    const json = JSON.stringify({ error: false, statements: [{ node }] });
    return (await this.value(`json_deserialize_sql(${literal(json)})`)).slice("SELECT ".length);
  }

  /** The value of an expression that gives a list of names. */
  async names(sql: string): Promise<string[]> {
    return JSON.parse(await this.value(`to_json(CAST(${sql} AS VARCHAR[]))`)) as string[];
  }

  aggregateNames(): Promise<Set<string>> {
    const all =
      "(SELECT list(DISTINCT function_name) FROM duckdb_functions() WHERE function_type = 'aggregate')";
    return (this.aggregates ??= this.names(all).then((names) => new Set(names)));
  }

  private async value(sql: string): Promise<string> {
    const [row] = await this.duckDb.native(`SELECT ${sql} AS value`);
    return String(row?.value);
  }
}

/** DuckDB has no tree for a PIVOT that finds its values in the data, so each such column is given one. */
function withPivotValues(sql: string): string {
  if (!/pivot/i.test(sql)) return sql;
  const tokens = tokenize(sql, "standard");
  const texts = new Map(tokens.map((token) => [token, token.source]));
  for (const [at, token] of tokens.entries()) {
    if (!/^PIVOT(_WIDER)?$/.test(keyword(token))) continue;
    let depth = 0;
    const end = tokens.findIndex(
      (each, index) =>
        index > at && (depth += Number(keyword(each) === "(") - Number(keyword(each) === ")")) < 0,
    );
    const clause = outermost(tokens.slice(at + 1, end < 0 ? undefined : end));
    const on = clause.findIndex((each) => keyword(each) === "ON");
    const isStandardForm = tokens
      .slice(at + 1, clause[1] && tokens.indexOf(clause[1]))
      .some((each) => keyword(each) === "FOR");
    if (on < 0 || (keyword(clause[0]) === "(" && isStandardForm)) continue;
    let first = on + 1;
    for (let next = first; next <= clause.length; next++) {
      const isLast = next === clause.length || /^(USING|GROUP|ORDER|LIMIT)$/.test(keyword(clause[next]));
      if (!isLast && keyword(clause[next]) !== ",") continue;
      const item = clause.slice(first, next);
      if (item[0] && !item.some((each) => keyword(each) === "IN")) {
        texts.set(item[0], `(${texts.get(item[0])}`);
        texts.set(item.at(-1)!, `${texts.get(item.at(-1)!)}) IN ('${ANY_VALUE}')`);
      }
      if (isLast) break;
      first = next + 1;
    }
  }
  return [...texts.values()].join("");
}
