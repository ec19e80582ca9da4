import { flowOf, valueOf } from "./expressions";
import { acting, merged, type Flow } from "./flow";
import { traceFrom } from "./from";
import {
  anyOf,
  EMPTY,
  everything,
  fieldOf,
  isListed,
  opaque,
  renamed,
  settled,
  stacked,
  stackedByName,
} from "./relation";
import type { Relation } from "./relation";
import { inputOf, within, type Scope } from "./scope";
import { columnsOf, isUnnest } from "./stars";
import { allIn, partsOf } from "./syntax";
import type { Expression, Modifier, Query, Recursion, Select, SetOperation } from "./syntax";

/** Where each column of a query comes from. Without `isNamed`, an expression that has no alias gets no name. */
export async function traceQuery(outer: Scope, query: Query, isNamed = true): Promise<Relation> {
  let scope = outer;
  for (const { key, value } of query.cte_map.map) {
    scope = withCte(scope, key, renamed(await traceQuery(scope, value.query.node), value.aliases));
  }
  if (query.type === "SELECT_NODE") return traceSelect(scope, query, query.modifiers, isNamed);
  const result =
    query.type === "SET_OPERATION_NODE"
      ? await traceSetOperation(scope, query, isNamed)
      : query.type === "RECURSIVE_CTE_NODE"
        ? await traceRecursion(scope, query)
        : opaque(scope.around.untraced("it has a kind of query that is not followed"));
  // Its ORDER BY can name a column as any branch does, so one that is not the first's could be any.
  const input = { ...result, unlisted: [...result.unlisted, ...opaque(everything(result)).unlisted] };
  return modified(within(scope, inputOf(input)), result, query.modifiers);
}

function withCte(scope: Scope, name: string, relation: Relation): Scope {
  return { ...scope, ctes: new Map(scope.ctes).set(name.toLowerCase(), relation) };
}

async function traceSelect(
  outer: Scope,
  select: Select,
  modifiers: Modifier[],
  isNamed: boolean,
): Promise<Relation> {
  const input = await traceFrom(outer, select.from_table);
  const scope = within(outer, input);
  const result: Relation = { ...EMPTY, fields: [], unlisted: [] };
  const rows = [input.rows];
  const aggregates =
    select.aggregate_handling === "FORCE_AGGREGATES" && (await scope.around.parser.aggregateNames());

  for (const item of select.select_list) {
    const columns = await columnsOf(scope, item, isNamed);
    result.fields.push(...columns.fields);
    result.unlisted.push(...columns.unlisted);
    if (item.alias) scope.aliases.push(...columns.fields);
    for (const call of allIn(item).filter(isUnnest)) {
      const { flow, parts } = await valueOf(scope, call.children![0]!);
      if (!parts || call.children!.length > 1) rows.push(acting("unnest", flow));
    }
    // This is GROUP BY ALL.
    if (
      aggregates &&
      !allIn(item).some((each) => each.class === "FUNCTION" && aggregates.has(each.function_name!))
    )
      rows.push(acting("grouping", everything(columns)));
  }

  rows.push(acting("filter", await flowOf(scope, select.where_clause)));
  for (const key of select.group_expressions)
    rows.push(acting("grouping", byPosition(result, key) ?? (await flowOf(scope, key))));
  rows.push(acting("filter", await flowOf({ ...scope, readsAliases: true }, select.having, select.qualify)));
  return modified(scope, { ...result, rows: merged(...rows) }, modifiers);
}

function byPosition(result: Relation, key: Expression): Flow | undefined {
  const isNumber = key.class === "CONSTANT" && key.value?.type.id === "INTEGER";
  const position = isNumber ? Number(key.value?.value) : key.index;
  if (position === undefined) return undefined;
  return (isListed(result) && result.fields[position - 1]?.flow) || anyOf(result);
}

/** DISTINCT, ORDER BY and LIMIT. An order counts without a limit too, as what reads the rows can depend on it. */
async function modified(scope: Scope, result: Relation, modifiers: Modifier[]): Promise<Relation> {
  const keyFlow = async (key: Expression): Promise<Flow> => {
    if (key.class === "STAR" && !key.expr) return everything(result);
    const selected = key.column_names?.length === 1 && fieldOf(result.fields, key.column_names[0]!);
    return selected
      ? selected.flow
      : (byPosition(result, key) ?? flowOf({ ...scope, readsAliases: true }, key));
  };
  const rows = [result.rows];
  for (const modifier of modifiers) {
    const isDistinct = modifier.type === "DISTINCT_MODIFIER";
    const keys = modifier.distinct_on_targets ?? modifier.orders?.map((order) => order.expression);
    if (!keys) rows.push(acting("filter", await flowOf(scope, ...partsOf(modifier))));
    else if (isDistinct && keys.length === 0) rows.push(acting("grouping", everything(result)));
    for (const key of keys ?? []) rows.push(acting(isDistinct ? "grouping" : "sort", await keyFlow(key)));
  }
  return { ...result, rows: merged(...rows) };
}

async function traceSetOperation(scope: Scope, operation: SetOperation, isNamed: boolean): Promise<Relation> {
  const isByName = operation.setop_type === "UNION_BY_NAME";
  const left = await traceQuery(scope, operation.left, isNamed || isByName);
  const right = await traceQuery(scope, operation.right, isByName);
  if (!operation.setop_type.startsWith("UNION"))
    return {
      ...left,
      rows: merged(left.rows, right.rows, acting("filter", everything(left), everything(right))),
    };
  const both = isByName ? stackedByName(left, right) : stacked(left, right);
  return operation.setop_all ? both : distinct(both);
}

async function traceRecursion(scope: Scope, recursion: Recursion): Promise<Relation> {
  const { cte_name: name, left, right, aliases, union_all: keepsAll, key_targets: keys = [] } = recursion;
  return settled(renamed(await traceQuery(scope, left), aliases), async (so) => {
    const both = stacked(so, await traceQuery(withCte(scope, name, so), right, false));
    return keepsAll && keys.length === 0 ? both : distinct(both);
  });
}

function distinct(relation: Relation): Relation {
  return { ...relation, rows: merged(relation.rows, acting("grouping", everything(relation))) };
}
