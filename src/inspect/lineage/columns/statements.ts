// Follows the statements of operations. Each is restated as a query that reads what it reads.
import { identifier, qualified, toDuckDb } from "../../../engines/duckdb/spelling";
import { SqlError } from "../../../engines/engine";
import { isTemporary, parseStatements, renamedTo, type Statement } from "../../../sql/statements";
import { sourceOf } from "../../../sql/tokens";
import { acting, merged, NOTHING, type Flow } from "../sql/flow";
import {
  anyColumn,
  EMPTY,
  everything,
  fieldOf,
  renamed,
  same,
  stacked,
  stackedByName,
} from "../sql/relation";
import type { Relation } from "../sql/relation";
import type { Macro } from "../sql/scope";
import { bracketed, cut, items, outline, splitAt, wordsOf } from "./clauses";
import type { Session } from "./session";

/** A statement that changes a table, in DuckDB's spelling. */
interface Change {
  session: Session;
  /** The table, as SQL names it. */
  table: string;
  held: Relation;
  /** Any WITH clause. */
  lead: string;
  /** What follows the table's name. */
  tail: string;
}

const CHANGES: Record<string, (change: Change) => Promise<Relation | undefined>> = {
  INSERT: insert,
  UPDATE: update,
  DELETE: remove,
  MERGE: merge,
  "ALTER TABLE": alter,
  TRUNCATE: async ({ held }) => held,
};

export async function traceStatements(session: Session, scripts: string[]): Promise<void> {
  // One at a time, so that a temporary table keeps its name.
  for (const { sql } of parseStatements(scripts)) {
    const [named] = parseStatements([
      sql.replace(/\bTEMP(ORARY)?\b(?=\s+(TABLE|VIEW|MACRO|FUNCTION)\b)/i, ""),
    ]);
    await traceStatement(session, named!, isTemporary(parseStatements([sql])[0]!));
  }
}

async function traceStatement(session: Session, statement: Statement, temporary: boolean): Promise<void> {
  const { verb, target, words } = statement;
  const sql = toDuckDb(statement.sql);
  session.target = target ?? "";
  session.noteInputs(statement.sql);
  if (outline(sql).startsWith("SET VARIABLE ")) {
    const value = await session.trace(
      `SELECT (${cut(sql, outline(sql).split(" ")[3] ?? "=")[1]}\n) AS value`,
    );
    session.variables.set(wordsOf(sql)[2]!.toLowerCase(), merged(everything(value), value.rows));
  }
  if (!target) return;
  const tail = toDuckDb(sourceOf(statement.tail));
  if (verb === "CREATE MACRO") return defineMacro(session, target, tail);
  if (verb === "DROP MACRO") return;
  if (verb.startsWith("DROP")) return session.hold(target, undefined);
  if (verb.startsWith("CREATE")) {
    const isKept = words.has("EXISTS") && session.tables.has(target) && !temporary;
    const made = await create(session, tail);
    return session.hold(target, isKept ? stackedByName(made, session.held(target)) : made, temporary);
  }
  const newName = renamedTo(statement);
  const held = session.held(target);
  if (newName) return (session.hold(newName, held), session.hold(target, undefined));

  const lead = outline(sql).startsWith("WITH ") ? cut(sql, verb)[0] : "";
  // INSERT OR REPLACE and OR IGNORE are short for ON CONFLICT.
  const implied = words.has("OR") ? "\nON CONFLICT" : "";
  const change = { session, table: qualified(target), held, lead, tail: cut(tail, "RETURNING")[0] + implied };
  const changed = await CHANGES[verb]?.(change);
  if (changed) return session.hold(target, changed);
  const flow = session.untraced(`${verb} on ${target} is not followed`);
  const fields = held.fields.map((field) => ({ name: field.name, flow: merged(field.flow, flow) }));
  session.hold(target, {
    fields,
    unlisted: [anyColumn(merged(everything(held), flow))],
    rows: merged(held.rows, flow),
  });
}

