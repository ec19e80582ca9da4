// Where in an action's file an engine's error lies.
import { toDuckDb } from "../engines/duckdb/spelling";
import type { Site } from "../sql/site";
import { parseStatements } from "../sql/statements";
import { tokenize } from "../sql/tokens";
import { scriptsOf, type Action } from "./action";
import type { Source } from "./source";

export interface Located {
  line: number;
  /** The error says no more than which statement failed, and this is its first line. */
  isStatement?: boolean;
}

export function locate(action: Action, source: Source, message: string, site?: Site): Located | undefined {
  const subjects = subjectsOf(message);
  const line =
    lineInConfig(action, source, subjects, site) ??
    (site?.offset === undefined ? undefined : source.lineBehind(site.sql, site.offset));
  if (line) return { line };

  const sql = failedStatement(action, message, site);
  for (const subject of subjects) {
    const offset = offsetOf(subject, sql);
    const named = offset === undefined ? source.lineWith(subject) : source.lineBehind(sql, offset);
    if (named) return { line: named };
  }
  const start = source.lineBehind(sql, firstWordOf(sql));
  return start ? { line: start, isStatement: sql.slice(firstWordOf(sql)).includes("\n") } : undefined;
}

/** The names and phrases of the user's that a message repeats, likeliest first. A value from a row is none. */
export function subjectsOf(message: string): string[] {
  const headline = message.split("\n")[0]?.replace(/\b(string|table|type|cast to) "[^"]*"/gi, "") ?? "";
  const named =
    /(?:named|with name|update column|source column) ["`]?([\p{L}\p{N}_.]+)|"([^"]+)"|(?:`[^`]+`\.)*`([^`]+)`/gu;
  const all = Array.from(headline.matchAll(named), (match) => match.slice(1).find(Boolean) ?? "");
  const call = /argument types '(\w+)\(/.exec(headline)?.[1];
  const raised = /^Invalid Input Error: (.+)/.exec(headline)?.[1];
  const pivot = headline.includes("Cannot prepare multiple statements") ? "PIVOT" : undefined;
  return [...all, call ?? [], pivot ?? raised ?? []].flat();
}

/** For a check that the config declares, whose SQL the file does not spell out. */
function lineInConfig(action: Action, source: Source, subjects: string[], site?: Site): number | undefined {
  const config = source.config();
  if (!config) return undefined;
  const from = (first: number | undefined): number | undefined =>
    subjects.map((subject) => source.lineWith(subject, [first ?? config[0], config[1]])).find(Boolean) ??
    first;

  if (action.kind === "assertion" && action.parent) {
    const key = /_assertions_(uniqueKey|rowConditions)/.test(action.name) ? "assertions" : "references";
    const start = source.lineWith(`${key}:`, config);
    const rule = action.name.split(`${action.parent.split(".")[1]}_`).at(-1) ?? "";
    const kind = /uniqueKey_\d+$/.test(rule)
      ? (source.lineWith("uniqueKey", [start ?? 1, config[1]]) ?? start)
      : start;
    const own = source.lineWith(`${rule}:`, config) ?? kind;
    if (own || source.lineWith("type: assertion", config) === undefined) return from(own) ?? config[0];
  }
  const rule = site && action.expectations.find(({ condition }) => pointsInto(site, condition))?.rule;
  return rule ? (from(source.lineWith(`${rule}:`, config)) ?? source.lineWith(rule)) : undefined;
}

const bare = (sql: string): string => sql.replace(/[\s"'`\\]/g, "").toLowerCase();

/** Whether the error is inside this condition, which the runner puts in double brackets. */
function pointsInto({ sql, offset }: Site, condition: string): boolean {
  if (offset === undefined) return false;
  const [wanted, at] = [`((${bare(toDuckDb(condition))}),`, bare(sql.slice(0, offset)).length];
  const start = bare(sql).lastIndexOf(wanted, at);
  return start >= 0 && at < start + wanted.length;
}

/** The runner rewrites the start of a statement, but never its end. */
function failedStatement(action: Action, message: string, site?: Site): string {
  const statements = scriptsOf(action).flatMap(({ before, after }) => parseStatements([...before, ...after]));
  const queries = scriptsOf(action)
    .map(({ query }) => query)
    .filter(Boolean);
  if (!site) {
    const ofVerb = statements.filter(({ verb }) => message.includes(verb));
    const named = ofVerb.find(({ target }) => target && message.includes(target)) ?? ofVerb[0];
    return named?.sql ?? queries[0] ?? statements[0]?.sql ?? "";
  }
  const sent = bare(site.sql);
  const overlap = (sql: string): number => {
    const own = bare(toDuckDb(sql));
    let length = 0;
    for (let step = own.length; step > 0; step >>= 1)
      while (length + step <= own.length && sent.includes(own.slice(-(length + step)))) length += step;
    return length;
  };
  const all = [...queries, ...statements.map(({ sql }) => sql)];
  return all.map((sql) => ({ sql, length: overlap(sql) })).sort((a, b) => b.length - a.length)[0]?.sql ?? "";
}

/** Where SQL has a name or a string, outside its comments. A name in USING comes first, as no error points there. */
function offsetOf(subject: string, sql: string): number | undefined {
  const wanted = subject.toLowerCase();
  const offsets: number[] = [];
  let offset = 0;
  for (const { kind, source, value } of tokenize(sql)) {
    if (kind !== "space" && [value.toLowerCase(), value.toLowerCase().split(".").at(-1)].includes(wanted))
      offsets.push(offset);
    offset += source.length;
  }
  return offsets.find((at) => /\b(USING|EXCLUDE)\s*\([^()]*$/i.test(sql.slice(0, at))) ?? offsets[0];
}

function firstWordOf(sql: string): number {
  const tokens = tokenize(sql);
  const first = tokens.findIndex(({ kind }) => kind !== "space");
  return tokens.slice(0, first).reduce((sum, { source }) => sum + source.length, 0);
}
