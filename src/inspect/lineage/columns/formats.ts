// One column's lineage, in each format of the command.
import type { Drawing } from "../diagrams";
import type { Step } from "../step";
import { branches } from "../text";
import { byTable, describe, idOf, sideOf, type ColumnGraph } from "./graph";

const SIDES = ["upstream", "downstream"] as const;
const oneLine = (text: string): string => text.replaceAll("\n", "\\n");

export function columnText(graph: ColumnGraph, start: number): string {
  const label = (node: number): string[] => [oneLine(describe(graph[node]!))];
  const sections = SIDES.flatMap((name) => {
    const side = sideOf(graph, start, name);
    const heading = name === "upstream" ? "Upstream" : "Downstream";
    const direct = branches(side.next(start), side.next, label, new Set([start]));
    const indirect = byTable(graph, side, name).flatMap(({ title, groups }) => [
      `  ${oneLine(title)}`,
      ...groups.map(
        ([how, nodes]) => `    ${oneLine(nodes.map((node) => graph[node]!.name).join(", "))} (${how})`,
      ),
    ]);
    const untraced = side.untraced.map((node) => `  ${graph[node]!.table}: ${oneLine(graph[node]!.name)}`);
    return [
      direct.length > 0
        ? [heading, ...direct]
        : [`${heading}: nothing${indirect.length > 0 ? " directly" : ""}`],
      indirect.length > 0 ? [`${heading}, indirectly`, ...indirect] : [],
      untraced.length > 0 ? [`${heading}, not traced`, ...untraced] : [],
    ];
  });
  return [label(start), ...sections]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join("\n"))
    .join("\n\n");
}

/** Direct links are drawn one by one. Indirect ones can be thousands, so each table's share one box. */
export function columnDrawing(graph: ColumnGraph, start: number, steps: Step[]): Drawing {
  const layerOf = (table: string): Step["layer"] => steps.find((step) => step.name === table)?.layer;
  const id = (node: number): string => idOf(graph[node]!);
  const drawing: Drawing = { boxes: [], arrows: [], chosen: id(start) };
  const shown = new Set([start]);
  const arrows = new Map<string, Drawing["arrows"][number]>();
  for (const name of SIDES) {
    const side = sideOf(graph, start, name);
    const join = (near: string, far: string, label?: string): void => {
      const [from, to] = name === "upstream" ? [far, near] : [near, far];
      arrows.set(JSON.stringify([from, to]), { from, to, label });
    };
    for (const node of [start, ...side.direct]) for (const next of side.next(node)) join(id(node), id(next));
    for (const node of side.untraced) if (!side.direct.includes(node)) join(id(start), id(node), "indirect");
    for (const node of [...side.direct, ...side.untraced]) shown.add(node);
    for (const { table, title, groups } of byTable(graph, side, name)) {
      const box = `${table} (${name}, indirectly)`;
      const lines = groups.flatMap(([how, nodes]) => nodes.map((node) => `${graph[node]!.name} (${how})`));
      drawing.boxes.push({ id: box, lines: [title, ...lines], shape: "round", layer: layerOf(table) });
      join(id(start), box, "indirect");
    }
  }
  const boxes = [...shown].map((node): Drawing["boxes"][number] => {
    const { kind, table } = graph[node]!;
    const isColumn = kind === "column" || kind === "header";
    const lines = [describe(graph[node]!), ...(isColumn ? [] : [`in ${table}`])];
    return {
      id: id(node),
      lines,
      shape: kind === "column" ? "box" : "file",
      layer: isColumn ? layerOf(table) : undefined,
    };
  });
  return { ...drawing, boxes: [...boxes, ...drawing.boxes], arrows: [...arrows.values()] };
}

export function columnJson(graph: ColumnGraph, start: number): string {
  const id = (node: number): string => idOf(graph[node]!);
  const [up, down] = [sideOf(graph, start, "upstream"), sideOf(graph, start, "downstream")];
  const listed = ({ direct, indirect, untraced }: typeof up): object => ({
    direct: direct.map(id),
    indirect: [...indirect].map(([node, how]) => ({ id: id(node), how })),
    untraced: untraced.map(id),
  });
  const shown = new Set([...up.all, start, ...down.all]);
  const nodes = [...shown].map((node) => ({
    id: id(node),
    ...graph[node]!,
    inputs: graph[node]!.inputs.filter(([input]) => shown.has(input)).map(([input, how]) => ({
      id: id(input),
      how,
    })),
  }));
  return JSON.stringify(
    { column: id(start), upstream: listed(up), downstream: listed(down), nodes },
    null,
    2,
  );
}
