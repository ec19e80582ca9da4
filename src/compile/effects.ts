// What an action's SQL reads and writes beyond what the graph says. Dataform runs every action every time, so it
// need not know. A run that skips what is up to date must.
import { isTemporary, parseStatements, renamedTo, type Statement } from "../sql/statements";
import { macroKey, tableKey, usesOf, type Uses } from "../sql/uses";
import { scriptsOf, type Action } from "./action";

/** The control tables that list what each model took in and set aside. */
const LEDGER = /^control\.(quarantine|duplicates|source_files)$/;
/** These grow with every run, the one that reads them included. */
const LOG = /^control\.(runs|ingestion_log|quality_log)$/;

/** Statements whose effects end with their session, or else lie in tables and files, where a reader shows. */
const CONTAINED =
  /^(SELECT|FROM|VALUES|BEGIN|START|COMMIT|END|INSERT|UPDATE|DELETE|MERGE|TRUNCATE|COPY|EXPORT|DECLARE|ANALYZE|VACUUM|CHECKPOINT|COMMENT|\w+ (TABLE|VIEW|MACRO|SCHEMA|INDEX))$/;

/** Fills in `uses`, `writes`, `acts` and `after`. */
export function noteEffects(actions: Action[]): void {
  const byName = new Map(actions.map((action) => [action.name, action]));
  for (const action of actions) {
    const statements = operationsOf(action);
    action.uses = ownUses(action);
    action.writes = writesOf(action, statements);
    action.acts = actsOf(action, statements);
    action.reconfigures = statements.find(reconfigures)?.verb;
  }
  for (const action of actions) awaitDeclared(action, byName);
  const makers = makersOf(actions);
  for (const action of actions) awaitMakers(action, makers, byName);
}

/**
 * A check that `model()` declares reads only its own table's entries in the ledgers, and those change only with that
 * table and with the one that it accounts for. So one domain's delivery does not bring on the checks of the others.
 */
export function narrowToOwnEntries(check: Action, actions: Action[]): void {
  const { names, sources } = check.uses;
  if (!names.some((name) => LEDGER.test(name))) return;
  const own = actions.flatMap(({ name, accountsFor }) =>
    name === check.parent || accountsFor === check.parent ? [name, accountsFor ?? name] : [],
  );
  const others = (keys: string[]): string[] => keys.filter((key) => !LEDGER.test(key));
  check.uses = { ...check.uses, names: [...others(names), ...own.map(tableKey)], sources: others(sources) };
}

function operationsOf(action: Action): Statement[] {
  return scriptsOf(action).flatMap(({ before, after }) => parseStatements([...before, ...after]));
}

function ownUses(action: Action): Uses {
  const { incremental, expectations, script } = action;
  const first = scriptsOf(action).flatMap(({ before, query }) => [...before, query]);
  const conditions = [
    ...expectations.map((each) => each.condition),
    ...(incremental?.predicates ?? []),
    incremental?.partitionFilter ?? "",
    incremental?.overwrites ?? "",
  ];
  const uses = usesOf([...first, ...conditions, ...scriptsOf(action).flatMap(({ after }) => after)]);

  // A model's own table is an input only if it is read before it is replaced.
  const self = tableKey(action.name);
  const readsOldRows =
    !incremental &&
    uses.names.includes(self) &&
    usesOf([...script.before, script.query]).names.includes(self);
  const inputs = (keys: string[]): string[] => keys.filter((key) => key !== self || readsOldRows);
  const log = uses.names.find((name) => LOG.test(name));
  return {
    names: inputs(uses.names),
    sources: inputs(uses.sources),
    unrepeatable: uses.unrepeatable ?? (log && `reads ${log}`),
  };
}

function writesOf(action: Action, statements: Statement[]): string[] {
  const targets = statements.flatMap((statement) =>
    [statement.target ?? [], renamedTo(statement) ?? []].flat(),
  );
  return [...new Set(targets)].filter(
    (name) => action.kind === "operation" || tableKey(name) !== tableKey(action.name),
  );
}

function actsOf({ kind, writes }: Action, statements: Statement[]): string | undefined {
  if (kind === "operation") return "is an operation";
  if (writes.length > 0) return `writes to ${writes.join(", ")}`;
  const outward = statements.find((each) => reconfigures(each) || /^(COPY|EXPORT)$/.test(each.verb));
  return outward && `runs ${outward.verb}`;
}

/** Whether a statement, such as SET or ATTACH, can change what later models mean in a way that cannot be followed. */
function reconfigures(statement: Statement): boolean {
  return (
    !CONTAINED.test(statement.verb) &&
    !isTemporary(statement) &&
    !/\bSET\s+VAR(IABLE)?\b/i.test(statement.sql)
  );
}

function upstreamOf(action: Action, byName: Map<string, Action>): Set<string> {
  const upstream = new Set([action.name]);
  for (const name of upstream) {
    const { dependencies = [], after = [] } = byName.get(name) ?? {};
    for (const each of [...dependencies, ...after]) upstream.add(each);
  }
  return upstream;
}

/** What reads a declared table depends on the operations that fill it, unless they depend on the reader. */
function awaitDeclared(reader: Action, byName: Map<string, Action>): void {
  const declared = reader.dependencies.filter((name) => byName.get(name)?.kind === "declaration");
  if (reader.kind === "operation" || declared.length === 0) return;
  for (const writer of byName.values()) {
    if (writer.kind !== "operation" || !writer.writes.some((name) => declared.includes(name))) continue;
    if (!upstreamOf(writer, byName).has(reader.name) && !reader.dependencies.includes(writer.name))
      reader.dependencies.push(writer.name);
  }
}

/** For each key: the model of that name, or else the actions whose statements write it. */
function makersOf(actions: Action[]): (key: string) => Action[] {
  const models = actions.filter(({ kind }) => kind === "table" || kind === "view");
  const writers = new Map<string, Action[]>();
  for (const action of actions) {
    for (const key of action.writes.flatMap((name) => [tableKey(name), macroKey(name)]))
      writers.set(key, [...(writers.get(key) ?? []), action]);
  }
  for (const model of models) writers.set(tableKey(model.name), [model]);
  return (key) => (LEDGER.test(key) ? models.filter((model) => model.domain) : (writers.get(key) ?? []));
}

/** What names a table without `ref()` still waits for whatever makes it, unless that waits for the reader. */
function awaitMakers(reader: Action, makers: (key: string) => Action[], byName: Map<string, Action>): void {
  const written = reader.writes.map(tableKey);
  for (const key of reader.uses.names) {
    // Assertions run last anyway, and two statements that write one table have no order but the graph's.
    if ((reader.kind === "assertion" && LEDGER.test(key)) || written.includes(key.replace("()", "")))
      continue;
    for (const maker of makers(key)) {
      if ([...reader.dependencies, ...reader.after].includes(maker.name)) continue;
      if (!upstreamOf(maker, byName).has(reader.name)) reader.after.push(maker.name);
    }
  }
}