export async function defineMacro(
  { parser, tables }: Session,
  name: string,
  definition: string,
): Promise<void> {
  const isTable = /^\( \) AS TABLE /.test(outline(definition));
  const overloads: Macro[] = [];
  try {
    for (const overload of isTable ? [definition] : items(definition)) {
      const [list = "", rest] = bracketed(overload);
      const defaults: Macro["defaults"] = {};
      const parameters = items(list).map((item) => wordsOf(item)[0]!.toLowerCase());
      for (const [index, item] of items(list).entries()) {
        const [, value] = cut(item, "=");
        if (value) defaults[parameters[index]!] = await parser.expression(value.replace(/^>/, ""));
      }
      const body = isTable ? cut(rest, "TABLE")[1] : `SELECT ${cut(rest, "AS")[1]}\n AS value`;
      overloads.push({ parameters, defaults, body: await parser.query(body ?? "") });
    }
    tables.macros.set(name.toLowerCase(), overloads);
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    tables.macros.set(name.toLowerCase(), `the macro ${name} cannot be read: ${error.message}`);
  }
}

async function create(session: Session, tail: string): Promise<Relation> {
  const [list = "", rest] = bracketed(tail);
  const definitions = items(list).filter(
    (item) => !/^(CONSTRAINT|PRIMARY|UNIQUE|FOREIGN|CHECK) /.test(outline(item)),
  );
  const names = definitions.map((item) => wordsOf(item)[0]!);
  const [, query] = cut(rest, "AS");
  if (query) return renamed(await session.trace(query.replace(/\bWITH\s+(NO\s+)?DATA\s*$/i, "")), names);
  const flowOf = (item: string): Flow =>
    cut(item, "AS")[1] ? session.untraced("a generated column is not followed") : NOTHING;
  return { ...EMPTY, fields: names.map((name, index) => ({ name, flow: flowOf(definitions[index]!) })) };
}

