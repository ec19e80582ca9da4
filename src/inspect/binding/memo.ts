// An action binds as it did before while it and its inputs' columns are the same. So after an edit, a dry run binds
// little more than the edited model, and with no edit it never loads DuckDB.
import type { Action } from "../../compile/action";
import { GraphCache } from "../../compile/cache";
import { digest } from "../../compile/digest";
import type { Column } from "../../engines/engine";
import type { Catalog } from "../../run/catalog/catalog";
import { usesOf } from "../../sql/uses";

const MOST_ENTRIES = 5000;

/** The actions that bound with no error, each with its columns. An assertion has none. */
export class Memo {
  private readonly cache: GraphCache<[string, Column[]][], null>;
  private readonly entries: Map<string, Column[]>;
  private hasGrown = false;

  constructor(
    folder: string,
    private readonly catalog: Catalog,
    private readonly fullRefresh: boolean,
  ) {
    this.cache = new GraphCache(folder, "bindings");
    this.entries = new Map(this.cache.read()?.[0]);
  }

  /** Nothing for an action that changes other tables, or that may read what is not in the lake. */
  async keyOf(action: Action): Promise<string | undefined> {
    const { catalog } = this;
    if (action.kind === "operation" || action.writes.length > 0 || action.uses.unrepeatable) return undefined;
    const keys = new Set([...action.uses.names, ...(action.incremental ? [action.name] : [])]);
    const inputs = [];
    for (const key of keys) {
      const name = catalog.spelt(key.replace(/\(\)$/, ""));
      const sql = key.endsWith("()") ? catalog.macros[name] : catalog.views[name];
      if (sql !== undefined) {
        const { names, unrepeatable } = usesOf([sql]);
        if (unrepeatable) return undefined;
        names.forEach((each) => keys.add(each));
        inputs.push([key, sql]);
      } else if (catalog.isTable(name))
        inputs.push([key, (await catalog.table(name))?.columns, catalog.constraints[name]]);
      else if (action.uses.sources.includes(key) && !action.source && !catalog.foreign(name))
        return undefined;
      else if (!key.endsWith("()")) inputs.push([key, catalog.foreign(name)]);
    }
    return digest({ ...action, ancestry: "" }, inputs, this.fullRefresh);
  }

  get(key: string): Column[] | undefined {
    return this.entries.get(key);
  }

  set(key: string, columns: Column[]): void {
    this.entries.set(key, columns);
    this.hasGrown = true;
  }

  save(): void {
    if (this.hasGrown) this.cache.write([[...this.entries].slice(-MOST_ENTRIES), () => null], new Map(), []);
  }
}
