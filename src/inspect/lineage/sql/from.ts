import { expandMacro, flowOf, valueOf } from "./expressions";
import { acting, from, merged, NOTHING, type Flow } from "./flow";
import { tracePivot } from "./pivots";
import { traceQuery } from "./queries";
import {
  anyColumn,
  columnOf,
  EMPTY,
  everything,
  fieldOf,
  isListed,
  opaque,
  renamed,
  same,
  without,
} from "./relation";
import type { Field, Relation } from "./relation";
import { inputOf, NO_INPUT, within, type Input, type Scope } from "./scope";
import { isUnnest } from "./stars";
import { textOf, type Expression, type From, type Join } from "./syntax";

/** Table functions that give nothing but what their arguments hold, with their columns. */
const GENERATORS: Record<string, string[]> = {
  range: ["range"],
  generate_series: ["generate_series"],
  repeat: ["repeat"],
  json_each: ["key", "value", "type", "atom", "id", "parent", "fullkey", "path"],
  json_tree: ["key", "value", "type", "atom", "id", "parent", "fullkey", "path"],
};

export async function traceFrom(scope: Scope, source: From): Promise<Input> {
  if (source.type === "EMPTY") return NO_INPUT;
  if (source.type === "JOIN") return traceJoin(scope, source);
  const own =
    source.type === "BASE_TABLE"
      ? source.table_name
      : source.type === "TABLE_FUNCTION"
        ? source.function.function_name
        : "";
  return inputOf(renamed(await relationOf(scope, source), source.column_name_alias), source.alias || own);
}

async function relationOf(scope: Scope, source: From): Promise<Relation> {
  switch (source.type) {
    case "BASE_TABLE":
      return tableOf(scope, source.schema_name, source.table_name);
    case "SUBQUERY":
      return traceQuery(scope, source.subquery.node);
    case "PIVOT":
      return tracePivot(within(scope, await traceFrom(scope, source.source)), source);
    case "EXPRESSION_LIST": {
      const flows = source.values[0]!.map(() => from("generator", "VALUES"));
      for (const row of source.values)
        for (const [index, value] of row.entries())
          flows[index] = merged(flows[index], await flowOf(scope, value));
      return { ...EMPTY, fields: flows.map((flow, index) => ({ name: `col${index}`, flow })) };
    }
    case "TABLE_FUNCTION": {
      const result = await traceCall(scope, source.function);
      if (source.with_ordinality !== "WITH_ORDINALITY") return result;
      return {
        ...result,
        fields: [...result.fields, { name: "ordinality", flow: from("generator", "WITH ORDINALITY") }],
      };
    }
    default:
      return opaque(scope.around.untraced("it reads a kind of table that is not followed"));
  }
}

function tableOf(scope: Scope, schema: string, name: string): Relation {
  const cte = schema === "" || same(schema, "recurring") ? scope.ctes.get(name.toLowerCase()) : undefined;
  return cte ?? scope.around.table(schema, name);
}

async function traceCall(scope: Scope, call: Expression): Promise<Relation> {
  const { function_name: name = "", children = [] } = call;
  const expanded = await expandMacro(scope, call);
  if (expanded) return expanded;
  if (isUnnest(call)) {
    const { flow } = await valueOf(scope, children[0]!);
    const unlisted = [{ ...anyColumn(flow), isDoubtful: true }];
    return { fields: [{ name: "unnest", flow }], unlisted, rows: acting("unnest", flow) };
  }
  if (Object.hasOwn(GENERATORS, name)) {
    const given = await flowOf(scope, ...children);
    const flow = merged(given, name.startsWith("json") ? undefined : from("generator", `${name}()`));
    return {
      ...EMPTY,
      fields: GENERATORS[name]!.map((name) => ({ name, flow })),
      rows: acting("unnest", given),
    };
  }
  const text = children.length === 1 ? textOf(children[0]) : undefined;
  if (name === "query" && text) return traceQuery(scope, await scope.around.parser.query(text));
  if (name === "query_table" && text && /^[\w.]+$/.test(text))
    return tableOf(scope, text.split(".").at(-2) ?? "", text.split(".").at(-1)!);
  if (/^read_|_scan$|^glob$/.test(name)) return opaque(from("untraced", `${name}() reads outside the lake`));
  return opaque(scope.around.untraced(`the table function ${name}() is not followed`));
}

async function traceJoin(scope: Scope, join: Join): Promise<Input> {
  const left = await traceFrom(scope, join.left);
  // The right side can read the left's columns, with or without LATERAL.
  const right = await traceFrom(within(scope, left), join.right);
  const isNatural = join.ref_type === "NATURAL";
  const keys = isNatural
    ? left.fields.map(({ name }) => name).filter((name) => fieldOf(right.fields, name))
    : join.using_columns;
  const flowIn = (side: Input, key: string): Flow =>
    columnOf(side, key)?.flow ?? scope.around.untraced(`no input has a column ${key}`);
  const isKey = ({ name }: Field): boolean => keys.some((key) => same(key, name));
  const keyOf = (name: string): Flow =>
    merged(
      join.join_type === "RIGHT" ? NOTHING : flowIn(left, name),
      /^(RIGHT|FULL|OUTER)$/.test(join.join_type) ? flowIn(right, name) : NOTHING,
    );
  const both: Input = {
    fields: [
      ...left.fields.map((field) =>
        isKey(field) ? { name: field.name, owner: field.owner, flow: keyOf(field.name) } : field,
      ),
      ...keys.filter((name) => !fieldOf(left.fields, name)).map((name) => ({ name, flow: keyOf(name) })),
      ...right.fields.filter((field) => !isKey(field)),
    ],
    unlisted: without([...left.unlisted, ...right.unlisted], keys),
    tables: [...left.tables, ...right.tables],
    rows: NOTHING,
  };
  const matched = acting(
    "join",
    await flowOf(within(scope, both), join.condition),
    ...keys.flatMap((key) => [flowIn(left, key), flowIn(right, key)]),
    ...(isNatural && !(isListed(left) && isListed(right)) ? [everything(left), everything(right)] : []),
  );
  return {
    ...(/^(SEMI|ANTI)$/.test(join.join_type) ? left : both),
    rows: merged(left.rows, right.rows, matched),
  };
}
