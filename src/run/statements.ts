import { tableName, tokenize } from "../sql/tokens";
import { noteChanges } from "./changes";
import type { Context } from "./context";
import { removeRows } from "./remove";

/** Runs an operation's statements, or a model's pre- or post-operations. */
export async function runStatements(context: Context, statements: string[]): Promise<void> {
  for (const sql of statements) {
    const deletion = parseDelete(sql);
    const data = deletion && (await context.catalog.table(deletion.table));
    if (deletion && data) {
      const { kept, removed } = await removeRows(context, data, deletion.condition, deletion.alias);
      if (removed.length > 0) context.catalog.setTable(deletion.table, { ...data, files: kept });
      noteChanges(context, deletion.table, removed);
    } else {
      await context.catalog.bindFor(sql);
      await context.engine.query(sql);
    }
  }
}

/** Reads `DELETE FROM table [[AS] alias] WHERE condition`, which rewrites only the files that it touches. */
function parseDelete(sql: string): { table: string; alias: string; condition: string } | undefined {
  const tokens = tokenize(sql);
  const where = tokens.findIndex((token) => /^where$/i.test(token.source));
  const [verb, from, target, ...rest] = tokens
    .slice(0, Math.max(where, 0))
    .filter((token) => token.kind !== "space");
  const table = target && tableName(target);
  const alias = rest.filter((token) => !/^as$/i.test(token.source));
  const isOneStatement = !tokens.some((token) => token.source === ";");
  if (
    !table ||
    !/^delete from$/i.test(`${verb?.source} ${from?.source}`) ||
    alias.length > 1 ||
    !isOneStatement
  ) {
    return undefined;
  }
  const condition = tokens.slice(where + 1).map((token) => token.source);
  return {
    table,
    alias: alias[0]?.value ?? table.slice(table.indexOf(".") + 1),
    condition: condition.join(""),
  };
}
