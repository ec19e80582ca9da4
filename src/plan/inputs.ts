import { statementsOf, type Action } from "../compile/action";
import { DecantError } from "../errors";
import type { BuildState } from "../lake/manifest";
import { tablesIn } from "../sql/tokens";
import { tableKey } from "../sql/uses";
import type { Contents } from "./reads";

/** Throws if an action depends on a model that neither the lake nor this run has built. */
export function refuseAbsentInputs(action: Action, all: Action[], contents: Contents): void {
  const lacking = action.dependencies.filter((name) => !contents.has(tableKey(name)));
  const absent = (lacking.length > 0 ? all : []).filter(
    ({ name, kind, disabled }) =>
      lacking.includes(name) &&
      (kind === "table" || kind === "view") &&
      // As in Dataform, one may wait for an action without reading it.
      (statementsOf(action.script).flatMap(tablesIn).includes(name) || !(disabled || isDropped(name, all))),
  );
  if (absent.length === 0) return;
  throw new DecantError(
    `${action.file}: ${action.name} needs ${absent.map((input) => input.name).join(", ")}, which the lake does not have.`,
    absent.some((input) => input.disabled)
      ? "Enable it."
      : "Add --include-deps, or run the whole project first.",
  );
}

/** The rows of the table that an assertion belongs to, or else of the largest behind it. */
export function rowsBehind(
  { kind, parent, dependencies }: Action,
  builds: Record<string, BuildState>,
): number {
  if (kind !== "assertion") return 0;
  const sizes = (parent ? [parent] : dependencies).flatMap((name) => {
    const { rows, reads = {} } = builds[name] ?? {};
    return rows ?? Object.keys(reads).map((input) => builds[input]?.rows ?? 0);
  });
  return Math.max(0, ...sizes);
}

/** Whether a statement may have dropped or renamed a model's table. */
function isDropped(name: string, all: Action[]): boolean {
  return all.some((action) => action.writes.includes(name));
}
