// What a piece of SQL draws on. It errs towards too much: a name too many costs a rebuild, one too few a stale table.
import { CLOCK_BY_DEFAULT, CLOCK_WORD, GENERATORS, UNREPEATABLE_FUNCTIONS } from "./functions";
import { macrosCalledBy, mentionsIn, sourcePositions, type Mention } from "./mentions";
import { keyword } from "./statements";
import { outermost, significant, type Token } from "./tokens";

/** Names are keys: `schema.name` in lower case, with `()` after a macro's. */
export interface Uses {
  /** Everything that is a table, a view or a macro if the lake has one of that name. */
  names: string[];
  /** Those of them that rows surely come from. One that the lake lacks is somewhere else. */
  sources: string[];
  /** Why the same inputs can give other rows, such as `calls now()`. */
  unrepeatable?: string;
}

/** After a table's name, the rows that this run added to it or took from it. */
export const CHANGES = "$changes";

/** DuckDB reads a file that is named in place of a table. */
const FILE = /[/\\]|\.(csv|tsv|jsonl?|ndjson|parquet|xlsx|db|duckdb)(\.gz|\.zst)?$/i;
const SYSTEM_VIEW = /^main\.(duckdb|pg|pragma|sqlite)_/i;

export function tableKey(name: string): string {
  return name.replace(CHANGES, "").toLowerCase();
}

export function macroKey(name: string): string {
  return `${name.toLowerCase()}()`;
}

export function usesOf(statements: string[]): Uses {
  const [names, sources] = [new Set<string>(), new Set<string>()];
  let unrepeatable: string | undefined;
  for (const tokens of statements.map(significant)) {
    unrepeatable ??= readsFile(tokens) ?? drawsSample(tokens);
    for (const mention of mentionsIn(tokens)) {
      const { name, parts, isCall, isSource, isTable, mayBeView } = mention;
      if (mayBeView) names.add(tableKey(name));
      for (const macro of macrosCalledBy(mention)) names.add(macroKey(macro));
      if (isSource && isCall && !GENERATORS.has(lastOf(parts))) sources.add(macroKey(name));
      if (!isCall && (isTable || (isSource && SYSTEM_VIEW.test(name)))) sources.add(tableKey(name));
      unrepeatable ??= readsOutside(mention, tokens);
    }
  }
  return { names: [...names], sources: [...sources], unrepeatable };
}

const lastOf = (parts: string[]): string => parts.at(-1)?.toLowerCase() ?? "";

function readsOutside({ parts, at, isCall, isSource }: Mention, tokens: Token[]): string | undefined {
  const [last, written] = [lastOf(parts), parts.join(".")];
  if (isCall) {
    const fewest = CLOCK_BY_DEFAULT.get(last);
    const isVarying = fewest ? argumentsOf(tokens, at) < fewest : UNREPEATABLE_FUNCTIONS.has(last);
    return isVarying ? `calls ${last}()` : undefined;
  }
  if (tokens[at]?.kind === "word" && CLOCK_WORD.test(written)) return `reads ${last}`;
  return isSource && FILE.test(written) ? `reads the file ${written}` : undefined;
}

function argumentsOf(tokens: Token[], at: number): number {
  const open = tokens.findIndex((token, index) => index > at && token.source === "(");
  const close = outermost(tokens.slice(open))[1];
  const inside = outermost(tokens.slice(open + 1, close && tokens.indexOf(close)));
  return inside.length === 0 ? 0 : inside.filter((token) => token.source === ",").length + 1;
}

function readsFile(tokens: Token[]): string | undefined {
  const path = [...sourcePositions(tokens)].map((at) => tokens[at]).find((token) => token?.kind === "string");
  return path && `reads the file ${path.value}`;
}

function drawsSample(tokens: Token[]): string | undefined {
  const isSample = (token: Token, at: number): boolean =>
    token.kind === "word" &&
    (keyword(token) === "TABLESAMPLE" ||
      (keyword(token) === "SAMPLE" && keyword(tokens[at - 1]) === "USING"));
  return tokens.some(isSample) ? "draws a sample" : undefined;
}
