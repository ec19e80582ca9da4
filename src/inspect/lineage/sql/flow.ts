import type { How } from "../columns/graph";

/** Where a value can come from. */
export type Origin =
  | [kind: "column" | "header", table: string, name: string]
  | [kind: "rows", table: string]
  | [kind: "generator", label: string]
  /** It may read any column of these tables. */
  | [kind: "untraced", reason: string, ...tables: string[]];

/** All that a value, or a set of rows, depends on. Each entry is a `How`, a bar, and an `Origin` as JSON. */
export type Flow = ReadonlySet<string>;

export const NOTHING: Flow = new Set();

export function from(...origin: Origin): Flow {
  return new Set([`${origin[0] === "rows" ? "rows" : "value"}|${JSON.stringify(origin)}`]);
}

export function merged(...flows: (Flow | undefined)[]): Flow {
  const some = flows.filter((flow): flow is Flow => flow !== undefined && flow.size > 0);
  return some.length === 1 ? some[0]! : new Set(some.flatMap((flow) => [...flow]));
}

/** The same origins, as they act through a filter, a join or the like. */
export function acting(how: How, ...flows: (Flow | undefined)[]): Flow {
  const entries = [...merged(...flows)].filter((entry) => !entry.startsWith('value|["generator"'));
  return new Set(entries.map((entry) => (entry.startsWith("rows|") ? entry : entry.replace(/^[^|]*/, how))));
}

export function linksOf(flow: Flow): { how: How; origin: Origin }[] {
  return [...flow].map((entry) => {
    const bar = entry.indexOf("|");
    return { how: entry.slice(0, bar) as How, origin: JSON.parse(entry.slice(bar + 1)) as Origin };
  });
}
