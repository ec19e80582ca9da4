// Reads as much of a statement as it takes to know what it changes. The engine reads the rest.
import { outermost, sourceOf, tokenize, trimmed, type Token } from "./tokens";

export interface Statement {
  sql: string;
  /** In upper case, with the kind of object for DDL: `INSERT`, `CREATE TABLE`, `DROP MACRO`, `SET`. */
  verb: string;
  /** The words before the target, such as TEMP, REPLACE and EXISTS, in upper case. */
  words: Set<string>;
  /** What it changes, as `schema.name`. A name with no schema is in `main`. */
  target?: string;
  /** The SQL before the target, and the tokens after it. */
  head: string;
  tail: Token[];
}

/** Where DuckDB looks for a name that has no schema. */
export const DEFAULT_SCHEMA = "main";

/** Each verb that changes rows, and the word before its table, which BigQuery lets one leave out. */
const ROW_VERBS: Record<string, string> = {
  INSERT: "INTO",
  MERGE: "INTO",
  DELETE: "FROM",
  UPDATE: "",
  TRUNCATE: "",
  COPY: "",
};
const MODIFIER = /^(OR|REPLACE|IGNORE|TEMP|TEMPORARY|MATERIALIZED|UNIQUE|EXTERNAL|SNAPSHOT|PERSISTENT)$/;

/** A word or symbol in upper case. A string or a quoted name is never one. */
export function keyword(token: Token | undefined): string {
  return token?.kind === "word" || token?.kind === "symbol" ? token.source.toUpperCase() : "";
}

/** Splits at semicolons. A target that the same scripts created as TEMP is the session's own, and so no target. */
export function parseStatements(scripts: string[], temporaries = new Set<string>()): Statement[] {
  return scripts.flatMap(split).map((sql) => {
    const statement = parse(sql);
    const key = statement.target?.toLowerCase() ?? "";
    if (isTemporary(statement)) temporaries.add(key);
    if (!temporaries.has(key)) return statement;
    if (statement.verb.startsWith("DROP")) temporaries.delete(key);
    return { ...statement, target: undefined };
  });
}

export function isTemporary({ words }: Statement): boolean {
  return words.has("TEMP") || words.has("TEMPORARY");
}

/** For `ALTER … RENAME TO`, the new `schema.name`. */
export function renamedTo({ verb, target, tail }: Statement): string | undefined {
  const [rename, to, ...name] = tail.filter((token) => token.kind !== "space");
  if (!target || !verb.startsWith("ALTER") || `${keyword(rename)} ${keyword(to)}` !== "RENAME TO") return;
  return `${target.split(".")[0]}.${dottedName(name, 0).parts.at(-1)}`;
}

/** The parts of the name that starts at `start`, however it is quoted, and the index after it. */
export function dottedName(tokens: Token[], start: number): { parts: string[]; end: number } {
  const parts: string[] = [];
  for (let at = start; ; at += 2) {
    const token = tokens[at];
    if (!token || (token.kind !== "word" && token.kind !== "name" && token.kind !== "quoted"))
      return { parts, end: Math.max(start, at - 1) };
    parts.push(...(token.kind === "name" ? token.value.split(".") : [token.value]));
    if (tokens[at + 1]?.source !== ".") return { parts, end: at + 1 };
  }
}

function split(script: string): string[] {
  const parts: Token[][] = [[]];
  for (const token of tokenize(script)) {
    if (token.source === ";") parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts.map((tokens) => trimmed(sourceOf(tokens))).filter(Boolean);
}

function parse(sql: string): Statement {
  const all = tokenize(sql);
  const tokens = outermost(all);
  const words = new Set<string>();
  const isMainVerb = (token: Token): boolean =>
    /^(SELECT|FROM|INSERT|UPDATE|DELETE|MERGE)$/.test(keyword(token));
  let at = keyword(tokens[0]) === "WITH" ? Math.max(0, tokens.findIndex(isMainVerb)) : 0;
  const skip = (pattern: RegExp): void => {
    while (pattern.test(keyword(tokens[at]))) words.add(keyword(tokens[at++]));
  };

  let verb = keyword(tokens[at++]);
  const preposition = ROW_VERBS[verb];
  if (/^(CREATE|DROP|ALTER)$/.test(verb)) {
    skip(MODIFIER);
    const object = keyword(tokens[at++]);
    const isRoutine = /^(FUNCTION|MACRO)$/.test(object);
    if (isRoutine && keyword(tokens[at]) === "TABLE") at++;
    verb += ` ${isRoutine ? "MACRO" : object}`;
    skip(/^(IF|NOT|EXISTS)$/);
  } else if (preposition !== undefined) skip(/^(OR|REPLACE|IGNORE|INTO|FROM|TABLE)$/);

  const { parts, end } = dottedName(tokens, at);
  const [first, last] = [tokens[at], tokens[end - 1]];
  const hasTarget =
    verb === "COPY"
      ? keyword(tokens[end]) === "FROM"
      : preposition !== undefined || / (TABLE|VIEW|MACRO)$/.test(verb);
  if (!hasTarget || !first || !last || parts.length === 0) return { sql, verb, words, head: sql, tail: [] };

  const head =
    sourceOf(all.slice(0, all.indexOf(first))) +
    (preposition && !words.has(preposition) ? `${preposition} ` : "");
  const target = [DEFAULT_SCHEMA, ...parts].slice(-2).join(".");
  return { sql, verb, words, target, head, tail: all.slice(all.indexOf(last) + 1) };
}
