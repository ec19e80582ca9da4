import { from, merged, NOTHING, type Flow } from "./flow";

export interface Value {
  flow: Flow;
  /** The fields of a struct that the query itself has built. */
  parts?: Field[];
}

export interface Field extends Value {
  name: string;
  /** The table or alias that qualifies it. */
  owner?: string;
}

/** Columns that cannot be listed, such as those of a declared table when there is no lake. */
export interface Unlisted {
  /** The one of this name, unless there can be none. */
  named(name: string): Flow | undefined;
  all: Flow;
  /** The table whose columns these are, under the same names. */
  table?: string;
  /** Whether there may be none: UNNEST gives one column for a list, and several for a struct. */
  isDoubtful?: boolean;
  /** Whether the rows decide which there are, as in a PIVOT. */
  isFromData?: boolean;
}

/** What a table or query holds: its columns, and what decides which rows it has. */
export interface Relation {
  fields: Field[];
  unlisted: Unlisted[];
  rows: Flow;
}

export const EMPTY: Relation = { fields: [], unlisted: [], rows: NOTHING };

export const same = (a: string | undefined, b: string | undefined): boolean =>
  a?.toLowerCase() === b?.toLowerCase();

export function fieldOf<T extends { name: string }>(fields: T[] | undefined, name: string): T | undefined {
  return fields?.find((field) => same(field.name, name));
}

export function anyColumn(flow: Flow): Unlisted {
  return { named: () => flow, all: flow };
}

/** Rows and columns of which only this is known. */
export function opaque(flow: Flow): Relation {
  return { fields: [], unlisted: [anyColumn(flow)], rows: flow };
}

export function isListed({ unlisted }: Relation): boolean {
  return unlisted.every((each) => each.isDoubtful);
}

export function everything({ fields, unlisted }: Pick<Relation, "fields" | "unlisted">): Flow {
  return merged(...fields.map((field) => field.flow), ...unlisted.map((each) => each.all));
}

export function amongUnlisted(unlisted: Unlisted[], name: string): Flow | undefined {
  const flows = unlisted.flatMap((each) => each.named(name) ?? []);
  if (flows.length < 2) return flows[0];
  return merged(
    ...flows,
    from("untraced", `${name} can come from several tables whose columns are not known`),
  );
}

export function columnOf(relation: Relation, name: string): Value | undefined {
  const flow = fieldOf(relation.fields, name) ? undefined : amongUnlisted(relation.unlisted, name);
  return flow ? { flow } : fieldOf(relation.fields, name);
}

/** For a column that is taken by its place, where places are not known. */
export function anyOf(relation: Relation): Flow {
  const isOneSource = relation.fields.length === 0 && relation.unlisted.length === 1;
  const doubt = from("untraced", "columns are matched by position, and not all of them are known");
  return merged(everything(relation), isOneSource ? undefined : doubt);
}

/** As `AS t(a, b)` names the first columns. A name that repeats gets a number, as in DuckDB. */
export function renamed(relation: Relation, names: string[] = []): Relation {
  if (names.length > 0 && (!isListed(relation) || names.length > relation.fields.length)) {
    const flow = anyOf(relation);
    return { ...relation, fields: [...names.map((name) => ({ name, flow })), ...relation.fields] };
  }
  const taken = new Set<string>();
  const fields = relation.fields.map((field, index) => {
    const wanted = names[index] ?? field.name;
    let name = wanted;
    for (let copy = 1; taken.has(name.toLowerCase()); copy++) name = `${wanted}_${copy}`;
    taken.add(name.toLowerCase());
    return { ...field, name };
  });
  return { ...relation, fields };
}

export function without(unlisted: Unlisted[], names: string[]): Unlisted[] {
  return unlisted.map((each) => ({
    ...each,
    named: (name) => (names.some((other) => same(other, name)) ? undefined : each.named(name)),
  }));
}

/** The rows of both, with columns matched by name. */
export function stackedByName(a: Relation, b: Relation): Relation {
  const fields = [...a.fields, ...b.fields.filter(({ name }) => !fieldOf(a.fields, name))];
  const flowIn = (side: Relation, name: string): Flow | undefined => columnOf(side, name)?.flow;
  const unlisted = [...a.unlisted, ...b.unlisted];
  const both: Unlisted = {
    named: (name) => (flowIn(a, name) ?? flowIn(b, name)) && merged(flowIn(a, name), flowIn(b, name)),
    all: everything({ fields: [], unlisted }),
    table: unlisted[0]?.table,
    isDoubtful: isListed(a) && isListed(b),
    isFromData: unlisted.some((each) => each.isFromData),
  };
  return {
    fields: fields.map(({ name }) => ({ name, flow: merged(flowIn(a, name), flowIn(b, name)) })),
    unlisted: unlisted.length > 0 ? [both] : [],
    rows: merged(a.rows, b.rows),
  };
}

/** The rows of both, with columns matched by position. */
export function stacked(a: Relation, b: Relation): Relation {
  const isAligned = isListed(a) && isListed(b) && a.fields.length === b.fields.length;
  const other = isAligned ? undefined : anyOf(b);
  const added = other ?? everything({ fields: [], unlisted: b.unlisted });
  return {
    fields: a.fields.map(({ name, flow }, index) => ({
      name,
      flow: merged(flow, other ?? b.fields[index]?.flow),
    })),
    unlisted: a.unlisted.map((each) => ({
      ...each,
      named: (name) => each.named(name) && merged(each.named(name), added),
      all: merged(each.all, added),
    })),
    rows: merged(a.rows, b.rows),
  };
}

/** For what reads itself: grows a relation until nothing more flows into it. */
export async function settled(start: Relation, grow: (so: Relation) => Promise<Relation>): Promise<Relation> {
  const size = (relation: Relation): number =>
    relation.fields.reduce(
      (sum, { flow }) => sum + flow.size,
      relation.rows.size + everything(relation).size,
    );
  for (let relation = start; ;) {
    const next = await grow(relation);
    if (size(next) <= size(relation)) return next;
    relation = next;
  }
}
