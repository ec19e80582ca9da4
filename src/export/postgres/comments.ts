import type { Action } from "../../compile/action";
import { identifier, literal, qualified } from "./database";
import type { Present } from "./marks";

/**
 * The statements that turn a model's descriptions into comments, and the columns that then have one from it.
 * Where it has none, the user's own comment stays. Without the model, all of them do.
 */
export function commentsOn(
  name: string,
  { columns, comments, mark }: Present,
  action: Action | undefined,
): { statements: string[]; described: string[] } {
  const before = mark?.described ?? [];
  if (!action) return { statements: [], described: before };
  const descriptions = new Map(
    [
      ["", action.description] as const,
      ...(action.source?.contract.columns ?? []).map((each) => [each.name, each.description] as const),
      ...Object.entries(action.columnDescriptions),
    ].map(([column, text]) => [column.toLowerCase(), text?.replaceAll("\0", "")]),
  );
  const [statements, described]: [string[], string[]] = [[], []];
  for (const column of ["", ...Object.keys(columns)]) {
    const text = descriptions.get(column.toLowerCase()) || null;
    if (text) described.push(column);
    if (text === comments[column] || !(text || before.includes(column))) continue;
    const subject = column ? `COLUMN ${qualified(name)}.${identifier(column)}` : `TABLE ${qualified(name)}`;
    statements.push(`COMMENT ON ${subject} IS ${text ? literal(text) : "NULL"}`);
  }
  return { statements, described };
}
