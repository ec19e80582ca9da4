import { significant } from "../sql/tokens";
import { statementsOf, type Action } from "./action";
import { digest } from "./digest";

/** Functions that read the clock, chance or files outside the lake. */
const VOLATILE_WORD = /^(current_(date|time|timestamp)|localtime(stamp)?)$/i;
const VOLATILE_CALL =
  /^(now|today|get_current_timestamp|rand(om)?|(gen_random_)?uuid(v\d)?|glob|read_\w+|parquet_scan|getenv)$/i;

export function inDependencyOrder(actions: Action[]): Action[] {
  const byName = new Map(actions.map((action) => [action.name, action]));
  const ordered = new Set<Action>();
  const visit = (action: Action | undefined): void => {
    if (!action || ordered.has(action)) return;
    for (const name of action.dependencies) visit(byName.get(name));
    ordered.add(action);
  };
  actions.forEach(visit);
  return [...ordered];
}

/** Fills in what tells a later run whether each action has changed. `actions` are in dependency order. */
export function withFingerprints(actions: Action[]): Action[] {
  const done = new Map<string, Action>();
  for (const action of actions) {
    const inputs = action.dependencies.flatMap((name) => done.get(name) ?? []);
    const fingerprint = fingerprintOf(action);
    const fedByLanding = action.source !== undefined || inputs.some((input) => input.fedByLanding);
    // Away from the landing, only an incremental table's own query can say whether it has new rows.
    const feedsItself = action.incremental?.tracks.length === 0 && !fedByLanding;
    done.set(action.name, {
      ...action,
      fingerprint,
      ancestry: digest(fingerprint, inputs.map((input) => input.ancestry).sort()),
      fedByLanding,
      volatile: action.volatile || feedsItself || statementsOf(action.script).some(isVolatile),
    });
  }
  return [...done.values()];
}

/** Comments, layout and descriptions play no part: editing them rebuilds nothing. */
function fingerprintOf({ kind, script, incremental, expectations, source, accountsFor }: Action): string {
  const statements = [script, ...(incremental ? [incremental.script] : [])].flatMap(statementsOf);
  const contract = JSON.stringify(source?.contract, (key, value: unknown) =>
    key === "description" || key === "file" ? undefined : value,
  );
  const tokens = statements.map((sql) => significant(sql).map((token) => token.source));
  return digest(kind, tokens, incremental?.uniqueKey, expectations, contract, accountsFor);
}

function isVolatile(sql: string): boolean {
  return significant(sql).some((token, index, tokens) => {
    if (token.kind !== "word") return false;
    const next = tokens[index + 1];
    const readsPath =
      /^(from|join)$/i.test(token.value) && next?.kind === "string" && /\.\w+$/.test(next.value);
    return (
      readsPath ||
      VOLATILE_WORD.test(token.value) ||
      (next?.source === "(" && VOLATILE_CALL.test(token.value))
    );
  });
}
