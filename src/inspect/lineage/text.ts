import type { Step } from "./step";

/** One table's two trees, or else every table with its inputs. */
export function toText(steps: Step[], table?: string): string {
  const byName = new Map(steps.map((step) => [step.name, step]));
  const inputs = (step: Step): Step[] => step.inputs.flatMap((name) => byName.get(name) ?? []);
  const readers = (step: Step): Step[] => steps.filter((each) => each.inputs.includes(step.name));

  const root = byName.get(table ?? "");
  if (!root) {
    return steps
      .filter((step) => step.kind !== "files")
      .toSorted((a, b) => a.domain.localeCompare(b.domain, "en"))
      .flatMap((step) => [...linesOf(step), ...branches(inputs(step), () => [])])
      .join("\n");
  }
  const tree = (heading: string, next: (step: Step) => Step[]): string[] =>
    next(root).length > 0 ? ["", heading, ...branches(next(root), next)] : ["", `${heading}: nothing`];
  return [...linesOf(root), ...tree("Upstream", inputs), ...tree("Downstream", readers)].join("\n");
}

/** A step that two paths reach is expanded once, or the tree could grow exponentially. */
function branches(steps: Step[], next: (step: Step) => Step[], expanded = new Set<Step>()): string[] {
  const items = steps.flatMap((step) => linesOf(step).map((line) => ({ step, line })));
  return items.flatMap(({ step, line }, index) => {
    const [fork, stem] = index === items.length - 1 ? ["└─ ", "   "] : ["├─ ", "│  "];
    if (expanded.has(step) && next(step).length > 0) return [`${fork}${line}, as above`];
    expanded.add(step);
    return [fork + line, ...branches(next(step), next, expanded).map((below) => stem + below)];
  });
}

function linesOf({ name, kind, files = [], patterns = [] }: Step): string[] {
  if (kind !== "files") return [`${name} (${kind})`];
  const lines =
    files.length > 0
      ? files.map(
          ({ name, rows }) => `${name} (file, ${rows.toLocaleString("en")} ${rows === 1 ? "row" : "rows"})`,
        )
      : patterns.map((pattern) => `${pattern} (file pattern)`);
  return lines.map((line) => line.replaceAll("\n", "\\n"));
}
