// DuckDB gives a syntax tree for queries only, so other statements are cut into their clauses by token.
import { keyword } from "../../../sql/statements";
import { outermost, sourceOf, tokenize, type Token } from "../../../sql/tokens";

const tokensOf = (sql: string): Token[] => tokenize(sql, "standard");

/** Cuts at each outermost token that passes, and leaves those out. */
export function splitAt(
  sql: string,
  test: (token: Token, index: number, outer: Token[]) => boolean,
): string[] {
  const tokens = tokensOf(sql);
  const cuts = [
    -1,
    ...outermost(tokens)
      .filter(test)
      .map((token) => tokens.indexOf(token)),
  ];
  return cuts.map((cut, index) => sourceOf(tokens.slice(cut + 1, cuts[index + 1])));
}

export function items(sql: string): string[] {
  return splitAt(sql, (token) => keyword(token) === ",").filter((item) => item.trim());
}

/** What stands before and after the first outermost `word`. The FROM of IS DISTINCT FROM starts no clause. */
export function cut(sql: string, word: string): [before: string, after?: string] {
  const isWord = (token: Token, index: number, outer: Token[]): boolean =>
    keyword(token) === word && !(word === "FROM" && keyword(outer[index - 1]) === "DISTINCT");
  const [before = "", ...after] = splitAt(sql, isWord);
  return after.length > 0 ? [before, after.join(word)] : [before];
}

/** What is in the brackets that SQL starts with, if it does, and the rest. */
export function bracketed(sql: string): [inside: string | undefined, rest: string] {
  const tokens = tokensOf(sql);
  const [open, close] = outermost(tokens);
  if (!open || !close || keyword(open) !== "(") return [undefined, sql];
  const end = tokens.indexOf(close);
  return [sourceOf(tokens.slice(tokens.indexOf(open) + 1, end)), sourceOf(tokens.slice(end + 1))];
}

/** The outermost words and names, without quotes. */
export function wordsOf(sql: string): string[] {
  return outermost(tokensOf(sql)).map((token) => token.value);
}

/** The outermost keywords in upper case, with a space between. A quoted name shows as `?`. */
export function outline(sql: string): string {
  return outermost(tokensOf(sql))
    .map((token) => keyword(token) || "?")
    .join(" ");
}