async function insert({ session, held, lead, tail }: Change): Promise<Relation | undefined> {
  const isByName = /^(AS \S+ )?BY NAME /.test(outline(tail));
  const [body = "", conflict] = splitAt(
    tail.replace(/^\s*(AS\s+\S+\s+)?(BY\s+(NAME|POSITION)\b)?/i, ""),
    (token, index, outer) => same(token.source, "ON") && same(outer[index + 1]?.source, "CONFLICT"),
  );
  const [list, rest] = bracketed(body);
  const hasList = list !== undefined && !/^(SELECT|FROM|WITH|VALUES|\() /.test(outline(list));
  const query = hasList ? rest : body;
  if (outline(query) === "DEFAULT VALUES") return held;
  const added = await session.trace(`${lead} SELECT * FROM (${query}\n)`);
  const both =
    hasList || isByName
      ? stackedByName(held, renamed(added, hasList ? namesIn(list) : []))
      : stacked(held, added);
  if (conflict === undefined) return both;

  const [keys, settings] = cut(conflict, "SET");
  const names = namesIn(bracketed(cut(keys, "CONFLICT")[1] ?? "")[0] ?? "");
  const key = everything({
    ...both,
    fields: both.fields.filter(({ name }) => names.length === 0 || names.some((each) => same(each, name))),
  });
  const kept = { ...both, rows: merged(both.rows, acting("dedupe", key)) };
  if (!settings) return kept;
  // `excluded` is the new row. Taking both for the same table loses nothing.
  session.hold("main.__upserted", kept, true);
  const [assignments, where = "TRUE"] = cut(settings, "WHERE");
  const name = identifier(session.target.split(".")[1]!);
  return assign(
    session,
    kept,
    "",
    assignments,
    `__upserted AS ${name}, __upserted AS excluded WHERE ${where}`,
  );
}

const namesIn = (list: string): string[] => items(list).map((item) => wordsOf(item).at(-1)!);

/** Sets columns from `a = …, b = …`, in the rows that `source` gives: all that follows FROM. */
async function assign(
  session: Session,
  held: Relation,
  lead: string,
  settings: string,
  source: string,
): Promise<Relation> {
  const selected = items(settings).flatMap((item) => {
    const [names, value] = cut(item, "=");
    return namesIn(bracketed(names)[0] ?? names).map((name) => `${value}\n AS ${identifier(name)}`);
  });
  const set = await session.trace(`${lead} SELECT ${selected.join(", ")} FROM ${source}`);
  // Which rows are set acts on those columns, and not on which rows the table has.
  const where = new Set([...set.rows].filter((entry) => !held.rows.has(entry)));
  const fields = set.fields.map(({ name, flow }) => ({ name, flow: merged(flow, where) }));
  return stackedByName(held, { ...set, fields, rows: NOTHING });
}

async function update({ session, table, held, lead, tail }: Change): Promise<Relation> {
  const [alias, rest = ""] = cut(tail, "SET");
  const [start, where = "TRUE"] = cut(rest, "WHERE");
  const [settings, others] = cut(start, "FROM");
  return assign(
    session,
    held,
    lead,
    settings,
    `${table} ${alias} ${others ? `, ${others}` : ""} WHERE ${where}`,
  );
}

async function remove({ session, table, held, lead, tail }: Change): Promise<Relation> {
  const [start, where = "TRUE"] = cut(tail, "WHERE");
  const [alias, others] = cut(start, "USING");
  const { rows } = await session.trace(
    `${lead} SELECT 1 AS n FROM ${table} ${alias} ${others ? `, ${others}` : ""} WHERE ${where}`,
  );
  return { ...held, rows: merged(held.rows, rows) };
}

async function merge({ session, table, held, lead, tail }: Change): Promise<Relation | undefined> {
  const [start = "", ...cases] = splitAt(tail, (token, index, outer) => {
    const next = outer.slice(index, index + 3).map(({ source }) => source.toUpperCase());
    return /^WHEN (NOT )?MATCHED\b/.test(next.join(" "));
  });
  const [alias, joined = ""] = cut(start, "USING");
  const [source] = cut(cut(joined, "ON")[0], "USING");
  let result = held;
  for (const each of cases) {
    // The condition can hold a THEN of its own, in a CASE.
    const [test = "", action = ""] = splitAt(
      each,
      (token, index, outer) =>
        same(token.source, "THEN") &&
        /^(UPDATE|INSERT|DELETE|DO|ERROR)$/i.test(outer[index + 1]?.source ?? ""),
    );
    const where = `WHERE ${cut(test, "AND")[1] ?? "TRUE"}`;
    const rows = `${table} ${alias} FULL JOIN ${joined}\n${where}`;
    const [, settings] = cut(action, "SET");
    const [names, values] = cut(cut(action, "INSERT")[1] ?? "", "VALUES");
    if (settings && outline(settings) !== "*") {
      result = await assign(session, result, lead, settings, rows);
      continue;
    }
    // For a row that is new, a name that both sides have means the source's.
    const sides = `${source} FULL JOIN ${table} ${alias} ${joined.slice(source.length)}\n${where}`;
    const matched = await session.trace(`${lead} SELECT 1 AS n FROM ${values === undefined ? rows : sides}`);
    result = { ...result, rows: merged(result.rows, matched.rows) };
    if (!/^(INSERT|UPDATE)/.test(outline(action))) continue;
    const added = await session.trace(`${lead} SELECT ${values ? bracketed(values)[0] : "*"} FROM ${source}`);
    const [list] = bracketed(names);
    const isByName = list !== undefined || outline(action).endsWith("BY NAME");
    result = isByName ? stackedByName(result, renamed(added, namesIn(list ?? ""))) : stacked(result, added);
  }
  return result;
}

async function alter({ session, table, held, tail }: Change): Promise<Relation | undefined> {
  const [verb = "", name = "", , newName = ""] = wordsOf(tail).filter(
    (word) => !/^(COLUMN|IF|NOT|EXISTS)$/i.test(word),
  );
  const [, using] = cut(tail, "USING");
  if (/^(PRIMARY|CONSTRAINT|UNIQUE)$/i.test(name)) return held;
  switch (verb.toUpperCase()) {
    case "ADD":
      return fieldOf(held.fields, name)
        ? held
        : { ...held, fields: [...held.fields, { name, flow: NOTHING }] };
    case "DROP":
      return { ...held, fields: held.fields.filter((field) => !same(field.name, name)) };
    case "RENAME":
      if (!fieldOf(held.fields, name)) return undefined;
      return {
        ...held,
        fields: held.fields.map((field) => (same(field.name, name) ? { ...field, name: newName } : field)),
      };
    case "ALTER":
      return using ? assign(session, held, "", `${identifier(name)} = ${using}`, table) : held;
    default:
      return undefined;
  }
}
