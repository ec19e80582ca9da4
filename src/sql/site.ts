/** A statement as an engine got it, and the character that the engine's error points at, if it points at any. */
export interface Site {
  sql: string;
  offset?: number;
}

/** `line` counts from 1 and `column` from 0. */
export function offsetAt(text: string, line: number, column: number): number | undefined {
  const lines = text.split("\n");
  const own = lines[line - 1];
  if (own === undefined) return undefined;
  const start = lines.slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, 0);
  return start + Math.max(0, Math.min(column, own.length - 1));
}

/** Reads the `LINE 2: …` and the caret that end DuckDB's message. It cuts a long line short with dots. */
export function duckDbSite(sql: string, message: string): Site {
  const [, label, line, shown = "", indent = ""] =
    /\n(LINE (\d+): (?:\.\.\.)?)(.*?)(?:\.\.\.)?\n( *)\^\s*$/.exec(message) ?? [];
  const start = label ? sql.split("\n")[Number(line) - 1]?.indexOf(shown) : undefined;
  if (!label || start === undefined || start < 0) return { sql };
  return { sql, offset: offsetAt(sql, Number(line), start + indent.length - label.length) };
}
