// `*`, COLUMNS(…) and UNNEST: the items of a select list that give several columns.
import { literal } from "../../../engines/duckdb/spelling";
import { valueOf, type Expanded } from "./expressions";
import { merged, type Flow } from "./flow";
import { amongUnlisted, anyColumn, EMPTY, everything, fieldOf, same, without } from "./relation";
import type { Field, Relation, Value } from "./relation";
import { resolve, type Scope } from "./scope";
import { allIn, textOf, type Expression, type QualifiedName, type Star } from "./syntax";

export type Columns = Pick<Relation, "fields" | "unlisted">;

/** LIKE, GLOB, SIMILAR TO and their kin, which after a star pick columns by name. */
const PATTERN_OPERATOR = /^(!?~~[*~]?|regexp_full_match|(not_)?i?like_escape)$/;

export const isUnnest = ({ function_name: name }: Expression): boolean =>
  name === "unnest" || name === "unlist";

/** The columns of one item. Working out the name of an expression takes a query, so `isNamed` can spare it. */
export async function columnsOf(scope: Scope, item: Expression, isNamed: boolean): Promise<Columns> {
  const star = starIn(item);
  if (star) return expand(scope, item, star);

  const value = await valueOf(scope, item);
  const plain = item.alias || item.column_names?.at(-1);
  const name = plain ?? (isNamed ? await scope.around.parser.spell(item) : "");
  if (!isUnnest(item)) return { fields: [{ ...value, name }], unlisted: [] };
  const { parts } = await valueOf(scope, item.children![0]!);
  if (parts && item.children?.length === 1) return { fields: parts, unlisted: [] };
  return { fields: [{ ...value, name }], unlisted: [{ ...anyColumn(value.flow), isDoubtful: true }] };
}

/** The star that an expression is repeated for. One that is unpacked into arguments repeats nothing. */
function starIn(item: Expression): Star | undefined {
  const all = allIn(item);
  const unpacked = all.filter((each) => each.type === "OPERATOR_UNPACK").flatMap(allIn);
  const stars = all.filter((each): each is Star => each.class === "STAR" && !unpacked.includes(each));
  return stars.find((each) => each === item || each.columns) ?? patternOf(item);
}

function patternOf(item: Expression): Star | undefined {
  const call = item.type === "OPERATOR_NOT" ? item.children?.[0] : item;
  const star = call?.children?.[0] as Star | undefined;
  return PATTERN_OPERATOR.test(call?.function_name ?? "") && star?.class === "STAR" && !star.columns
    ? star
    : undefined;
}

async function expand(scope: Scope, item: Expression, star: Star): Promise<Columns> {
  const { parser } = scope.around;
  const columns = await starColumns(scope, star);
  if (patternOf(item)) {
    const test = await parser.spell(swapped(item, await parser.expression("name")));
    return picked(scope, columns, (names) => `list_filter(${names}, lambda name: ${test})`);
  }
  let current: Value;
  const template = swapped(item, {
    class: "EXPANDED",
    type: "",
    alias: "",
    expanded: () => current,
  } as Expanded);
  const fields: Field[] = [];
  for (const field of columns.fields) {
    current = field;
    fields.push({ ...(await valueOf(scope, template)), name: await aliasFor(scope, item, star, field.name) });
  }
  if (item === star && !item.alias) return { fields, unlisted: columns.unlisted };
  current = { flow: everything({ fields: [], unlisted: columns.unlisted }) };
  return {
    fields,
    unlisted: columns.unlisted.length > 0 ? [anyColumn((await valueOf(scope, template)).flow)] : [],
  };
}

/** In the alias of COLUMNS, `\1` is a group of its pattern and `\0` the whole name. */
async function aliasFor({ around }: Scope, { alias }: Expression, star: Star, name: string): Promise<string> {
  if (!alias.includes("\\")) return alias || name;
  const pattern = literal(textOf(star.expr) ?? "");
  const groups = await around.parser.names(
    `list_transform(range(10), lambda n: CASE n ${[1, 2, 3, 4, 5, 6, 7, 8, 9]
      .filter((group) => alias.includes(`\\${group}`))
      .map((group) => `WHEN ${group} THEN regexp_extract(${literal(name)}, ${pattern}, ${group})`)
      .join(" ")} WHEN 0 THEN ${literal(name)} END)`,
  );
  return alias.replace(/\\(\d)/g, (_, group: string) => groups[Number(group)] ?? "");
}

