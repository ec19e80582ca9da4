// String literals. A model's are BigQuery's, along with those of DuckDB's that BigQuery would not accept.

const DOLLARS = String.raw`\$\$[^]*?\$\$`;
const tripled = (quote: string): string => String.raw`${quote}{3}(?:[^\\]|\\[^])*?${quote}{3}`;
const RAW = String.raw`[rR](?:${tripled("'")}|${tripled('"')}|'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*")`;
const RAW_TO_NEXT_QUOTE = `[rR]'[^']*'`;
/** Four quotes are how standard SQL writes one, so they open no triple-quoted string. */
const TRIPLED = `(?!'{4})${tripled("'")}|${tripled('"')}`;
const ESCAPED = String.raw`'(?:[^'\\]+|\\[^]|'')*(?:'|\\?$)`;
const PLAIN = `'(?:[^']+|'')*(?:'|$)`;

/** A pattern for any string, in each spelling. It also takes one that is never closed. */
export const STRINGS = {
  dataform: [DOLLARS, RAW, RAW_TO_NEXT_QUOTE, TRIPLED, ESCAPED].join("|"),
  standard: [DOLLARS, RAW_TO_NEXT_QUOTE, PLAIN].join("|"),
};

const SIMPLE = /^'[^'\\]*'$/;
const WHOLE_TRIPLED = new RegExp(`^(?:${TRIPLED})$`);
const LETTERS: Record<string, string> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };
const ESCAPE = /''|\\(?:[0-3][0-7]{2}|[xX]\p{AHex}{2}|u\p{AHex}{4}|U00(?:0\p{AHex}|10)\p{AHex}{4}|[^])/gu;

/** What the string `source`, found at `start` in `sql`, says. Nothing if it is never closed. */
export function valueOfString(
  sql: string,
  start: number,
  source: string,
  spelling: keyof typeof STRINGS,
): string | undefined {
  if (SIMPLE.test(source)) return source.slice(1, -1);
  if (source.startsWith("$")) return source.slice(2, -2);
  if (/^r/i.test(source)) return /^.('''|""")/.test(source) ? source.slice(4, -3) : source.slice(2, -1);
  if (source.length < 2 || source.at(-1) !== source[0]) return undefined;
  if (spelling === "standard") return source.slice(1, -1).replaceAll("''", "'");
  // Six quotes are BigQuery's empty string, but beside four they are the two of replace(x, '''', '''''').
  if (source === "''''''" && !/[\s,(|=]'{4}(?!')/.test(sql)) return "";

  const isTripled = WHOLE_TRIPLED.test(source);
  return (isTripled ? source.slice(3, -3) : source.slice(1, -1)).replace(ESCAPE, (escape) => {
    if (escape === "''") return isTripled ? escape : "'";
    return /^\\x/i.test(escape) && isBlob(sql, start, start + source.length) ? escape : unescaped(escape);
  });
}

/** An escape that means nothing in a string keeps its backslash, so that `'\d+'` is still a pattern. */
function unescaped(escape: string): string {
  const code = escape.slice(1);
  if (/^\d{3}$/.test(code)) return String.fromCodePoint(parseInt(code, 8));
  if (/^[xu]./i.test(code)) return String.fromCodePoint(parseInt(code.slice(1), 16));
  return LETTERS[code] ?? ("\\?\"'`".includes(code) ? code : escape);
}

/** DuckDB itself reads the `\xAA` of a string that is cast to BLOB, a type that BigQuery lacks. */
function isBlob(sql: string, start: number, end: number): boolean {
  return (
    /^\s*(::|AS\s)\s*(BLOB|BYTEA|(VAR)?BINARY)\b/i.test(sql.slice(end, end + 40)) ||
    /\bBLOB\s*$/i.test(sql.slice(Math.max(0, start - 20), start))
  );
}
