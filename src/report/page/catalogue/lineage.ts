import type { Entry } from "../../data";
import { LAYER_COLOURS } from "../../../inspect/lineage/colours";
import { svg } from "../dom";
import { counted, shortened, widthOf, wrapped } from "../text";
import { boxOf, canvas, crossings, curve, laidOut, node, tableOf, type Box, type Layout } from "./diagram";

const LINE = 15;
const PADDING = 8;
const TEXT_WIDTH = 112;
/** A hidden node before all landing files, which lines them up on the left. No table's name lacks a dot. */
const START = "start";

interface Label {
  title: string[];
  details: string[];
}

/** One domain's tables, with those of other domains that they read. */
export function lineageDiagram(own: Entry[], catalogue: Entry[]): HTMLElement {
  const read = new Set(own.flatMap((entry) => entry.inputs));
  const entries = catalogue.filter((entry) => own.includes(entry) || read.has(entry.name));
  const labels = new Map(entries.map((entry) => [entry, labelOf(entry, own.includes(entry))]));
  const links = own.flatMap(({ name, inputs }) =>
    entries.filter((entry) => inputs.includes(entry.name)).map((from) => ({ from, to: name })),
  );
  const graph = laidOut({ nodesep: 14, edgesep: 9, ranksep: 36 }, (graph) => {
    for (const [{ name, kind }, { title, details }] of labels) {
      const widths = [
        ...title.map((line) => widthOf(line, 13, 600)),
        ...details.map((line) => widthOf(line, 11)),
      ];
      graph.setNode(name, { width: Math.max(...widths) + 2 * PADDING, height: widths.length * LINE + 12 });
      if (kind === "files")
        graph.setNode(START, { width: 0, height: 0 }).setEdge(START, name, { weight: 50 });
    }
    // A heavy edge is kept short and level, which keeps a source's first steps in one row.
    for (const { from, to } of links) {
      graph.setEdge(from.name, to, { weight: from.kind === "files" ? 20 : from.layer === "bronze" ? 4 : 1 });
    }
  });

  const nodes = [...labels]
    .map(([entry, label]) => ({ entry, label, box: boxOf(graph, entry.name) }))
    // This is the order of the Tab key.
    .sort((a, b) => Math.round(a.box.x - b.box.x) || a.box.y - b.box.y)
    .map(({ entry, label, box }) => step(entry, label, box));
  const arrows = links.map(({ from, to }) => arrow(graph, from.name, to));
  const diagram = canvas(graph, "lineage", arrows, nodes);
  // In a dense graph, lines run together. Those of the table under the pointer stand out.
  const pickOut = ({ target }: Event): void => {
    const name = (target as Element).closest("a")?.dataset.name;
    for (const each of arrows)
      each.classList.toggle("near", [each.dataset.from, each.dataset.to].includes(name));
  };
  for (const event of ["pointerover", "pointerleave", "focusin"]) diagram.addEventListener(event, pickOut);
  return diagram;
}

function arrow(graph: Layout, from: string, to: string): SVGElement {
  const [a, b] = [boxOf(graph, from), boxOf(graph, to)];
  const end = b.x - b.width / 2;
  const points = [
    { x: a.x + a.width / 2, y: a.y },
    ...crossings(graph, graph.edge(from, to)),
    { x: end - 6, y: b.y },
  ];
  return svg(
    "g",
    { class: "edge", "data-from": from, "data-to": to },
    svg("path", { d: curve(points) }),
    svg("path", { class: "head", d: `M${end},${b.y}l-6,-3v6z` }),
  );
}

function step(entry: Entry, { title, details }: Label, box: Box): SVGElement {
  const outline = svg("rect", {
    width: box.width,
    height: box.height,
    rx: entry.kind === "view" ? 12 : 4,
    "stroke-dasharray": entry.kind === "files" || entry.rows === undefined ? "4 3" : undefined,
    ...LAYER_COLOURS[entry.layer ?? "other"],
  });
  const lines = [...title, ...details].map((line, index) =>
    svg("text", { x: PADDING, y: 18 + index * LINE, class: index < title.length ? "title" : "detail" }, line),
  );
  return node(entry, box, outline, lines);
}

function labelOf({ name, kind, layer, domain, rows, files, patterns = [] }: Entry, isOwn: boolean): Label {
  const label = (title: string, ...details: (string | false)[]): Label => ({
    title: wrapped(title, TEXT_WIDTH, 3, 13, 600),
    details: details.flatMap((line) => (line ? shortened(line, 1.3 * TEXT_WIDTH, 11) : [])),
  });
  if (files) return label(patterns.join(" "), counted(files.total, "file"));
  // The colour tells a domain's own layers apart. Any other table needs its schema.
  const schema = (!isOwn || !layer || !domain) && name.slice(0, name.indexOf("."));
  const size = rows === undefined ? kind : `${kind === "view" ? "view · " : ""}${counted(rows, "row")}`;
  return label(tableOf(name), schema, size);
}
