import { DecantError } from "../../../errors";
import { sanitise } from "../../../intake/contract";
import { nearest } from "../../../intake/headers";
import { same } from "../sql/relation";
import { OTHER_COLUMNS } from "./assemble";
import type { ColumnGraph } from "./graph";

/** Each way to read a name as a table and a column. A header can have dots of its own. */
export function readingsOf(wanted: string): { table: string; column: string }[] {
  const parts = wanted.split(".");
  return [2, 3, 1]
    .filter((length) => length < parts.length)
    .map((length) => ({
      table: parts.slice(0, length).slice(-2).join("."),
      column: parts.slice(length).join("."),
    }));
}

export function isCalled(name: string, wanted: string): boolean {
  return `.${name}`.toLowerCase().endsWith(`.${wanted.toLowerCase()}`);
}

/** The node for `[[database.]schema.]table.column`, or nothing if the name starts with no table's. */
export function findColumn(graph: ColumnGraph, wanted: string): number | undefined {
  const readings = readingsOf(wanted).map(({ table, column }) => {
    const all = graph.filter((node) => /^(column|header)$/.test(node.kind) && isCalled(node.table, table));
    const exact = all.filter(({ name }) => same(name, column));
    const headers = all.filter(({ kind, name }) => kind === "header" && sanitise(name) === sanitise(column));
    return { column, all, matches: exact.length > 0 ? exact : headers };
  });
  const { column, all, matches } =
    readings.find((each) => each.matches.length > 0) ?? readings.find((each) => each.all.length > 0) ?? {};
  if (!all || !matches || column === undefined) return undefined;
  if (matches.length === 1) return graph.indexOf(matches[0]!);
  if (matches.length > 1) {
    const choices = matches.map(({ table, name }) => `${table}.${name}`);
    throw new DecantError(`${wanted} could mean ${choices.join(", ")}.`, "Name it with its schema.");
  }
  const names = [...new Set(all.map(({ name }) => name))].filter((name) => name !== OTHER_COLUMNS);
  const tables = [...new Set(all.map(({ table }) => table))];
  throw new DecantError(
    `There is no column ${column} in ${tables.join(" or ")}.${names.length > 0 ? ` The nearest is ${nearest(column, names)}.` : ""}`,
    `The columns there are ${names.join(", ") || "not known"}.`,
  );
}
