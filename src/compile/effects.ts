// What an action's SQL reads and writes beyond what the graph says. Dataform runs every action every time, so it
// need not know. A run that skips what is up to date must.
import { mentionsIn } from "../sql/mentions";
import { parseStatements, renamedTo } from "../sql/statements";
import { CHANGES, scriptsOf, statementsOf, type Action } from "./action";

/** Fills in `writes`, and makes volatile whatever reaches a table that is not among its dependencies. */
export function noteEffects(actions: Action[]): void {
  const byName = new Map(actions.map((action) => [action.name, action]));
  for (const action of actions) action.writes = writesOf(action);
  for (const action of actions) awaitDeclared(action, byName);

  const lower = (names: string[]): Set<string> => new Set(names.map((name) => name.toLowerCase()));
  const known = lower(actions.flatMap(({ name, writes }) => [name, ...writes]));
  for (const action of actions) {
    const inputs = action.dependencies.flatMap((name) => [name, ...(byName.get(name)?.writes ?? [])]);
    const declared = lower([action.name, ...inputs]);
    const readsOthers = scriptsOf(action)
      .flatMap(statementsOf)
      .flatMap(mentionsIn)
      .some(({ name, isTable, mayBeView }) => {
        const key = name.toLowerCase().replace(CHANGES, "");
        return !declared.has(key) && (isTable || (mayBeView && known.has(key)));
      });
    action.volatile ||= readsOthers || action.writes.length > 0;
  }
}

function writesOf(action: Action): string[] {
  const targets = scriptsOf(action)
    .flatMap(({ before, after }) => parseStatements([...before, ...after]))
    .flatMap((statement) => [statement.target ?? [], renamedTo(statement) ?? []].flat());
  return [...new Set(targets)].filter((name) => action.kind === "operation" || name !== action.name);
}

/** What reads a declared table waits for the operations that fill it, unless they wait for the reader. */
function awaitDeclared(reader: Action, byName: Map<string, Action>): void {
  const declared = reader.dependencies.filter((name) => byName.get(name)?.kind === "declaration");
  if (reader.kind === "operation" || declared.length === 0) return;
  for (const writer of byName.values()) {
    if (writer.kind !== "operation" || !writer.writes.some((name) => declared.includes(name))) continue;
    const upstream = new Set(writer.dependencies);
    for (const name of upstream) byName.get(name)?.dependencies.forEach((each) => upstream.add(each));
    if (!upstream.has(reader.name) && !reader.dependencies.includes(writer.name))
      reader.dependencies.push(writer.name);
  }
}
