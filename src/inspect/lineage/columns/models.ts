// What the runner adds to a model's SQL: intake, drop rules, `_outcome`, and merging an increment.
import type { Action, Script } from "../../../compile/action";
import { identifier, toDuckDb } from "../../../engines/duckdb/spelling";
import { LINEAGE_COLUMNS } from "../../../intake/contract";
import { acting, from, merged, NOTHING, type Flow } from "../sql/flow";
import {
  columnOf,
  everything,
  fieldOf,
  isListed,
  settled,
  stackedByName,
  type Relation,
} from "../sql/relation";
import type { Session } from "./session";
import { traceStatements } from "./statements";

/** Leaves in the session's tables all that an action makes or changes. */
export async function traceAction(session: Session, action: Action): Promise<void> {
  const { name, kind, source, script, incremental } = action;
  const { tables } = session;
  if (source) return tables.set(name, bronzeOf(source, tables.columnsOf(name) ?? []));
  if (kind === "operation") return traceStatements(session, script.before);
  if (kind !== "table" && kind !== "view") return;

  await traceScript(session, action, script, (made) => made);
  // A model that tracks changes promises to end as its full query would.
  if (!incremental || incremental.tracks.length > 0) return;
  await settled(session.held(name), async () => {
    await traceScript(session, action, incremental.script, (added) => {
      const both = stackedByName(session.held(name), added);
      const key = incremental.uniqueKey.map((column) => columnOf(both, column)?.flow);
      return { ...both, rows: merged(both.rows, acting("dedupe", ...key)) };
    });
    const conditions = [
      incremental.overwrites ?? [],
      incremental.partitionFilter ?? [],
      incremental.predicates,
    ].flat();
    const held = session.held(name);
    const replaced = await conditionsOn(session, held, conditions, ["DATAFORM_DEST", "DATAFORM_SOURCE"]);
    tables.set(name, { ...held, rows: merged(held.rows, acting("dedupe", replaced)) });
    return session.held(name);
  });
}

async function traceScript(
  session: Session,
  action: Action,
  { before, query, after }: Script,
  store: (made: Relation) => Relation,
): Promise<void> {
  await traceStatements(session, before);
  session.target = action.name;
  const made = await screened(session, action, await session.trace(toDuckDb(query)));
  const columns = after.length > 0 ? undefined : session.tables.columnsOf(action.name);
  session.tables.set(action.name, store(columns ? conformed(session, made, columns) : made));
  await traceStatements(session, after);
}

async function screened(
  session: Session,
  { domain, expectations }: Action,
  made: Relation,
): Promise<Relation> {
  const rules = expectations.filter(({ action }) => action === "drop").map(({ condition }) => condition);
  const dropped = acting("drop rule", await conditionsOn(session, made, rules, ["screened"]));
  if (!domain) return { ...made, rows: merged(made.rows, dropped) };
  return {
    ...made,
    fields: made.fields.filter(({ name }) => !name.startsWith("_")),
    rows: merged(made.rows, dropped, acting("dedupe", fieldOf(made.fields, "_outcome")?.flow)),
  };
}

async function conditionsOn(
  session: Session,
  rows: Relation,
  conditions: string[],
  aliases: string[],
): Promise<Flow> {
  if (conditions.length === 0) return NOTHING;
  session.hold("main.__rows", rows, true);
  const selected = conditions.map((each, index) => `(${toDuckDb(each)}\n) AS __${index}`);
  const sources = aliases.map((alias) => `__rows AS ${identifier(alias)}`);
  return everything(await session.trace(`SELECT ${selected.join(", ")} FROM ${sources.join(", ")}`));
}

/** DuckDB has the last word on a model's columns. One that tracing did not foresee is marked. */
function conformed(session: Session, made: Relation, columns: string[]): Relation {
  const isAligned = isListed(made) && made.fields.length === columns.length;
  const fields = columns.map((name, index) => ({
    name,
    flow:
      (fieldOf(made.fields, name) ?? (isAligned ? made.fields[index] : columnOf(made, name)))?.flow ??
      session.untraced(`${name} is not among the columns that were followed`),
  }));
  // With no rows to read, DuckDB cannot know the columns of a PIVOT either.
  return { ...made, fields, unlisted: made.unlisted.filter((each) => each.isFromData) };
}

function bronzeOf({ contract, landing }: NonNullable<Action["source"]>, stored: string[]): Relation {
  const own = contract.columns.map(({ name, header }) => ({ name, flow: from("header", landing, header) }));
  // Intake settles a file's date order and decimal mark from the values that it holds.
  const evidence = own.filter((_, index) => !/^(text|json)$/.test(contract.columns[index]!.type));
  const stamps = LINEAGE_COLUMNS.map(({ name }) => ({
    name,
    flow: merged(
      from("generator", "the load"),
      name === "source_notation" ? acting("notation", ...evidence.map(({ flow }) => flow)) : undefined,
    ),
  }));
  const added = stored.filter((name) => !fieldOf([...own, ...stamps], name));
  const fields = [...own, ...added.map((name) => ({ name, flow: from("header", landing, name) })), ...stamps];
  return { fields, unlisted: [], rows: NOTHING };
}
