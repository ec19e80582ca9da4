// A dashboard's `with` entries: which of them a query reads, and how they get in front of it.
import { identifier, toDuckDb } from "../../engines/duckdb/spelling";
import { SqlError } from "../../engines/engine";
import type { Parser } from "../../inspect/lineage/sql/parser";
import type { From, Query } from "../../inspect/lineage/sql/syntax";
import { tokenize } from "../../sql/tokens";

export interface NamedQuery {
  /** In lower case. */
  name: string;
  sql: string;
}

export const bracketed = (sql: string): string => `(\n${sql.replace(/;\s*$/, "")}\n)`;

/** Puts the named queries that `sql` may read, itself or through another, in front of it. */
export function withNamed(sql: string, queries: NamedQuery[]): string {
  return queries.reduceRight((inner, query) => {
    const isNamed = tokenize(inner, "standard").some(
      ({ kind, value }) => kind !== "string" && value.toLowerCase() === query.name,
    );
    return isNamed
      ? `WITH ${identifier(query.name)} AS ${bracketed(query.sql)} SELECT * FROM ${bracketed(inner)}`
      : inner;
  }, sql);
}

/** The named queries that `sql` really reads. A column, an alias or a CTE of its own can have the same name as one. */
export async function namedIn(parser: Parser, sql: string, queries: NamedQuery[]): Promise<Set<string>> {
  const tablesOf = async (text: string): Promise<string[]> => {
    try {
      return tablesIn(await parser.query(toDuckDb(text, "standard")), []);
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      return tokenize(text, "standard").map(({ value }) => value.toLowerCase());
    }
  };
  const wanted = new Set(await tablesOf(sql));
  const read = new Set<string>();
  for (const query of queries.toReversed()) {
    if (!wanted.has(query.name)) continue;
    read.add(query.name);
    for (const name of await tablesOf(query.sql)) wanted.add(name);
  }
  return read;
}

function tablesIn(tree: unknown, hidden: string[]): string[] {
  if (typeof tree !== "object" || tree === null) return [];
  const from = tree as From;
  if (from.type === "BASE_TABLE") {
    const name = from.table_name.toLowerCase();
    return from.schema_name === "" && !hidden.includes(name) ? [name] : [];
  }
  const { cte_map: ctes, cte_name: self, ...rest } = tree as Partial<Query> & { cte_name?: string };
  const own = [...hidden, ...(self ? [self.toLowerCase()] : [])];
  const found = (ctes?.map ?? []).flatMap(({ key, value }) => {
    const tables = tablesIn(value, own);
    own.push(key.toLowerCase());
    return tables;
  });
  return [...found, ...Object.values(rest).flatMap((part) => tablesIn(part, own))];
}
