// The command and the report's page both walk the graph, so this file uses nothing of Node's.
import type { Step } from "./step";

type Linked = Pick<Step, "name" | "inputs">;

/** Everything that `name` is made from. `steps` is in dependency order. */
export function upstreamOf(steps: Linked[], name: string): Set<string> {
  const found = new Set<string>();
  for (const step of steps.toReversed()) {
    if (step.name === name || found.has(step.name)) step.inputs.forEach((input) => found.add(input));
  }
  return found;
}

/** Everything that is made from `name`. */
export function downstreamOf(steps: Linked[], name: string): Set<string> {
  const found = new Set<string>();
  for (const step of steps) {
    if (step.inputs.some((input) => input === name || found.has(input))) found.add(step.name);
  }
  return found;
}

/** A step with all that is upstream and downstream of it, and only the links among those. */
export function around<T extends Linked>(steps: T[], name: string): T[] {
  const names = new Set([...upstreamOf(steps, name), name, ...downstreamOf(steps, name)]);
  return steps
    .filter((step) => names.has(step.name))
    .map((step) => ({ ...step, inputs: step.inputs.filter((input) => names.has(input)) }));
}
