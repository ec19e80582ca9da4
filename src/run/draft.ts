import type { Action } from "../compile/action";
import { definitionStamp, type LakeState, type Manifest, type Owner } from "../lake/manifest";
import { stateOf } from "../lake/runs";
import type { Contents, Reads, Stored } from "../plan/reads";
import { macroKey, tableKey } from "../sql/uses";
import type { Catalog } from "./catalog/catalog";
import { createControlTables } from "./control";

/**
 * The lake as a run would leave it. A table's stamp comes from the catalog, through which every write passes, so
 * there is no way to change a table and leave its readers looking up to date.
 */
export class Draft {
  readonly atStart: Contents;
  /** The run works on this copy. Its stamps are the published ones until `finished`. */
  readonly state: LakeState & Required<Pick<LakeState, "copies">>;
  /** Whether a bronze table has been removed. */
  hasLostSource = false;
  private readonly unpublished = new WeakMap<object, string>();
  /** Stamps that moved with no new rows in the catalog: in a dry run, or for rows that a model set aside. */
  private readonly touched = new Map<string, string>();
  private issued = 0;
  private seen?: { revision: number; contents: Contents };

  constructor(
    readonly catalog: Catalog,
    private readonly previous: Manifest | undefined,
    private readonly runId: number,
  ) {
    createControlTables(catalog);
    const { views, macros, constraints } = catalog;
    this.state = {
      ...(previous && stateOf(previous)),
      ...{ views, macros, constraints },
      builds: { ...previous?.builds },
      copies: { ...previous?.copies },
      sources: { ...previous?.sources },
    };
    this.atStart = this.contents();
  }

  contents(): Contents {
    const { catalog, seen } = this;
    if (seen?.revision === catalog.revision) return seen.contents;
    const contents = new Map<string, Stored>();
    for (const [name, stamp] of catalog.foreignTables()) contents.set(tableKey(name), { name, stamp });
    for (const name of [...catalog.names(), ...this.touched.keys()])
      contents.set(tableKey(name), { name, stamp: this.stampOf(name), sql: catalog.views[name] });
    for (const [name, sql] of Object.entries(catalog.macros))
      contents.set(macroKey(name), { name: `${name}()`, stamp: definitionStamp(sql), sql });
    this.seen = { revision: catalog.revision, contents };
    return contents;
  }

  /** Makes stale whatever reads a table. */
  touch(name: string): void {
    this.touched.set(name, this.newStamp());
    this.seen = undefined;
  }

  /** Notes that an action is up to date with `reads`. */
  record(action: Action, reads: Reads, owner: Owner, rows?: number): void {
    const { name, fingerprint, variant, ancestry, sourceHash, key } = action;
    const stamp = this.contents().get(tableKey(name))?.stamp ?? "";
    this.state.builds[name] = { fingerprint, variant, ancestry, sourceHash, stamp, reads, rows, key, owner };
  }

  /** Drops a table or view, and all that the lake remembers of it. */
  remove(name: string): void {
    const { builds, sources } = this.state;
    this.catalog.drop(name);
    delete builds[name];
    for (const [source, { model }] of Object.entries(sources)) {
      if (model !== name) continue;
      delete sources[source];
      this.hasLostSource = true;
    }
  }

  /** What is to be published. */
  finished(): LakeState {
    const { catalog, state } = this;
    const tables = catalog.names().filter((name) => catalog.isTable(name));
    return {
      ...state,
      stamps: Object.fromEntries(tables.map((name) => [name, this.stampOf(name)])),
      copies: Object.fromEntries(Object.entries(state.copies).filter(([name]) => catalog.hasCopy(name))),
    };
  }

  private stampOf(name: string): string {
    const [sql, data] = [this.catalog.views[name], this.catalog.changed.get(name)];
    if (sql !== undefined) return this.touched.get(name) ?? definitionStamp(sql);
    // A table that was a materialized view has its rows already, and no stamp for them.
    const first = this.previous?.views[name] === undefined ? "" : String(this.runId);
    if (!data) return this.touched.get(name) ?? this.previous?.stamps?.[name] ?? first;
    const stamp = this.unpublished.get(data) ?? this.newStamp();
    this.unpublished.set(data, stamp);
    return stamp;
  }

  private newStamp(): string {
    return `${this.runId}.${++this.issued}`;
  }
}
