import { tableName, tablesIn, tokenize } from "../../sql/tokens";
import type { Catalog } from "../catalog/catalog";

/** The same query, over only the data files that this run gave each of its tables. */
export async function overNewRows(catalog: Catalog, query: string): Promise<string> {
  const narrowed = new Map<string, string>();
  for (const input of tablesIn(query)) {
    const [before, now] = [await catalog.publishedIfWhole(input), await catalog.table(input)];
    if (!before || !now) continue;
    const old = new Set(before.files.map((file) => file.path));
    const files = now.files.filter((file) => !old.has(file.path));
    narrowed.set(input, await catalog.temporary({ ...now, files }));
  }
  return tokenize(query)
    .map((token) => narrowed.get(tableName(token) ?? "") ?? token.source)
    .join("");
}
