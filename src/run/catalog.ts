import type { Engine, TableData } from "../engines/engine";
import type { Lake } from "../lake/lake";
import type { Manifest } from "../lake/manifest";
import { name as quoted } from "../sql/quote";
import { tablesIn } from "../sql/tokens";

/**
 * The lake's tables and views as one run published them, overlaid with what the current run has changed.
 * It binds a name in the engine only when SQL asks for it.
 */
export class Catalog {
  /** What is to be published. */
  readonly changed = new Map<string, TableData | null>();
  readonly views: Record<string, string>;
  private readonly bound = new Map<string, { done: Promise<void>; reads: string[] }>();
  private temporaries = 0;

  /** @param spellings The engine's own SQL for a view, by the SQL that the lake stores. */
  constructor(
    private readonly lake: Lake,
    private readonly base: Pick<Manifest, "tables" | "views"> | undefined,
    private readonly engine: () => Promise<Engine>,
    private readonly spellings = new Map<string, string>(),
  ) {
    this.views = { ...base?.views };
  }

  /** Every table and view. */
  names(): string[] {
    const all = [...Object.keys(this.base?.tables ?? {}), ...this.changed.keys(), ...Object.keys(this.views)];
    return [...new Set(all)].filter((name) => this.has(name)).sort();
  }

  has(name: string): boolean {
    return this.isTable(name) || name in this.views;
  }

  isTable(name: string): boolean {
    return this.changed.has(name) ? this.changed.get(name) !== null : name in (this.base?.tables ?? {});
  }

  async table(name: string): Promise<TableData | undefined> {
    return this.changed.has(name) ? (this.changed.get(name) ?? undefined) : this.published(name);
  }

  /** A table as it was before this run. */
  async published(name: string): Promise<TableData | undefined> {
    const version = this.base?.tables[name];
    return version === undefined ? undefined : this.lake.table(name, version);
  }

  setTable(name: string, data: TableData): void {
    delete this.views[name];
    this.changed.set(name, data);
    this.unbind(name);
  }

  setView(name: string, sql: string): void {
    this.drop(name);
    this.views[name] = sql;
  }

  drop(name: string): void {
    if (this.isTable(name)) this.changed.set(name, null);
    delete this.views[name];
    this.unbind(name);
  }

  /** Forgets this run's changes to a table. */
  revert(name: string): void {
    this.changed.delete(name);
    this.unbind(name);
  }

  /** Binds every table and view that the SQL names in backticks. */
  async bindFor(sql: string): Promise<void> {
    await Promise.all(tablesIn(sql).map((name) => this.bind(name)));
  }

  bind(name: string): Promise<void> {
    let binding = this.bound.get(name);
    if (!binding) {
      if (!this.has(name)) return Promise.resolve();
      const stored = this.views[name];
      const sql = stored === undefined ? undefined : (this.spellings.get(stored) ?? stored);
      binding = { done: this.bindNow(name, sql), reads: tablesIn(sql ?? "") };
      this.bound.set(name, binding);
    }
    return binding.done;
  }

  /** Binds rows that are no table of the lake, and returns their name, quoted. */
  async temporary(data: TableData, options?: { fileColumn?: string }): Promise<string> {
    const name = `_run.rows_${++this.temporaries}`;
    await (await this.engine()).bindTable(name, data, options);
    return quoted(name);
  }

  /** Makes the next use of a name, or of any view that reads it, bind it afresh. */
  unbind(name: string): void {
    this.bound.delete(name);
    for (const [view, { reads }] of this.bound) if (reads.includes(name)) this.unbind(view);
  }

  private async bindNow(name: string, viewSql: string | undefined): Promise<void> {
    const engine = await this.engine();
    const data = await this.table(name);
    if (data) return engine.bindTable(name, data);
    if (viewSql === undefined) return;
    await this.bindFor(viewSql);
    await engine.bindView(name, viewSql);
  }
}
