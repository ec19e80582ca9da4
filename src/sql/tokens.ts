import { STRINGS, valueOfString } from "./strings";

export interface Token {
  /** `name` is in backticks and `quoted` in double quotes. `space` covers comments too. */
  kind: "space" | "string" | "name" | "quoted" | "word" | "symbol";
  source: string;
  /** What a string or name says, without quotes and escapes. For other kinds, the source. */
  value: string;
}

const SPACE = String.raw`\s+|--[^\n]*|/\*[^]*?\*/`;
const NAME = "`(?:[^`]|``)*`";
const QUOTED = `"(?:[^"]|"")*"`;
const WORD = String.raw`[\p{L}\p{N}_]+`;

const lexer = (string: string): RegExp =>
  new RegExp(`(${SPACE})|(${string})|(${NAME})|(${QUOTED})|(${WORD})|[^]`, "gu");
const LEXERS = { dataform: lexer(STRINGS.dataform), standard: lexer(STRINGS.standard) };

/** Splits SQL into tokens whose sources add up to it. In `standard` SQL a backslash is a plain character. */
export function tokenize(sql: string, spelling: keyof typeof LEXERS = "dataform"): Token[] {
  return Array.from(sql.matchAll(LEXERS[spelling]), (match): Token => {
    const [source, space, string, name, quoted, word] = match;
    const value = string && valueOfString(sql, match.index, string, spelling);
    if (value !== undefined) return { kind: "string", source, value };
    if (name) return { kind: "name", source, value: source.slice(1, -1).replaceAll("``", "`") };
    if (quoted) return { kind: "quoted", source, value: source.slice(1, -1).replaceAll('""', '"') };
    return { kind: space ? "space" : word ? "word" : "symbol", source, value: source };
  });
}

/** The tokens that carry meaning. */
export function significant(sql: string): Token[] {
  return tokenize(sql).filter((token) => token.kind !== "space");
}

/** `schema.table` for a backticked table name, less any database before it; nothing for other tokens. */
export function tableName(token: Token): string | undefined {
  const parts = token.kind === "name" ? token.value.split(".") : [];
  return parts.length > 1 ? parts.slice(-2).join(".") : undefined;
}

/** The tables that SQL names in backticks, as `ref()` and `self()` do. */
export function tablesIn(sql: string): string[] {
  return [...new Set(tokenize(sql).flatMap((token) => tableName(token) ?? []))];
}

/** Without trailing semicolons and comments, so that it can stand inside brackets. */
export function trimmed(sql: string): string {
  const tokens = tokenize(sql);
  const end = tokens.findLastIndex((token) => token.kind !== "space" && token.source !== ";") + 1;
  return sourceOf(tokens.slice(0, end)).trim();
}

export function sourceOf(tokens: Token[]): string {
  return tokens.map((token) => token.source).join("");
}

/** The tokens that carry meaning and stand outside all brackets. */
export function outermost(tokens: Token[]): Token[] {
  let depth = 0;
  return tokens.filter(({ kind, source }) => {
    if (kind === "symbol" && "([{".includes(source)) return depth++ === 0;
    if (kind === "symbol" && ")]}".includes(source)) return --depth === 0;
    return depth === 0 && kind !== "space";
  });
}
