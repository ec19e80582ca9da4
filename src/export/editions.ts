// Tells whether a table or view has the rows that it had at an earlier export, without reading any.
import { basename } from "node:path";
import { digest } from "../compile/digest";
import type { Reader } from "../inspect/reader";
import { trace, type Stored } from "../plan/reads";
import { macroKey, tableKey, usesOf } from "../sql/uses";
import { name as quoted } from "../sql/quote";

/**
 * For each name, text that is the same only if its rows are. A view that reads the clock or an outside file has none.
 *
 * It comes from the names of the data files, which are random and never reused. The manifest's stamps would not do:
 * they count runs, so a lake that is built anew, or a copy that goes its own way, has the same ones for other rows.
 */
export async function editionsOf(
  { catalog }: Reader,
  names: string[],
): Promise<Map<string, string | undefined>> {
  const contents = new Map<string, Stored>();
  for (const [name, stamp] of catalog.foreignTables()) contents.set(tableKey(name), { name, stamp });
  for (const name of catalog.names())
    contents.set(tableKey(name), { name, stamp: catalog.views[name] ?? "", sql: catalog.views[name] });
  for (const [name, sql] of Object.entries(catalog.macros))
    contents.set(macroKey(name), { name: `${name}()`, stamp: sql, sql });

  const editions = new Map<string, string | undefined>();
  for (const name of names) {
    const { reads, unrepeatable } = trace(usesOf([`SELECT * FROM ${quoted(name)}`]), contents);
    const parts = [];
    for (const [input, stamp] of Object.entries(reads)) {
      const data = catalog.isTable(input) ? await catalog.published(input) : undefined;
      parts.push(input, data ? [data.columns, data.files.map(({ path }) => basename(path)).sort()] : stamp);
    }
    editions.set(name, unrepeatable ? undefined : digest(parts));
  }
  return editions;
}
