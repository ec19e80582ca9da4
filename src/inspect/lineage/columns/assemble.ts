import { from, linksOf, merged, type Flow, type Origin } from "../sql/flow";
import { columnOf, fieldOf, isListed, type Relation } from "../sql/relation";
import type { ColumnGraph, ColumnNode, How } from "./graph";
import type { Table, Tables } from "./tables";

/** Stands for the columns of a table that nothing names. */
export const OTHER_COLUMNS = "*";

/**
 * Turns traced tables into a graph.
 * @param headers In their contracts' order.
 * @param named Columns that a table may have beyond those that its SQL lists: the lake's, or one that was asked for.
 */
export function assemble(
  tables: Tables,
  headers: ColumnNode[],
  named: (table: string) => string[],
): ColumnGraph {
  const columns = columnNames(tables, named);
  const graph: ColumnGraph = [];
  const indexes = new Map<string, number>();
  const indexOf = (kind: ColumnNode["kind"], table: string, name: string, more?: ColumnNode): number => {
    const key = JSON.stringify([kind, table, kind === "column" ? name.toLowerCase() : name]);
    if (!indexes.has(key)) indexes.set(key, graph.push({ ...more, kind, table, name, inputs: [] }) - 1);
    return indexes.get(key)!;
  };
  const link = (node: number, input: number, how: How): void => {
    const { inputs } = graph[node]!;
    if (input !== node && !inputs.some((each) => each[0] === input && each[1] === how))
      inputs.push([input, how]);
  };
  const nodeOf = (table: string, origin: Origin): number => {
    if (origin[0] === "rows") return indexOf("rows", origin[1], "");
    if (origin[0] === "generator") return indexOf("generator", table, origin[1]);
    if (origin[0] !== "untraced") {
      const sibling = origin[0] === "header" ? headers.find((each) => each.table === origin[1]) : undefined;
      return indexOf(origin[0], origin[1], origin[2], sibling && { ...sibling, aliases: [] });
    }
    const [, reason, ...inputs] = origin;
    const node = indexOf("untraced", table, reason);
    for (const input of inputs) {
      link(node, indexOf("rows", input, ""), "rows");
      for (const name of columns.get(tables.get(input)) ?? [])
        link(node, indexOf("column", input, name), "not traced");
    }
    return node;
  };

  for (const header of headers) indexOf("header", header.table, header.name, header);
  for (const [{ name: table }, names] of columns) for (const name of names) indexOf("column", table, name);
  for (const [table, names] of columns) {
    const rows = indexOf("rows", table.name, "");
    for (const { how, origin } of linksOf(merged(...versionsOf(table).map((each) => each.rows))))
      if (origin[0] !== "generator")
        link(rows, nodeOf(table.name, origin), how === "value" ? "not traced" : how);
    for (const name of names) {
      const node = indexOf("column", table.name, name);
      const links = linksOf(flowOf(table, name));
      if (!links.some(({ how }) => how === "value"))
        links.push({ how: "value", origin: ["generator", "a constant"] });
      for (const { how, origin } of links) link(node, nodeOf(table.name, origin), how);
      link(node, rows, "rows");
    }
  }
  return graph;
}

function versionsOf({ now, before }: Table): Relation[] {
  return now ? [now, ...before] : before;
}

function flowOf(table: Table, name: string): Flow {
  const flows = versionsOf(table).flatMap((version) =>
    name === OTHER_COLUMNS && !fieldOf(version.fields, name)
      ? version.unlisted.map((each) => each.all)
      : (columnOf(version, name)?.flow ?? []),
  );
  return flows.length > 0
    ? merged(...flows)
    : from("untraced", `today's SQL gives ${table.name} no column ${name}`);
}

/** Each table's columns. Where SQL does not list them all, those that something names are taken to be there. */
function columnNames(tables: Tables, named: (table: string) => string[]): Map<Table, string[]> {
  const all = new Map(tables.all().map((table) => [table, new Map<string, string>()]));
  const add = (table: Table, name: string): void => {
    const names = all.get(table);
    if (!names || names.has(name.toLowerCase())) return;
    names.set(name.toLowerCase(), name);
    addRead(flowOf(table, name));
  };
  const addRead = (flow: Flow): void => {
    for (const { origin } of linksOf(flow)) if (origin[0] === "column") add(tables.get(origin[1]), origin[2]);
  };
  for (const table of all.keys()) {
    for (const { fields } of versionsOf(table)) fields.forEach(({ name }) => add(table, name));
    for (const { rows } of versionsOf(table)) addRead(rows);
    for (const name of named(table.name))
      if (table.now && !isListed(table.now) && columnOf(table.now, name)) add(table, name);
  }
  for (const table of all.keys()) {
    if (!table.now || isListed(table.now)) continue;
    const passedOn = table.now.unlisted.flatMap((each) => [
      ...((each.table && all.get(tables.get(each.table))) || []),
    ]);
    for (const [, name] of passedOn)
      if (name !== OTHER_COLUMNS && columnOf(table.now, name)) add(table, name);
    add(table, OTHER_COLUMNS);
  }
  return new Map([...all].map(([table, names]) => [table, [...names.values()]]));
}
