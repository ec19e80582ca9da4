import type { Entry } from "../../data";
import { LAYER_COLOURS } from "../../../inspect/lineage/colours";
import { svg } from "../dom";
import { shortened, widthOf } from "../text";
import { boxOf, canvas, crossings, curve, laidOut, node, tableOf, type Box } from "./diagram";

const HEAD = 30;
const ROW = 20;
const PADDING = 10;
const LONGEST_NAME = 190;
/** Keys are always shown. */
const MOST_COLUMNS = 12;

interface Relation {
  from: Entry;
  key: string;
  to: Entry;
  column: string;
}

interface Line {
  name: string;
  type: string;
  isKey: boolean;
}

/** The ER diagram of a domain, from its models' `references`. Nothing if they have none. */
export function entityDiagram(own: Entry[], catalogue: Entry[]): HTMLElement | undefined {
  const relations = own.flatMap((from) =>
    Object.entries(from.references).flatMap(([key, { table, column }]): Relation[] => {
      const to = catalogue.find((entry) => entry.name === table);
      return to ? [{ from, key, to, column }] : [];
    }),
  );
  if (relations.length === 0) return undefined;
  const entries = [...new Set(relations.flatMap(({ from, to }) => [from, to]))];
  const lines = new Map(entries.map((entry) => [entry, linesOf(entry, relations)]));
  const heightOf = (entry: Entry): number => HEAD + ROW * lines.get(entry)!.length + 8;
  const places = spread(entries, relations, heightOf);
  const ends = ({ from, to }: Relation): [string, string] =>
    places.get(from)! <= places.get(to)! ? [from.name, to.name] : [to.name, from.name];

  const graph = laidOut({ nodesep: 20, edgesep: 12, ranksep: 70, marginx: 30 }, (graph) => {
    for (const [entry, all] of lines) {
      const widths = all.map(
        ({ name, type }) => Math.min(LONGEST_NAME, widthOf(name, 12, 600)) + widthOf(type, 11) + 18,
      );
      const width = Math.max(widthOf(tableOf(entry.name), 13, 600), ...widths) + 2 * PADDING;
      graph.setNode(entry.name, { width, height: heightOf(entry) });
    }
    for (const relation of relations) if (relation.from !== relation.to) graph.setEdge(...ends(relation), {});
  });

  // Keys go in the order of the tables at their other ends, so that their lines do not cross.
  for (const [entry, all] of lines) {
    const level = ({ name }: Line): number => {
      const target = relations.find(({ from, key }) => from === entry && key === name)?.to;
      return target ? boxOf(graph, target.name).y : 0;
    };
    all.sort((a, b) => Number(b.isKey) - Number(a.isKey) || level(a) - level(b));
  }
  const edges = relations.map((relation) => {
    const { from, key, to, column } = relation;
    const [a, b] = [from, to].map((entry) => boxOf(graph, entry.name)) as [Box, Box];
    const side = b.x >= a.x ? 1 : -1;
    const rowOf = (entry: Entry, box: Box, name: string): number =>
      box.y -
      box.height / 2 +
      HEAD +
      4 +
      ROW * (lines.get(entry)!.findIndex((line) => line.name === name) + 0.5);
    const start = { x: a.x + (side * a.width) / 2, y: rowOf(from, a, key) };
    const end = { x: b.x + ((from === to ? side : -side) * b.width) / 2, y: rowOf(to, b, column) };
    const between =
      from === to ? [] : crossings(graph, graph.edge(...ends(relation))).sort((p, q) => side * (p.x - q.x));
    const path =
      from === to
        ? `M${start.x},${start.y}h22V${end.y}H${end.x}`
        : `${curve([start, { ...start, x: start.x + side * 12 }, ...between, { ...end, x: end.x - side * 12 }, end])}`;
    const fork = `M${start.x},${start.y - 5}l${side * 10},5l${-side * 10},5`;
    const bar = `M${end.x + (from === to ? 7 : -side * 7)},${end.y - 5}v10`;
    const title = svg("title", {}, `${from.name}.${key} points at ${to.name}.${column}`);
    return svg("g", { class: "edge" }, title, svg("path", { d: path + fork + bar }));
  });
  const nodes = [...lines].map(([entry, all]) => entity(entry, all, boxOf(graph, entry.name)));
  return canvas(graph, "entities", edges, nodes);
}

function linesOf(entry: Entry, relations: Relation[]): Line[] {
  const keys = new Set([
    ...relations.filter(({ to }) => to === entry).map(({ column }) => column),
    ...relations.filter(({ from }) => from === entry).map(({ key }) => key),
  ]);
  const typeOf = (name: string): string =>
    shortened(entry.columns.find((column) => column.name === name)?.type ?? "", 100, 11);
  const names = [...new Set([...keys, ...entry.columns.map((column) => column.name)])];
  const shown = names.length > MOST_COLUMNS + 1 ? names.slice(0, Math.max(keys.size, MOST_COLUMNS)) : names;
  const lines = shown.map((name) => ({ name, type: typeOf(name), isKey: keys.has(name) }));
  const rest = names.length - shown.length;
  return rest > 0 ? [...lines, { name: `and ${rest} more`, type: "", isKey: false }] : lines;
}

/**
 * Each table's column in the diagram. A layered layout would put all of a star's dimensions on one side,
 * so they are dealt to the left and right of the fact, and what hangs on them goes further out.
 */
function spread(
  entries: Entry[],
  relations: Relation[],
  heightOf: (entry: Entry) => number,
): Map<Entry, number> {
  const neighbours = (entry: Entry): Entry[] =>
    relations.flatMap(({ from, to }) => (from === entry ? [to] : to === entry ? [from] : []));
  const places = new Map<Entry, number>();
  const filled = { left: 0, right: 0 };
  for (const centre of entries.toSorted((a, b) => neighbours(b).length - neighbours(a).length)) {
    if (places.has(centre)) continue;
    places.set(centre, 0);
    const queue = [centre];
    for (const entry of queue) {
      for (const next of neighbours(entry)) {
        if (places.has(next)) continue;
        const at = places.get(entry)!;
        // Two dimensions that are joined stay on one side, or their line would have to go round the fact.
        const pull =
          at ||
          neighbours(next)
            .map((other) => places.get(other))
            .find(Boolean);
        const side = pull ? Math.sign(pull) : filled.left < filled.right ? -1 : 1;
        filled[side < 0 ? "left" : "right"] += at === 0 ? heightOf(next) : 0;
        places.set(next, at + side);
        queue.push(next);
      }
    }
  }
  return places;
}

function entity(entry: Entry, lines: Line[], box: Box): SVGElement {
  const { width, height } = box;
  const { fill, stroke } = LAYER_COLOURS[entry.layer ?? "other"];
  const rows = lines.map(({ name, type, isKey }, index) => {
    const y = HEAD + 18 + ROW * index;
    return [
      svg(
        "text",
        { x: PADDING, y, class: isKey ? "key" : type ? "column" : "detail" },
        shortened(name, LONGEST_NAME, 12, 600),
      ),
      svg("text", { x: width - PADDING, y, class: "detail", "text-anchor": "end" }, type),
    ];
  });
  return node(
    entry,
    box,
    svg("rect", { width, height, rx: 4, fill: "white", stroke }),
    svg("path", { d: `M1,${HEAD}V4q0,-3 3,-3H${width - 4}q3,0 3,3V${HEAD}z`, fill }),
    svg("text", { x: PADDING, y: 20, class: "title" }, tableOf(entry.name)),
    rows,
  );
}
