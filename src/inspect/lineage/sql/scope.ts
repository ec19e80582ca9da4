// What a name means at one place in a query, by DuckDB's order of preference.
import { from, merged, type Flow } from "./flow";
import type { Parser } from "./parser";
import { amongUnlisted, columnOf, EMPTY, everything, fieldOf, isListed, same } from "./relation";
import type { Field, Relation, Value } from "./relation";
import type { Expression, Query } from "./syntax";

export interface Macro {
  parameters: string[];
  /** The defaults of those that have one. */
  defaults: Record<string, Expression>;
  body: Query;
}

/** What lies outside a query. */
export interface Surroundings {
  parser: Parser;
  table(schema: string, name: string): Relation;
  /** Its overloads. One that could not be read is a reason. */
  macro(schema: string, name: string): Macro[] | string | undefined;
  variable(name: string): Flow | undefined;
  /** Marks what cannot be followed, and may read any of the action's inputs. */
  untraced(reason: string): Flow;
}

/** What a FROM clause gives: all its columns as `*` lists them, and each of its tables. */
export interface Input extends Relation {
  tables: (Relation & { name: string })[];
}

export interface Scope {
  around: Surroundings;
  ctes: ReadonlyMap<string, Relation>;
  input: Input;
  /** Of the lambdas and the macro that the place is in. */
  parameters: Field[];
  aliases: Field[];
  /** In HAVING and QUALIFY, a name that is both an alias and a column can mean either. */
  readsAliases?: boolean;
  outer?: Scope;
  /** How many macros deep the place is. */
  depth: number;
}

export const NO_INPUT: Input = { ...EMPTY, tables: [] };

export function scopeOf(around: Surroundings): Scope {
  return { around, ctes: new Map(), input: NO_INPUT, parameters: [], aliases: [], depth: 0 };
}

export function within(outer: Scope, input: Input): Scope {
  return { ...outer, input, aliases: [], readsAliases: false, outer };
}

export function inputOf(relation: Relation, name = ""): Input {
  const fields = relation.fields.map((field) => ({ ...field, owner: name }));
  return { ...relation, fields, tables: [{ ...relation, fields, name }] };
}

export function partOf(value: Value, name: string | undefined): Value {
  return (name !== undefined && fieldOf(value.parts, name)) || { flow: value.flow };
}

/** Functions that are written without brackets, and so parse as columns. */
const BARE_FUNCTION =
  /^(current_(date|time|timestamp|user|role|catalog|schema)|localtime(stamp)?|(session_)?user)$/i;

/** The value of a dotted name. */
export function resolve(scope: Scope, path: string[]): Value | undefined {
  const [first = "", ...rest] = path;
  const parameter = fieldOf(scope.parameters, first);
  if (parameter) return rest.reduce(partOf, parameter);
  const scopes: Scope[] = [];
  for (let each: Scope | undefined = scope; each; each = each.outer) scopes.push(each);

  // A table whose columns are not known may have the name too, and would hide an outer query's.
  let hiding: Flow | undefined;
  for (const each of scopes) {
    const value = listed(each, path);
    if (value) return hiding ? { flow: merged(hiding, value.flow) } : value;
    if (rest.length === 0 && !isListed(each.input)) hiding ??= amongUnlisted(each.input.unlisted, first);
  }
  if (BARE_FUNCTION.test(path.join("."))) return { flow: from("generator", first.toLowerCase()) };
  const flow = scopes.map(({ input }) => amongUnlisted(input.unlisted, first)).find(Boolean);
  return flow && { flow };
}

function listed({ input, aliases, readsAliases }: Scope, path: string[]): Value | undefined {
  // A table's name can follow a schema's and a database's.
  for (const at of [0, 1, 2]) {
    const [name, column, ...parts] = path.slice(at);
    if (column === undefined || (at > 0 && fieldOf(input.fields, path[0]!))) break;
    const tables = input.tables.filter((table) => same(table.name, name));
    const values = tables.flatMap((table) => columnOf(table, column) ?? []);
    if (values.length > 1) return { flow: merged(...values.map((value) => value.flow)) };
    if (values[0]) return parts.reduce(partOf, values[0]);
  }
  const [first = "", ...parts] = path;
  const [column, alias] = [fieldOf(input.fields, first), fieldOf(aliases.toReversed(), first)];
  if (column && alias && readsAliases) return { flow: merged(column.flow, alias.flow) };
  if (column ?? alias) return parts.reduce(partOf, (column ?? alias)!);
  if (same(first, "alias") && parts[0]) return fieldOf(aliases, parts[0]);
  const row = parts.length === 0 && fieldOf(input.tables, first);
  if (!row) return undefined;
  const namesake = isListed(row) ? undefined : amongUnlisted(row.unlisted, first);
  return { flow: merged(everything(row), namesake), parts: isListed(row) ? row.fields : undefined };
}
