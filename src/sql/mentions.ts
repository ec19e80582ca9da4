import { DEFAULT_SCHEMA, dottedName, keyword } from "./statements";
import { significant, tableName } from "./tokens";

/** A name in SQL that may be a table's or a macro's. Without a catalogue, `a.b` could also be a column. */
export interface Mention {
  /** `schema.name`, as written. A name with no schema is in `main`. */
  name: string;
  isCall: boolean;
  /** Whether it has a schema, or else stands where a table does. */
  mayBeView: boolean;
  /** Whether it can only be a table or view: it is spelt as `ref()` spells one, or is `FROM a.b` with no alias `a`. */
  isTable: boolean;
}

export function mentionsIn(sql: string): Mention[] {
  const tokens = significant(sql);
  const names: { parts: string[]; at: number; end: number }[] = [];
  for (let at = 0; at < tokens.length; at++) {
    const { parts, end } = dottedName(tokens, at);
    if (parts.length > 0) names.push({ parts, at, end });
    at = Math.max(at, end - 1);
  }
  const aliases = new Set(names.map(({ parts }) => parts.at(-1)?.toLowerCase()));

  return names.map(({ parts, at, end }) => {
    const first = tokens[at];
    const isCall = tokens[end]?.source === "(";
    const isAsRef = first !== undefined && tableName(first) !== undefined;
    const followsFrom = /^(FROM|JOIN)$/.test(keyword(tokens[at - 1]));
    const isPlainTable = followsFrom && parts.length > 1 && !aliases.has(parts[0]?.toLowerCase());
    return {
      name: (isAsRef && tableName(first)) || [DEFAULT_SCHEMA, ...parts].slice(-2).join("."),
      isCall,
      mayBeView: parts.length > 1 || followsFrom,
      isTable: isAsRef || (isPlainTable && !isCall),
    };
  });
}
