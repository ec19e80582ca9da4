import {
  byTable,
  describe,
  sideOf,
  type ColumnGraph,
  type Side,
} from "../../../inspect/lineage/columns/graph";
import type { Entry, Report } from "../../data";
import { address, disclosure, html, type Child } from "../dom";
import { badge, note } from "../parts";
import { counted } from "../text";

export function nodeOf(graph: ColumnGraph, table: string, column: string): number {
  const wanted = column.toLowerCase();
  return graph.findIndex(
    (node) =>
      node.table === table && /^(column|header)$/.test(node.kind) && node.name.toLowerCase() === wanted,
  );
}

/** The tables that a column's values come from, and those that they go to. */
export function tablesAround(graph: ColumnGraph, table: string, column: string): Set<string>[] {
  const start = nodeOf(graph, table, column);
  return (["upstream", "downstream"] as const).map(
    (side) =>
      new Set([
        table,
        ...(start < 0 ? [] : sideOf(graph, start, side).direct.map((node) => graph[node]!.table)),
      ]),
  );
}

/** What `dataform lineage` prints for a column, with a link for each of the others. */
export function columnDetails(
  entry: Entry,
  name: string,
  { catalogue, columns: graph }: Report,
  closeAddress: string,
): Child {
  const column = entry.columns.find((each) => each.name.toLowerCase() === name.toLowerCase());
  const start = nodeOf(graph, entry.name, name);
  const link = (node: number, text = describe(graph[node]!)): Child => {
    const { kind, table, name } = graph[node]!;
    const owner = /^(column|header)$/.test(kind) && catalogue.find((each) => each.name === table);
    if (owner) return html("a", { href: address("catalogue", owner.domain, table, name) }, text);
    return html("span", { class: kind }, text);
  };
  const tree = (side: Side, node: number, expanded: Set<number>): Child => {
    const items = side.next(node).map((next) => {
      const isRepeat = expanded.has(next) && side.next(next).length > 0;
      expanded.add(next);
      return html("li", {}, link(next), isRepeat ? ", as above" : tree(side, next, expanded));
    });
    return items.length > 0 && html("ul", { class: "tree" }, items);
  };
  const section = (title: string, direction: "upstream" | "downstream"): Child => {
    const side = sideOf(graph, start, direction);
    const indirect = (): Child =>
      byTable(graph, side, direction).map(({ title, groups }) => [
        html("h4", {}, title),
        groups.map(([how, nodes]) =>
          html(
            "p",
            {},
            nodes.map((node, at) => [at > 0 && ", ", link(node, graph[node]!.name)]),
            html("span", { class: "note" }, ` (${how})`),
          ),
        ),
      ]);
    return html(
      "section",
      { "aria-label": title },
      html("h3", {}, title),
      tree(side, start, new Set([start])) || note(side.indirect.size > 0 ? "Nothing directly." : "Nothing."),
      side.indirect.size > 0 &&
        disclosure(`Indirectly, ${counted(side.indirect.size, "column")}`, indirect, { class: "indirect" }),
      side.untraced.map((node) =>
        html("p", { class: "notice warn" }, `Not traced in ${graph[node]!.table}: ${graph[node]!.name}.`),
      ),
    );
  };
  return [
    html(
      "header",
      {},
      html("h2", {}, column?.name ?? name),
      html("a", { href: closeAddress, class: "button" }, "Close"),
    ),
    html(
      "p",
      { class: "facts" },
      html("a", { href: address("catalogue", entry.domain, entry.name) }, entry.name),
      column && badge(column.type),
    ),
    column?.description && html("p", {}, column.description),
    entry.caveat && html("p", { class: "notice plain" }, entry.caveat),
    start < 0
      ? html("p", { class: "notice warn" }, "Not traced: no SQL of today's project makes this column.")
      : [section("Made from", "upstream"), section("Feeds", "downstream")],
  ];
}
