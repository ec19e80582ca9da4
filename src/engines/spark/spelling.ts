import { name, text } from "../../sql/quote";
import { tableName, tokenize, type Token } from "../../sql/tokens";

const words = (list: string) => new Set(list.split(" "));

/** What can follow the last key of an ORDER BY. */
const AFTER_ORDER = words("LIMIT OFFSET FETCH ROWS RANGE GROUPS UNION INTERSECT EXCEPT WINDOW ;");
/** Words that want an operand next, where `offset` or `rows` can only be a column. */
const OPERATORS = words("BY AND OR NOT CASE WHEN THEN ELSE BETWEEN LIKE ILIKE FROM DIV");
/** Words after a table that are not its alias. */
const AFTER_TABLE = words(
  "WHERE GROUP HAVING ORDER LIMIT OFFSET WINDOW UNION INTERSECT EXCEPT ON USING JOIN INNER LEFT RIGHT FULL CROSS NATURAL SEMI ANTI",
);

/** A keyword or symbol in upper case. A string or a quoted name is never one. */
function keyword(token: Token | undefined): string {
  return token?.kind === "word" || token?.kind === "symbol" ? token.source.toUpperCase() : "";
}

function endsOperand(token: Token): boolean {
  return token.kind === "symbol" ? ")]".includes(token.source) : !OPERATORS.has(keyword(token));
}

/** The last token of each sort key that does not say where NULLs go. Spark has no setting to put them last. */
function sortKeyEnds(tokens: Token[]): Token[] {
  const ends: Token[] = [];
  /** For each open bracket, whether an ORDER BY is under way directly inside it. */
  const ordering = [false];
  const endKeyBefore = (index: number) => {
    const last = tokens[index - 1];
    const explicit = keyword(tokens[index - 2]) === "NULLS" && /^(FIRST|LAST)$/.test(keyword(last));
    if (ordering.at(-1) && last && !explicit) ends.push(last);
  };

  tokens.forEach((token, index) => {
    const [word, previous] = [keyword(token), tokens[index - 1]];
    if (word === "(" || word === "[") {
      ordering.push(false);
    } else if (word === ")" || word === "]") {
      endKeyBefore(index);
      if (ordering.length > 1) ordering.pop();
    } else if (word === ",") {
      endKeyBefore(index);
    } else if (word === "BY" && keyword(previous) === "ORDER") {
      ordering[ordering.length - 1] = true;
    } else if (AFTER_ORDER.has(word) && previous && endsOperand(previous)) {
      endKeyBefore(index);
      ordering[ordering.length - 1] = false;
    }
  });
  endKeyBefore(tokens.length);
  return ends;
}

/**
 * A table is a temporary view whose one name is `schema.table`, so Spark would not know `table.column`.
 * Where a query says that, the table is given its own name as an alias.
 */
function aliasTables(tokens: Token[], rewritten: Map<Token, string>): void {
  const shortName = (token: Token) => token.value.slice(token.value.lastIndexOf(".") + 1);
  const isQualifier = (_: Token, index: number) => keyword(tokens[index + 1]) === ".";
  const qualifiers = new Set(tokens.filter(isQualifier).map((token) => shortName(token).toLowerCase()));

  tokens.forEach((token, index) => {
    const table = tableName(token);
    if (!table || !qualifiers.has(shortName(token).toLowerCase())) return;
    const next = tokens[index + 1];
    if (isQualifier(token, index)) rewritten.set(token, name(shortName(token)));
    else if (!next || next.kind === "symbol" || AFTER_TABLE.has(keyword(next))) {
      rewritten.set(token, `${name(table)} AS ${name(shortName(token))}`);
    }
  });
}

function respell(token: Token): string {
  // Spark drops the backslash of an escape that it does not know, so each string is written out afresh.
  if (token.kind === "string") return text(token.value);
  if (token.kind === "name" || token.kind === "quoted") return name(tableName(token) ?? token.value);
  return token.source;
}

/** Rewrites Dataform's spelling into SQL that means on Spark what it means on DuckDB. */
export function toSpark(sql: string): string {
  const all = tokenize(sql);
  const tokens = all.filter((token) => token.kind !== "space");
  const rewritten = new Map(tokens.map((token) => [token, respell(token)]));
  aliasTables(tokens, rewritten);
  for (const end of sortKeyEnds(tokens)) rewritten.set(end, `${rewritten.get(end)} NULLS LAST`);
  // A comment goes: Spark would nest block comments, take /*+ for a hint and let a backslash continue a line.
  return all.map((token) => rewritten.get(token) ?? token.source.replace(/[^\n]/g, " ")).join("");
}
