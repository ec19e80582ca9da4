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
      .flatMap((step) => [...linesOf(step), ...branches(inputs(step), () => [], linesOf)])
      .join("\n");
  }
  const tree = (heading: string, next: (step: Step) => Step[]): string[] =>
    next(root).length > 0
      ? ["", heading, ...branches(next(root), next, linesOf)]
      : ["", `${heading}: nothing`];
  return [...linesOf(root), ...tree("Upstream", inputs), ...tree("Downstream", readers)].join("\n");
}

/** A tree. What two paths reach is expanded once, or it could grow exponentially. */
export function branches<T>(
  nodes: T[],
  next: (node: T) => T[],
  lines: (node: T) => string[],
  expanded = new Set<T>(),
): string[] {
  const items = nodes.flatMap((node) => lines(node).map((line) => ({ node, line })));
  return items.flatMap(({ node, line }, index) => {
    const [fork, stem] = index === items.length - 1 ? ["└─ ", "   "] : ["├─ ", "│  "];
    if (expanded.has(node) && next(node).length > 0) return [`${fork}${line}, as above`];
    expanded.add(node);
    return [fork + line, ...branches(next(node), next, lines, expanded).map((below) => stem + below)];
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
