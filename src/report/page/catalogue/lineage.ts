import type { Entry } from "../../data";
import { LAYER_COLOURS } from "../../lineage/colours";
import { svg } from "../dom";
import { counted, shortened, widthOf } from "../text";
import { canvas, crossings, curve, laidOut, node, tableOf, type Box } from "./diagram";

const HEIGHT = 42;
const PADDING = 10;
const LONGEST_NAME = 215;
const LONGEST_FILE = 130;
/** A hidden node before all landing files, which lines them up on the left. */
const START = "start";

/** One domain's tables, with those of other domains that they read. */
export function lineageDiagram(own: Entry[], catalogue: Entry[]): HTMLElement {
  const entries = catalogue.filter((entry) =>
    own.some((each) => each === entry || each.inputs.includes(entry.name)),
  );
  const links = own.flatMap(({ name, inputs }) =>
    entries.filter((entry) => inputs.includes(entry.name)).map((from) => ({ from, to: name })),
  );
  const lines = new Map(entries.map((entry) => [entry, linesOf(entry, own.includes(entry))]));
  const graph = laidOut({ nodesep: 12, edgesep: 7, ranksep: 40 }, (graph) => {
    for (const [{ name }, [title, detail]] of lines) {
      graph.setNode(name, {
        width: Math.max(widthOf(title, 13, 600), widthOf(detail, 11)) + 2 * PADDING,
        height: HEIGHT,
      });
    }
    for (const { from, to } of links) {
      graph.setEdge(from.name, to, { weight: from.kind === "files" ? 20 : from.layer === "bronze" ? 4 : 1 });
    }
    const files = entries.filter((entry) => entry.kind === "files");
    if (files.length > 0) graph.setNode(START, { width: 0, height: 0 });
    for (const { name } of files) graph.setEdge(START, name, { weight: 50 });
  });

  // Boxes of one rank take one width, so that edges meet straight sides.
  const placed = new Map(entries.map(({ name }) => [name, graph.node(name) as Box]));
  const box = (name: string): Box => {
    const own = placed.get(name)!;
    const rank = [...placed.values()].filter((other) => Math.abs(other.x - own.x) < 1);
    return { ...own, width: Math.max(...rank.map((other) => other.width)) };
  };
  const edges = links.map(({ from, to }) => {
    const [a, b] = [box(from.name), box(to)];
    const end = { x: b.x - b.width / 2, y: b.y };
    const path = curve([
      { x: a.x + a.width / 2, y: a.y },
      ...crossings(graph, graph.edge(from.name, to)),
      { ...end, x: end.x - 6 },
    ]);
    return svg(
      "g",
      { class: "edge", "data-from": from.name, "data-to": to },
      svg("path", { d: path }),
      svg("path", { class: "head", d: `M${end.x},${end.y}l-6,-3v6z` }),
    );
  });
  const nodes = [...lines]
    .map(([entry, [title, detail]]) => ({ entry, title, detail, at: box(entry.name) }))
    // This is the order of the Tab key.
    .sort((a, b) => Math.round(a.at.x - b.at.x) || a.at.y - b.at.y)
    .map(({ entry, title, detail, at }) =>
      node(
        entry,
        at,
        svg("rect", {
          width: at.width,
          height: HEIGHT,
          rx: entry.kind === "view" ? 12 : 4,
          "stroke-dasharray": entry.kind === "files" || entry.rows === undefined ? "4 3" : undefined,
          ...LAYER_COLOURS[entry.layer ?? "other"],
        }),
        svg("text", { x: PADDING, y: 18, class: "title" }, title),
        svg("text", { x: PADDING, y: 33, class: "detail" }, detail),
      ),
    );
  return canvas(graph, "lineage", edges, nodes);
}

function linesOf(
  { name, kind, layer, domain, rows, files, patterns = [] }: Entry,
  isOwn: boolean,
): [string, string] {
  if (files) {
    const title = files.total === 1 ? files.shown[0]!.name.replace(/^.*\//, "") : patterns.join(", ");
    return [shortened(title, LONGEST_FILE, 13, 600), counted(files.total, "file")];
  }
  // The colour tells a domain's own layers apart. Any other table needs its schema.
  const schema = (!isOwn || !layer || !domain) && name.slice(0, name.indexOf("."));
  const size = rows === undefined ? undefined : counted(rows, "row");
  const detail = [schema, (!size || kind === "view") && kind, size].filter(Boolean).join(" · ");
  return [shortened(tableOf(name), LONGEST_NAME, 13, 600), shortened(detail, LONGEST_NAME, 11)];
}
