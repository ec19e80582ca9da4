import { STRINGS, valueOfString } from "./strings";

export interface Token {
  /** `name` is in backticks and `quoted` in double quotes. `space` covers comments too. */
  readonly kind: "space" | "string" | "name" | "quoted" | "word" | "symbol";
  readonly source: string;
  /** What a string or name says, without quotes and escapes. For other kinds, the source. */
  readonly value: string;
}

const SPACE = String.raw`\s+|--[^\n]*|/\*[^]*?\*/`;
const NAME = "`(?:[^`]|``)*`";
const QUOTED = `"(?:[^"]|"")*"`;
const WORD = String.raw`[\p{L}\p{N}_]+`;

const lexer = (string: string): RegExp =>
  new RegExp(`(${SPACE})|(${string})|(${NAME})|(${QUOTED})|(${WORD})|[^]`, "gu");
const LEXERS = { dataform: lexer(STRINGS.dataform), standard: lexer(STRINGS.standard) };

/** A statement is asked several questions in a row, so the last few stay split. */
const recent = { dataform: new Map<string, Token[]>(), standard: new Map<string, Token[]>() };
const MOST_RECENT = 12;

/** Splits SQL into tokens whose sources add up to it. In `standard` SQL a backslash is a plain character. */
export function tokenize(sql: string, spelling: keyof typeof LEXERS = "dataform"): Token[] {
  const known = recent[spelling];
  const tokens = known.get(sql) ?? split(sql, spelling);
  known.delete(sql);
  if (known.set(sql, tokens).size > MOST_RECENT) known.delete(known.keys().next().value!);
  return tokens.slice();
}

function split(sql: string, spelling: keyof typeof LEXERS): Token[] {
  const [lexer, tokens]: [RegExp, Token[]] = [LEXERS[spelling], []];
  lexer.lastIndex = 0;
  for (let match = lexer.exec(sql); match; match = lexer.exec(sql)) {
    const source = match[0];
    const value = match[2] && valueOfString(sql, match.index, source, spelling);
    if (value !== undefined) tokens.push({ kind: "string", source, value });
    else if (match[3])
      tokens.push({ kind: "name", source, value: source.slice(1, -1).replaceAll("``", "`") });
    else if (match[4])
      tokens.push({ kind: "quoted", source, value: source.slice(1, -1).replaceAll('""', '"') });
    else tokens.push({ kind: match[1] ? "space" : match[5] ? "word" : "symbol", source, value: source });
  }
  return tokens;
}

/** The tokens that carry meaning. */
export function significant(sql: string): Token[] {
  return tokenize(sql).filter((token) => token.kind !== "space");
}

/** `schema.table` for a backticked table name, less any database before it; nothing for other tokens. */
export function tableName(token: Token): string | undefined {
  if (token.kind !== "name" || !token.value.includes(".")) return undefined;
  return token.value.split(".").slice(-2).join(".");
}

/** The tables that SQL names in backticks, as `ref()` and `self()` do. */
export function tablesIn(sql: string): string[] {
  const names = tokenize(sql).filter((token) => token.kind === "name");
  return [...new Set(names.flatMap((token) => tableName(token) ?? []))];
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