export async function starColumns(scope: Scope, star: Star): Promise<Columns> {
  const { parser } = scope.around;
  if (star.expr) {
    const inner = allIn(star.expr).find((each) => each.class === "STAR") as Star | undefined;
    const all = inner ? await starColumns(scope, inner) : scope.input;
    const pattern = textOf(star.expr);
    if (pattern !== undefined)
      return picked(
        scope,
        all,
        (names) => `list_filter(${names}, lambda name: regexp_matches(name, ${literal(pattern)}))`,
      );
    return picked(scope, all, async (names) =>
      parser.spell(swapped(star.expr!, await parser.expression(names))),
    );
  }

  const source = sourceOf(scope, star.relation_name);
  const fits = (field: Field, { table, column }: QualifiedName): boolean =>
    same(field.name, column) && (!table || same(field.owner, table));
  const excluded = [
    ...star.exclude_list.map((column) => ({ table: "", column })),
    ...star.qualified_exclude_list,
  ];
  const changed = [
    ...star.replace_list.map(({ key }) => key),
    ...star.rename_list.map(({ key }) => key.column),
  ];
  const revealed = changed.flatMap((name) => {
    const flow: Flow | undefined = fieldOf(source.fields, name)
      ? undefined
      : amongUnlisted(source.unlisted, name);
    return flow ? { name, flow } : [];
  });
  const fields: Field[] = [];
  for (const field of [...source.fields, ...revealed]) {
    if (excluded.some((name) => fits(field, name))) continue;
    const replacement = star.replace_list.find(({ key }) => same(key, field.name))?.value;
    const name = star.rename_list.find(({ key }) => fits(field, key))?.value ?? field.name;
    fields.push({ ...(replacement ? await valueOf(scope, replacement) : field), name });
  }
  return { fields, unlisted: without(source.unlisted, [...star.exclude_list, ...changed]) };
}

/** Before `.*` stands a table, or else a struct. */
function sourceOf(scope: Scope, name: string): Columns {
  const table = name === "" ? scope.input : fieldOf(scope.input.tables, name);
  if (table) return table;
  const { flow, parts } = resolve(scope, [name]) ?? {
    flow: scope.around.untraced(`no input is called ${name}`),
  };
  return parts ? { ...EMPTY, fields: parts } : { fields: [], unlisted: [anyColumn(flow)] };
}

/** `choice` makes SQL for the chosen names, from SQL for the list of all. */
async function picked(
  { around }: Scope,
  { fields, unlisted }: Columns,
  choice: (names: string) => string | Promise<string>,
): Promise<Columns> {
  const all = `CAST([${fields.map(({ name }) => literal(name)).join(", ")}] AS VARCHAR[])`;
  const chosen = await around.parser.names(await choice(all));
  const flowOf = (name: string): Flow => merged(amongUnlisted(unlisted, name));
  return { fields: chosen.map((name) => fieldOf(fields, name) ?? { name, flow: flowOf(name) }), unlisted };
}

/** A copy with another expression in the place of its stars. Those of a subquery are its own. */
function swapped(tree: Expression, replacement: Expression): Expression {
  const copy = (part: unknown): unknown => {
    if (typeof part !== "object" || part === null) return part;
    if (Array.isArray(part)) return part.map(copy);
    const { class: kind, type } = part as Expression;
    if (kind === "STAR") return replacement;
    if (type === "OPERATOR_UNPACK") return part;
    return Object.fromEntries(
      Object.entries(part).map(([key, each]) => [key, key === "subquery" ? each : copy(each)]),
    );
  };
  return copy(tree) as Expression;
}
