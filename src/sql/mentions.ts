import { DEFAULT_SCHEMA, dottedName, keyword } from "./statements";
import { significant, tableName, type Token } from "./tokens";

/** A name in SQL that may be a table's or a macro's. Without a catalogue, `a.b` could also be a column. */
export interface Mention {
  /** `schema.name`, as written. A name with no schema is in `main`. */
  name: string;
  parts: string[];
  /** The index of its first token, among those that carry meaning. */
  at: number;
  isCall: boolean;
  /** Whether it stands where a table does, as after FROM. */
  isSource: boolean;
  /** Whether it has a schema, or else stands where a table does. */
  mayBeView: boolean;
  /** Whether it can only be a table or view: it is spelt as `ref()` spells one, or is `FROM a.b` with no alias `a`. */
  isTable: boolean;
}

const wordsOf = (list: string): Set<string> => new Set(list.split(" "));
/** Functions that have a FROM among their arguments. */
const TAKES_FROM = wordsOf("EXTRACT TRIM SUBSTRING SUBSTR OVERLAY");
const ENDS_FROM = wordsOf(
  "SELECT VALUES WHERE GROUP HAVING QUALIFY WINDOW ORDER LIMIT UNION EXCEPT INTERSECT SET",
);
const LEADS_SOURCE = wordsOf("PIVOT UNPIVOT SUMMARIZE DESCRIBE LATERAL");
const [OPENERS, CLOSERS] = [wordsOf("( [ {"), wordsOf(") ] }")];

/** The indexes of the tokens that stand where a table does. */
export function sourcePositions(tokens: Token[]): Set<number> {
  const positions = new Set<number>();
  const outer: { inFrom: boolean; takesFrom: boolean }[] = [];
  let bracket = { inFrom: false, takesFrom: false };
  let isNext = false;
  for (let at = 0, word = ""; at < tokens.length; at++) {
    const before = word;
    word = keyword(tokens[at]);
    const isHere: boolean = isNext;
    isNext = false;
    if (OPENERS.has(word)) {
      outer.push(bracket);
      isNext = isHere && word === "(" && !/PIVOT$/.test(before);
      bracket = { inFrom: isNext, takesFrom: TAKES_FROM.has(before) };
    } else if (CLOSERS.has(word)) bracket = outer.pop() ?? bracket;
    else if (word === "JOIN" || (word === "FROM" && !bracket.takesFrom && before !== "DISTINCT"))
      isNext = bracket.inFrom = true;
    else if (word === ",") isNext = bracket.inFrom;
    else if (LEADS_SOURCE.has(word)) isNext = true;
    else if (word === ";" || (before !== "." && ENDS_FROM.has(word)) || (isHere && word === "WITH"))
      bracket.inFrom = false;
    else if (isHere) positions.add(at);
  }
  return positions;
}

export function mentionsIn(sql: string | Token[]): Mention[] {
  const tokens = typeof sql === "string" ? significant(sql) : sql;
  const names: { parts: string[]; at: number; end: number }[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const { parts, end } = dottedName(tokens, at);
    if (parts.length > 0) names.push({ parts, at, end });
    at = Math.max(at, end - 1);
  }
  const aliases = new Set(names.map(({ parts }) => parts.at(-1)?.toLowerCase()));
  const sources = sourcePositions(tokens);

  return names.map(({ parts, at, end }) => {
    const first = tokens[at];
    const isCall = tokens[end]?.source === "(";
    const isAsRef = first !== undefined && tableName(first) !== undefined;
    const isSource = sources.has(at);
    const isPlainTable = isSource && parts.length > 1 && !aliases.has(parts[0]?.toLowerCase());
    return {
      name: (isAsRef && tableName(first)) || [DEFAULT_SCHEMA, ...parts].slice(-2).join("."),
      parts,
      at,
      isCall,
      isSource,
      mayBeView: parts.length > 1 || isSource,
      isTable: isAsRef || (isPlainTable && !isCall),
    };
  });
}

/** The macros that a mention may call. DuckDB reads `x.f()` as `f(x)`, unless `x` is a schema. */
export function macrosCalledBy({ name, parts, isCall }: Mention): string[] {
  return isCall ? [...new Set([name, `${DEFAULT_SCHEMA}.${parts.at(-1)}`])] : [];
}
