import type { Action } from "../compile/action";
import { DecantError } from "../errors";

/** The stock command line's selection flags. */
export interface Selection {
  tags?: string[];
  actions?: string[];
  includeDeps?: boolean;
  includeDependents?: boolean;
}

/** The chosen actions, in their order. A table always brings the assertions declared beside it. */
export function select(all: Action[], selection: Selection): Action[] {
  const { tags = [], actions = [] } = selection;
  if (tags.length === 0 && actions.length === 0) return all;

  const chosen = new Set([
    ...namedIn(all, selection),
    ...tags.flatMap((tag) => tagged(all, tag).map((action) => action.name)),
  ]);
  if (selection.includeDeps) {
    for (const action of all.toReversed()) {
      if (chosen.has(action.name)) action.dependencies.forEach((name) => chosen.add(name));
    }
  }
  if (selection.includeDependents) addDependents(all, chosen);
  return all.filter((action) => chosen.has(action.name) || chosen.has(action.parent ?? ""));
}

/** The actions that a selection asks for by name, and the assertions that stand for the rules that it does. */
export function namedIn(all: Action[], { actions = [] }: Selection): Set<string> {
  const rules = all.flatMap(({ expectations }) => expectations.map((each) => each.assertion));
  const named = (wanted: string): string[] => {
    const pattern = namePattern(wanted);
    const ofRules = rules.filter((name) => pattern.test(name));
    const guards = acrossDomain(all, wanted);
    if (guards.length > 0) return guards;
    if (!wanted.includes("*")) return [findAction(all, wanted).name, ...ofRules];
    const names = [...all.map((action) => action.name).filter((name) => pattern.test(name)), ...ofRules];
    if (names.length > 0) return names;
    throw new DecantError(`No action matches ${wanted}.`, "List them with: dataform compile");
  };
  return new Set(actions.flatMap(named));
}

/** `<domain>_<rule>`, unless an action has that name, means that rule's assertion on each of the domain's models. */
function acrossDomain(all: Action[], wanted: string): string[] {
  const pattern = namePattern(wanted);
  if (wanted.includes("*") || all.some(({ name }) => pattern.test(name))) return [];
  const tables = new Map(all.map(({ name, domain }) => [name, domain && name.split(".").at(-1)]));
  return all.flatMap(({ name, parent = "" }) => {
    const table = tables.get(parent);
    return table && pattern.test(name.replace(new RegExp(`_(bronze|silver|gold)_${table}_`), "_"))
      ? name
      : [];
  });
}

/** Adds everything downstream of `names` to it. `all` is in dependency order. */
export function addDependents(all: Action[], names: Set<string>): Set<string> {
  for (const action of all) {
    if (action.dependencies.some((name) => names.has(name))) names.add(action.name);
  }
  return names;
}

/** Finds an action by `table`, `schema.table` or `database.schema.table`. An expectation finds its table. */
export function findAction(all: Action[], wanted: string): Action {
  const fits = (name: string): boolean => namePattern(wanted).test(name);
  const matches = all.filter(
    (action) => fits(action.name) || action.expectations.some((each) => fits(each.assertion)),
  );
  const runnable = matches.filter((action) => action.kind !== "declaration");
  const [match, ...others] = runnable.length > 0 ? runnable : matches;
  if (!match)
    throw new DecantError(`The project has no action named ${wanted}.`, "List them with: dataform compile");
  if (others.length > 0) {
    const names = [match, ...others].map((action) => action.name).join(", ");
    throw new DecantError(`${wanted} could mean ${names}.`, "Name it with its schema.");
  }
  return match;
}

/** What `table`, `schema.table` or `database.schema.table` can mean, where `*` stands for anything. */
export function namePattern(wanted: string): RegExp {
  const literal = wanted
    .split(".")
    .slice(-2)
    .join(".")
    .replace(/[\\^$.+?()[\]{}|]/g, "\\$&");
  return new RegExp(`(^|\\.)${literal.replaceAll("*", ".*")}$`);
}

function tagged(all: Action[], tag: string): Action[] {
  const matches = all.filter((action) => action.tags.includes(tag));
  if (matches.length === 0) {
    const known = [...new Set(all.flatMap((action) => action.tags))].sort();
    throw new DecantError(
      `No action is tagged ${tag}.`,
      `The project's tags are: ${known.join(", ") || "none"}.`,
    );
  }
  return matches;
}
