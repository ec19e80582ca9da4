// What the lineage graph and the ER diagram have in common.
import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel, type Point } from "@dagrejs/dagre";
import type { Entry } from "../../data";
import { address, html, svg, type Child } from "../dom";

export type Layout = Graph<GraphLabel, NodeLabel, EdgeLabel>;
export type Box = Point & { width: number; height: number };

/** Lays a graph out from left to right. */
export function laidOut(spacing: GraphLabel, describe: (graph: Layout) => void): Layout {
  const graph: Layout = new Graph({ multigraph: true });
  graph.setGraph({ rankdir: "LR", marginx: 4, marginy: 4, ...spacing });
  describe(graph);
  layout(graph);
  return graph;
}

/** Where a node is. All of one rank take one width, so that no edge passes behind a wider neighbour. */
export function boxOf(graph: Layout, name: string): Box {
  const box = graph.node(name) as Box;
  return { ...box, width: rankWidth(graph, box.x) };
}

function rankWidth(graph: Layout, x: number): number {
  const boxes = graph.nodes().map((id) => graph.node(id) as Box);
  return Math.max(0, ...boxes.filter((box) => Math.abs(box.x - x) < 1).map((box) => box.width));
}

/** It shrinks to fit for as long as its text can be read, and then scrolls. */
export function canvas(graph: Layout, kind: string, ...content: Child[]): HTMLElement {
  const { width: right = 0, height = 0 } = graph.graph();
  const drawn = graph
    .nodes()
    .map((id) => boxOf(graph, id))
    .filter((box) => box.width > 0);
  const left = Math.min(...drawn.map((box) => box.x - box.width / 2)) - (graph.graph().marginx ?? 0);
  const width = right - left;
  const style = `max-width: ${width}px; min-width: ${width * 0.75}px`;
  return html(
    "div",
    { class: `scroll diagram ${kind}` },
    svg("svg", { viewBox: `${left} 0 ${width} ${height}`, style }, content),
  );
}

/** A table's box, which is a link to its details. `content` is drawn from the box's top left corner. */
export function node(entry: Entry, { x, y, width, height }: Box, ...content: Child[]): SVGElement {
  return svg(
    "a",
    {
      href: address("catalogue", entry.domain, entry.name),
      "data-name": entry.name,
      "aria-label": entry.name,
    },
    svg(
      "g",
      { transform: `translate(${x - width / 2} ${y - height / 2})` },
      svg("title", {}, entry.name),
      content,
    ),
  );
}

/** A path through points that leaves and reaches each one level. */
export function curve(points: Point[]): string {
  return points
    .map(({ x, y }, index) => {
      const before = points[index - 1];
      const middle = (x + (before?.x ?? x)) / 2;
      return before ? `C${middle},${before.y} ${middle},${y} ${x},${y}` : `M${x},${y}`;
    })
    .join("");
}

/** Where an edge must run level to pass between the boxes of the ranks that it crosses. */
export function crossings(graph: Layout, edge: EdgeLabel): Point[] {
  return (edge.points ?? []).slice(1, -1).flatMap(({ x, y }) => {
    const half = rankWidth(graph, x) / 2;
    return half > 0
      ? [
          { x: x - half, y },
          { x: x + half, y },
        ]
      : [];
  });
}

export function tableOf(name: string): string {
  return name.slice(name.indexOf(".") + 1);
}
