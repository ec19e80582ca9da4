import type { Step } from "./step";
import { LAYER_COLOURS } from "./colours";

/** A source can have thousands of files, and a box cannot. Text and JSON list them all. */
const MOST_FILES = 5;

export function toMermaid(steps: Step[], table?: string): string {
  // Names are no safe identifiers here: `end` is a keyword, and few characters are allowed.
  const ids = new Map(steps.map((step, index) => [step.name, `n${index}`]));
  const layers = new Set(steps.flatMap((step) => step.layer ?? []));
  const nodes = steps.map((step) => {
    const label = `"${labelOf(step).map(mermaidText).join("<br>")}"`;
    const shape = step.kind === "files" ? `[/${label}/]` : step.kind === "view" ? `(${label})` : `[${label}]`;
    return `${ids.get(step.name)}${shape}${step.layer ? `:::${step.layer}` : ""}`;
  });
  return [
    "flowchart LR",
    ...nodes,
    ...steps.flatMap((step) => step.inputs.map((input) => `${ids.get(input)} --> ${ids.get(step.name)}`)),
    ...[...layers].map((layer) => {
      const { fill, stroke } = LAYER_COLOURS[layer];
      return `classDef ${layer} fill:${fill},stroke:${stroke},color:#000`;
    }),
    ...(table ? [`style ${ids.get(table)} stroke-width:3px`] : []),
  ].join("\n  ");
}

export function toDot(steps: Step[], table?: string): string {
  const id = (name: string): string => `"${dotText(name)}"`;
  const nodes = steps.map((step) => {
    const { fill, stroke } = LAYER_COLOURS[step.layer ?? "other"];
    const attributes = [
      `label="${labelOf(step).map(dotText).join("\\n")}"`,
      `fillcolor="${fill}", color="${stroke}"`,
      ...(step.kind === "files" ? ["shape=note"] : []),
      ...(step.kind === "view" ? ['style="filled,rounded"'] : []),
      ...(step.name === table ? ["penwidth=3"] : []),
    ];
    return `${id(step.name)} [${attributes.join(", ")}];`;
  });
  const statements = [
    "rankdir=LR;",
    'node [shape=box, style=filled, fontname="Helvetica"];',
    ...nodes,
    ...steps.flatMap((step) => step.inputs.map((input) => `${id(input)} -> ${id(step.name)};`)),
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
