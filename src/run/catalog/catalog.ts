import type { DuckDb } from "../../engines/duckdb/duckdb";
import { rowCount, SqlError, type Engine, type TableData } from "../../engines/engine";
import { LostData } from "../../lake/delta/snapshot";
import type { Lake } from "../../lake/lake";
import type { Manifest } from "../../lake/manifest";
import { macrosCalledBy, mentionsIn } from "../../sql/mentions";
import { name as quoted } from "../../sql/quote";

/**
 * The lake's tables and views as one run published them, overlaid with what the current run has changed.
 * It binds a name in the engine only when SQL asks for it. A materialized view is a view here: its Delta table, or
 * copy, is for other programs.
 */
export class Catalog {
  /** What is to be published. */
  readonly changed = new Map<string, TableData | null>();
  readonly views: Record<string, string>;
  /** See LakeState. */
  readonly macros: Record<string, string>;
  readonly constraints: Record<string, string>;
  /** Goes up with every change. */
  revision = 0;
  /** Each name by its lower case, as SQL ignores case. */
  private readonly cased = new Map<string, string>();
  private readonly foreignStamps = new Map<string, string | undefined>();
  private readonly salvaged = new Map<string, TableData>();
  private listed?: string[];
  /** What the engine has, and what each of those reads. A macro's name has `()` after it. */
  private readonly bound = new Map<string, { done: Promise<void>; reads: string[] }>();
  private temporaries = 0;

  /** @param spellings The engine's own SQL for a view, by the SQL that the lake stores. */
  constructor(
    private readonly lake: Lake,
    private readonly base:
      Pick<Manifest, "tables" | "dropped" | "views" | "macros" | "constraints"> | undefined,
    private readonly engine: () => Promise<Engine>,
    private readonly spellings = new Map<string, string>(),
  ) {
    this.views = { ...base?.views };
    this.macros = { ...base?.macros };
    this.constraints = { ...base?.constraints };
    for (const name of [...this.names(), ...Object.keys(this.macros)])
      this.cased.set(name.toLowerCase(), name);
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
    return this.isStored(name) && !(name in this.views);
  }

  hasCopy(view: string): boolean {
    return this.isStored(view) && view in this.views;
  }

  /** Whether a name had a Delta table before this run. */
  wasStored(name: string): boolean {
    return name in (this.base?.tables ?? {});
  }

  /** A name in the letter case that the lake has it in. */
  spelt(name: string): string {
    return this.cased.get(name.toLowerCase()) ?? name;
  }

  /** For a Delta table that another program keeps in the lake's folder: text that changes with it. */
  foreign(name: string): string | undefined {
    const isOwn = this.has(name) || this.changed.has(name) || name in (this.base?.dropped ?? {});
    if (isOwn || !/^[\p{L}\p{N}_-]+\.[\p{L}\p{N}_-]+$/u.test(name)) return undefined;
    if (!this.foreignStamps.has(name)) this.foreignStamps.set(name, this.lake.foreignStamp(name));
    return this.foreignStamps.get(name);
  }

  /** The stamp of each Delta table that another program keeps in the lake's folder. */
  foreignTables(): Map<string, string> {
    this.listed ??= this.lake.tableFolders();
    return new Map(
      this.listed.flatMap((name) => {
        const stamp = this.foreign(name);
        return stamp ? [[name, stamp]] : [];
      }),
    );
  }

  async table(name: string): Promise<TableData | undefined> {
    if (name in this.views) return undefined;
    return this.changed.has(name) ? (this.changed.get(name) ?? undefined) : this.published(name);
  }

  /** A table as it was before this run. */
  async published(name: string): Promise<TableData | undefined> {
    const version = this.base?.tables[name];
    return version === undefined ? undefined : (this.salvaged.get(name) ?? this.lake.table(name, version));
  }

  /** Makes do with the files that a table still has. Returns how many rows it has lost. */
  async salvage(name: string): Promise<number> {
    const version = this.base?.tables[name];
    if (version === undefined) return 0;
    const { whole, left } = await this.lake.remainsOf(name, version);
    if (left.files.length === whole.files.length) return 0;
    this.salvaged.set(name, left);
    this.setTable(name, left);
    return rowCount(whole) - rowCount(left);
  }

  /** The same, to compare new rows with: one that has lost a file is as good as none, so that it can be replaced. */
  publishedIfWhole(name: string): Promise<TableData | undefined> {
    return this.published(name).catch((error: unknown) => {
      if (error instanceof LostData) return undefined;
      throw error;
    });
  }

