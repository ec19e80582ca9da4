import type { Action } from "../../compile/action";
import { rowCount, type TableData } from "../../engines/engine";
import { name } from "../../sql/quote";
import { tableName, tablesIn, tokenize } from "../../sql/tokens";
import type { Catalog } from "../catalog/catalog";

/** Past this share of a table, most of its rows would be checked anyway, so all are. */
const FEW = 0.5;

/**
 * An assertion's query, over only the data files that this run gave each of its tables.
 * A key that was unique can only repeat through a new row, so its assertion sees the rows that share a key with one.
 */
export async function overNewRows(catalog: Catalog, { script, assertsKey }: Action): Promise<string> {
  const narrowed = new Map<string, string>();
  for (const input of tablesIn(script.query)) {
    const [before, now] = [await catalog.publishedIfWhole(input), await catalog.table(input)];
    if (!before || !now) continue;
    const old = new Set(before.files.map((file) => file.path));
    const added = { ...now, files: now.files.filter((file) => !old.has(file.path)) };
    if (!assertsKey) narrowed.set(input, await catalog.temporary(added));
    else if (rowCount(added) <= FEW * rowCount(now) && isStoredPlainly(assertsKey, before, now))
      narrowed.set(input, sharingKeys(input, await catalog.temporary(added), assertsKey));
  }
  return tokenize(script.query)
    .map((token) => narrowed.get(tableName(token) ?? "") ?? token.source)
    .join("");
}

/** A collation, or a change of type, can make two old keys equal. */
function isStoredPlainly(key: string[], ...versions: TableData[]): boolean {
  return key.every((wanted) => {
    const [before, now] = versions.map(({ columns }) => columns.find((column) => column.name === wanted));
    return now && typeof now.type === "string" && now.type === before?.type && !now.native;
  });
}

function sharingKeys(table: string, added: string, key: string[]): string {
  const same = key.map((column) => `stored.${name(column)} IS NOT DISTINCT FROM added.${name(column)}`);
  return `(SELECT * FROM ${name(table)} AS stored SEMI JOIN ${added} AS added ON ${same.join(" AND ")}) AS touched`;
}
