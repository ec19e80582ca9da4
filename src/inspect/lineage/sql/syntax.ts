// The parts of DuckDB's syntax tree that tracing reads, as json_serialize_sql names them.

export interface Expression {
  class: string;
  type: string;
  alias: string;
  children?: Expression[];
  child?: Expression;
  column_names?: string[];
  value?: { type: { id: string }; value?: unknown };
  /** Of a positional reference, from 1. */
  index?: number;
  function_name?: string;
  schema?: string;
  catalog?: string;
  filter?: Expression | null;
  order_bys?: unknown;
  /** A lambda's parameters. `expr` is its body, or what picks a star's columns. */
  lhs?: Expression;
  expr?: Expression | null;
  subquery?: { node: Query };
  subquery_type?: string;
}

export interface Star extends Expression {
  relation_name: string;
  /** Whether it is COLUMNS(…). */
  columns: boolean;
  exclude_list: string[];
  qualified_exclude_list: QualifiedName[];
  replace_list: { key: string; value: Expression }[];
  rename_list: { key: QualifiedName; value: string }[];
}

export interface QualifiedName {
  table: string;
  column: string;
}

export interface Modifier {
  type: string;
  orders?: { expression: Expression }[];
  distinct_on_targets?: Expression[];
}

export type Query = {
  modifiers: Modifier[];
  cte_map: { map: { key: string; value: { aliases: string[]; query: { node: Query } } }[] };
} & (Select | SetOperation | Recursion);

export interface Select {
  type: "SELECT_NODE";
  select_list: Expression[];
  from_table: From;
  where_clause: Expression | null;
  group_expressions: Expression[];
  aggregate_handling: string;
  having: Expression | null;
  qualify: Expression | null;
}

export interface SetOperation {
  type: "SET_OPERATION_NODE";
  setop_type: "UNION" | "UNION_BY_NAME" | "EXCEPT" | "INTERSECT";
  setop_all: boolean;
  left: Query;
  right: Query;
}

export interface Recursion {
  type: "RECURSIVE_CTE_NODE";
  cte_name: string;
  union_all: boolean;
  aliases: string[];
  key_targets?: Expression[];
  left: Query;
  right: Query;
}

export type From = { alias: string; column_name_alias?: string[] } & (
  | { type: "EMPTY" }
  | { type: "BASE_TABLE"; schema_name: string; table_name: string }
  | { type: "SUBQUERY"; subquery: { node: Query } }
  | { type: "EXPRESSION_LIST"; values: Expression[][] }
  | { type: "TABLE_FUNCTION"; function: Expression; with_ordinality?: string }
  | Join
  | Pivot
);

export interface Join {
  type: "JOIN";
  left: From;
  right: From;
  join_type: string;
  ref_type: string;
  condition: Expression | null;
  using_columns: string[];
}

export interface Pivot {
  type: "PIVOT";
  source: From;
  aggregates: Expression[];
  groups: string[];
  /** For UNPIVOT, the columns of values. */
  unpivot_names: string[];
  include_nulls: boolean;
  pivots: {
    pivot_expressions: Expression[];
    unpivot_names: string[];
    entries: { values: { value?: unknown }[]; star_expr: Expression | null; alias: string }[];
  }[];
}

/** The nearest expressions below any part of a tree. Kinds of expression that have no rule of their own need only this. */
export function partsOf(tree: unknown, found: Expression[] = []): Expression[] {
  if (typeof tree !== "object" || tree === null) return found;
  for (const part of Object.values(tree) as unknown[]) {
    if (isExpression(part)) found.push(part);
    else partsOf(part, found);
  }
  return found;
}

/** An expression and all within it, outside subqueries, the outermost first. */
export function allIn(tree: Expression): Expression[] {
  const all = [tree];
  for (const each of all) partsOf(each.class === "SUBQUERY" ? [each.child] : each, all);
  return all;
}

export function textOf(expression: Expression | null | undefined): string | undefined {
  const value = expression?.class === "CONSTANT" ? expression.value?.value : undefined;
  return typeof value === "string" ? value : undefined;
}

function isExpression(part: unknown): part is Expression {
  return typeof part === "object" && part !== null && "class" in part;
}
