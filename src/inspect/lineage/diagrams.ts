import type { Step } from "./step";
import { LAYER_COLOURS } from "./colours";

/** A source can have thousands of files, and a box cannot. Text and JSON list them all. */
const MOST_FILES = 5;

export interface Drawing {
  boxes: { id: string; lines: string[]; shape: "box" | "round" | "file"; layer?: Step["layer"] }[];
  /** One with a label is dashed. */
  arrows: { from: string; to: string; label?: string }[];
  chosen?: string;
}

export function tableDrawing(steps: Step[], chosen?: string): Drawing {
  return {
    boxes: steps.map((step) => ({
      id: step.name,
      lines: labelOf(step),
      shape: step.kind === "files" ? "file" : step.kind === "view" ? "round" : "box",
      layer: step.layer,
    })),
    arrows: steps.flatMap((step) => step.inputs.map((from) => ({ from, to: step.name }))),
    chosen,
  };
}

export function toMermaid({ boxes, arrows, chosen }: Drawing): string {
  // Names are no safe identifiers here: `end` is a keyword, and few characters are allowed.
  const ids = new Map(boxes.map(({ id }, index) => [id, `n${index}`]));
  const layers = new Set(boxes.flatMap((box) => box.layer ?? []));
  const nodes = boxes.map(({ id, lines, shape, layer }) => {
    const label = `"${lines.map(mermaidText).join("<br>")}"`;
    const shaped = { file: `[/${label}/]`, round: `(${label})`, box: `[${label}]` }[shape];
    return `${ids.get(id)}${shaped}${layer ? `:::${layer}` : ""}`;
  });
  return [
    "flowchart LR",
    ...nodes,
    ...arrows.map(
      ({ from, to, label }) => `${ids.get(from)} ${label ? `-. ${label} .->` : "-->"} ${ids.get(to)}`,
    ),
    ...[...layers].map((layer) => {
      const { fill, stroke } = LAYER_COLOURS[layer];
      return `classDef ${layer} fill:${fill},stroke:${stroke},color:#000`;
    }),
    ...(chosen ? [`style ${ids.get(chosen)} stroke-width:3px`] : []),
  ].join("\n  ");
}

export function toDot({ boxes, arrows, chosen }: Drawing): string {
  const quoted = (text: string): string => `"${dotText(text)}"`;
  const nodes = boxes.map(({ id, lines, shape, layer }) => {
    const { fill, stroke } = LAYER_COLOURS[layer ?? "other"];
    const attributes = [
      `label="${lines.map(dotText).join("\\n")}"`,
      `fillcolor="${fill}", color="${stroke}"`,
      ...(shape === "file" ? ["shape=note"] : []),
      ...(shape === "round" ? ['style="filled,rounded"'] : []),
      ...(id === chosen ? ["penwidth=3"] : []),
    ];
    return `${quoted(id)} [${attributes.join(", ")}];`;
  });
  const statements = [
    "rankdir=LR;",
    'node [shape=box, style=filled, fontname="Helvetica"];',
    ...nodes,
    ...arrows.map(
      ({ from, to, label }) =>
        `${quoted(from)} -> ${quoted(to)}${label ? ` [style=dashed, label=${quoted(label)}]` : ""};`,
    ),
  ];
  return `digraph lineage {\n  ${statements.join("\n  ")}\n}`;
}

function labelOf({ name, kind, files = [], patterns = [] }: Step): string[] {
  if (kind !== "files") return [name];
  if (files.length === 0) return patterns;
  const names = files.map((file) => file.name);
  return names.length > MOST_FILES
    ? [...names.slice(0, MOST_FILES - 1), `and ${names.length - MOST_FILES + 1} more files`]
    : names;
}

/** Mermaid reads a label as Markdown and HTML, so all but plain words becomes an entity code. */
function mermaidText(text: string): string {
  return text.replace(
    /[^\p{L}\p{N} ._/]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|(?<=^\s*\d+)\.(?= )/gu,
    (character) => `#${character.codePointAt(0)};`,
  );
}

/** Graphviz expands backslash codes and HTML entities, even in a quoted label. */
function dotText(text: string): string {
  return text
    .replace(/[\\"]/g, "\\$&")
    .replace(/[&\p{Cc}]/gu, (character) => `&#${character.charCodeAt(0)};`);
}
