import { significant } from "../sql/tokens";
import { predecessorsOf, statementsOf, WARN_TAG, type Action } from "./action";
import { digest } from "./digest";

/** A contract's settings that shape no row of bronze. */
const NOT_READ = ["description", "file", "freshness"];

export function inDependencyOrder(actions: Action[]): Action[] {
  const byName = new Map(actions.map((action) => [action.name, action]));
  const ordered = new Set<Action>();
  const visit = (action: Action | undefined): void => {
    if (!action || ordered.has(action)) return;
    for (const name of predecessorsOf(action)) visit(byName.get(name));
    ordered.add(action);
  };
  actions.forEach(visit);
  return [...ordered];
}

/** Fills in what an action has from those upstream of it. `actions` are in dependency order. */
export function withFingerprints(actions: Action[]): Action[] {
  const done = new Map<string, Action>();
  const named = (names: string[]): Action[] => names.flatMap((name) => done.get(name) ?? []);
  const landings = new Set(actions.map((action) => action.source?.landing));
  /** For each action that follows a statement such as SET: which one. */
  const reconfigured = new Map<string, string>();

  for (const action of actions) {
    const { name, kind, source, uses } = action;
    const before = named(predecessorsOf(action));
    const cause = action.reconfigures
      ? `follows ${action.reconfigures} in ${name}`
      : before.map((each) => reconfigured.get(each.name)).find(Boolean);
    if (cause) reconfigured.set(name, cause);
    const unrepeatable = uses.unrepeatable ?? cause;

    const inputs = before.filter((each) => each.kind !== "assertion");
    const fedByLanding = source !== undefined || inputs.some((input) => input.fedByLanding);
    const feedsItself = action.incremental?.tracks.length === 0 && !fedByLanding;
    const isFeed =
      kind === "declaration" ? !landings.has(name) : feedsItself || Boolean(unrepeatable ?? action.acts);
    const fingerprint = fingerprintOf(action);
    const ancestries = named(action.dependencies).map((input) => input.ancestry);
    done.set(name, {
      ...action,
      uses: { ...uses, unrepeatable },
      fingerprint,
      ancestry: digest(fingerprint, ancestries.sort()),
      fedByLanding,
      fedOtherwise: !source && (isFeed || inputs.some((input) => input.fedOtherwise)),
    });
  }
  return [...done.values()];
}

/** Comments, layout and descriptions play no part: editing them rebuilds nothing. */
function fingerprintOf(action: Action): string {
  const { kind, tags, script, incremental, expectations, source, accountsFor } = action;
  const statements = [script, ...(incremental ? [incremental.script] : [])].flatMap(statementsOf);
  const contract = JSON.stringify(source?.contract, (key, value: unknown) =>
    NOT_READ.includes(key) ? undefined : value,
  );
  const tokens = statements.map((sql) => significant(sql).map((token) => token.source));
  // An assertion that only warns may have been published with offending rows, which is no pass once it is to stop a run.
  const role = kind === "assertion" && tags.includes(WARN_TAG) ? WARN_TAG : kind;
  return digest(role, tokens, incremental?.uniqueKey, expectations, contract, accountsFor);
}
