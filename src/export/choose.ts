import type { Action } from "../compile/action";
import { DecantError } from "../errors";
import { namePattern, select } from "../plan/select";
import { EMPTY } from "../run/control";

/** With a --schema-suffix too. */
const GOLD = /^[^.]+_gold(_[^.]+)?\./;

/**
 * The gold tables and views, or all of them where there is no gold. A tag narrows that choice, and a name adds
 * any table of the lake.
 * @param actions The project's, which only tags need.
 */
export function chooseTables(
  inLake: string[],
  { tags = [], actions: names = [] }: { tags?: string[]; actions?: string[] },
  actions: Action[],
): string[] {
  const some = (found: string[], fault: string): string[] => {
    if (found.length > 0) return found;
    throw new DecantError(fault, `The lake has: ${inLake.join(", ")}`);
  };
  if (tags.length + names.length === 0)
    return some(preferGold(inLake.filter((name) => !(name in EMPTY))), "The lake has no tables to export.");

  const tagged = tags.flatMap((tag) => {
    const made = select(actions, { tags: [tag] }).flatMap(({ name, kind, writes }) =>
      kind === "operation" ? writes : name,
    );
    return some(
      preferGold(inLake.filter((name) => made.includes(name))),
      `No table of the lake is tagged ${tag}.`,
    );
  });
  const named = names.flatMap((wanted) => {
    const found = inLake.filter((name) => namePattern(wanted).test(name));
    if (wanted.includes("*")) return some(found, `No table of the lake matches ${wanted}.`);
    const best = some(preferGold(found), `The lake has no table named ${wanted}.`);
    if (best.length > 1)
      throw new DecantError(`${wanted} could mean ${best.join(", ")}.`, "Name it with its schema.");
    return best;
  });
  return [...new Set([...tagged, ...named])].sort();
}

function preferGold(names: string[]): string[] {
  const gold = names.filter((name) => GOLD.test(name));
  return gold.length > 0 ? gold : names;
}