  setTable(name: string, data: TableData, constraints?: string): void {
    this.cased.set(name.toLowerCase(), name);
    if (constraints) this.constraints[name] = constraints;
    else delete this.constraints[name];
    delete this.views[name];
    this.changed.set(name, data);
    this.unbind(name);
  }

  setView(name: string, sql: string): void {
    // A view's copy stays until the run's end, when it is brought up to date.
    if (name in this.views) this.unbind(name);
    else this.drop(name);
    this.cased.set(name.toLowerCase(), name);
    this.views[name] = sql;
    const behind = new Set(this.namedIn(sql));
    for (const each of behind) this.namedIn(this.views[each] ?? "").forEach((next) => behind.add(next));
    if (behind.has(name)) throw new SqlError(`The view ${name} reads itself.`);
  }

  /** With null, drops the copy and leaves the view. */
  setCopy(view: string, data: TableData | null): void {
    if (data || this.isStored(view)) this.changed.set(view, data);
  }

  /** Without a definition, drops the macro. */
  setMacro(name: string, definition: string | undefined): void {
    this.cased.set(name.toLowerCase(), name);
    if (definition === undefined) delete this.macros[name];
    else this.macros[name] = definition;
    this.unbind(`${name}()`);
  }

  drop(name: string): void {
    if (this.isStored(name)) this.changed.set(name, null);
    delete this.constraints[name];
    delete this.views[name];
    this.unbind(name);
  }

  /** Forgets this run's changes to a table. */
  revert(name: string): void {
    this.changed.delete(name);
    this.unbind(name);
  }

  /** Binds every table, view and macro that the SQL names. */
  async bindFor(sql: string, except?: string): Promise<void> {
    const macros = this.macrosIn(sql).filter((name) => name !== except);
    await Promise.all([
      ...this.namedIn(sql).map((name) => this.bind(name)),
      ...macros.map((name) => this.bindMacro(name)),
    ]);
  }

  bindMacro(name: string): Promise<void> {
    const bindNow = async (definition: string): Promise<void> => {
      const engine = await this.engine();
      await this.bindFor(definition, name);
      if (engine.name === "duckdb") await (engine as DuckDb).bindMacro(name, definition);
    };
    const definition = this.macros[name] ?? "";
    const binding = this.bound.get(`${name}()`) ?? {
      done: bindNow(definition),
      reads: this.readsOf(definition),
    };
    this.bound.set(`${name}()`, binding);
    return binding.done;
  }

  bind(name: string): Promise<void> {
    let binding = this.bound.get(name);
    if (!binding) {
      if (!this.has(name) && !this.foreign(name)) return Promise.resolve();
      const stored = this.views[name];
      const sql = stored === undefined ? undefined : (this.spellings.get(stored) ?? stored);
      binding = { done: this.bindNow(name, sql), reads: this.readsOf(sql ?? "") };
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

  /** Makes the next use of a name, or of any view or macro that reads it, bind it afresh. */
  unbind(name: string): void {
    this.revision++;
    this.bound.delete(name);
    for (const [view, { reads }] of this.bound) if (reads.includes(name)) this.unbind(view);
  }

  private isStored(name: string): boolean {
    return this.changed.has(name) ? this.changed.get(name) !== null : this.wasStored(name);
  }

  private readsOf(sql: string): string[] {
    return [...this.namedIn(sql), ...this.macrosIn(sql).map((name) => `${name}()`)];
  }

  private namedIn(sql: string): string[] {
    const named = mentionsIn(sql).flatMap(({ name: written, mayBeView }) => {
      const name = this.spelt(written);
      return this.isTable(name) || (mayBeView && (name in this.views || this.foreign(name))) ? name : [];
    });
    return [...new Set(named)];
  }

  private macrosIn(sql: string): string[] {
    if (Object.keys(this.macros).length === 0) return [];
    const called = mentionsIn(sql).flatMap(macrosCalledBy);
    return called.map((name) => this.spelt(name)).filter((name) => name in this.macros);
  }

  private async bindNow(name: string, viewSql: string | undefined): Promise<void> {
    const engine = await this.engine();
    const data = await this.table(name);
    if (data) return engine.bindTable(name, data);
    if (viewSql === undefined) return (await import("./foreign")).bindForeignTable(engine, name, this.lake);
    await this.bindFor(viewSql);
    await engine.bindView(name, viewSql);
  }
}
