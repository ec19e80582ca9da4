// Binds a project's SQL against its inputs' columns, in a DuckDB that holds no rows and writes nothing.
import type { Action } from "../compile/action";
import { missingColumn, missingTable } from "../compile/hints";
import { lineReading, missingSources, missingSourcesError } from "../compile/missing-sources";
import type { Project } from "../compile/project";
import { Source } from "../compile/source";
import { DuckDb } from "../engines/duckdb/duckdb";
import { SqlError, type Column } from "../engines/engine";
import { DecantError } from "../errors";
import { Lake } from "../lake/lake";
import { ActionError, explained } from "../run/build/explain";
import type { Catalog } from "../run/catalog/catalog";
import { createControlTables } from "../run/control";
import { bindAction, reshapedBy } from "./bind/action";
import { rowless, RowlessCatalog, type Excuses } from "./bind/rowless";

export interface BindError {
  action: string;
  file: string;
  line?: number;
  /** Whole, with the file and line. */
  message: string;
  /** The engine's own words, if the error is the engine's. */
  cause?: string;
  nextStep?: string;
}

export interface Bound {
  /** By `schema.table`, the published columns of each table and view that the selected actions make. */
  columns: Map<string, Column[]>;
  errors: BindError[];
  /** The actions that are neither known to bind nor known to break. */
  unchecked: { action: string; reason: string }[];
}

export interface BindOptions {
  /** In dependency order. By default, every enabled action. */
  selected?: Action[];
  /** The folder of the lake that the other inputs are in, if there is one. */
  lake?: string;
  fullRefresh?: boolean;
  signal?: AbortSignal;
}

/** @param project Compiled for DuckDB. */
export async function bindProject(project: Project, options: BindOptions = {}): Promise<Bound> {
  const selected = (options.selected ?? project.actions).filter(
    ({ kind, disabled }) => kind !== "declaration" && !disabled,
  );
  const duckDb = await DuckDb.open();
  try {
    const local = async (): Promise<DuckDb> => duckDb;
    const lake = new Lake(options.lake ?? NO_LAKE, local);
    const catalog = new RowlessCatalog(lake, options.lake === undefined ? undefined : lake.latest(), local);
    createControlTables(catalog);
    const binder = new Binder(project, catalog, duckDb, options.fullRefresh ?? false);
    binder.noteMissingSources(selected);
    for (const action of selected) {
      options.signal?.throwIfAborted();
      await binder.bind(action);
    }
    return binder.bound;
  } finally {
    await duckDb.close();
  }
}

/** A folder that no table is in. */
const NO_LAKE = ".decant/no-lake";

class Binder {
  readonly bound: Bound = { columns: new Map(), errors: [], unchecked: [] };
  private readonly excuses: Excuses = [];
  /** Why each of these tables' columns are not known, by its name in lower case. */
  private readonly unknown = new Map<string, string>();
  /** Tables whose columns have the right names, and maybe not the right types, with the action at fault. */
  private readonly guessed = new Map<string, string>();

  constructor(
    private readonly project: Project,
    private readonly catalog: Catalog,
    private readonly duckDb: DuckDb,
    private readonly fullRefresh: boolean,
  ) {}

  noteMissingSources(selected: Action[]): void {
    const { catalog, project } = this;
    for (const missing of missingSources(selected, project.actions, catalog)) {
      const { message, nextStep } = missingSourcesError(project.folder, [missing], catalog.names());
      const [reader] = missing.readers;
      if (!reader) continue;
      const line = lineReading(reader, Source.read(project.folder, reader.file), missing.table);
      this.bound.errors.push({ action: reader.name, file: reader.file, line, message, nextStep });
      this.unknown.set(missing.table.toLowerCase(), `${missing.table} is not in the lake`);
    }
  }

  bind(action: Action): Promise<void> {
    const inNewSession = (work: (engine: DuckDb) => Promise<void>): Promise<void> =>
      this.duckDb.session(async (session) => work(await rowless(session, this.excuses)));
    return inNewSession(async (engine) => {
      const { project, catalog, fullRefresh } = this;
      const doubt = action.dependencies.map((name) => this.guessed.get(name)).find(Boolean);
      const reasons: string[] = [];
      const fail = async (error: unknown): Promise<void> => {
        const reason = error instanceof SqlError ? this.excuseFor(error, doubt) : undefined;
        if (reason) reasons.push(reason);
        else this.report(action, await explained({ project, catalog, engine }, action, error, false));
      };

      const { columns, isGuess, isWhole } = await bindAction(
        { project, catalog, engine, inNewSession, fullRefresh, fail },
        action,
      );
      if (columns && !isGuess && !doubt) this.bound.columns.set(action.name, columns);
      if (columns && (isGuess || doubt)) this.guessed.set(action.name, doubt ?? action.name);

      const isBroken = this.bound.errors.some((error) => error.action === action.name);
      const reason = isBroken ? `${action.name} does not bind` : reasons[0];
      if (reason && !isBroken) this.bound.unchecked.push({ action: action.name, reason });
      const isModel = action.kind === "table" || action.kind === "view";
      const lost = [...(isModel && !columns ? [action.name] : []), ...(isWhole ? [] : reshapedBy(action))];
      for (const name of lost) {
        // What the lake has under this name is not what a run would leave there.
        catalog.drop(name);
        await engine.forget("VIEW", name);
        this.unknown.set(name.toLowerCase(), reason ?? `${action.name} does not bind`);
      }
      for (const name of isWhole ? action.writes : []) {
        const data = await catalog.table(catalog.spelt(name));
        if (data) this.bound.columns.set(catalog.spelt(name), data.columns);
      }
    });
  }

  /** Why an error may not be this action's own. */
  private excuseFor({ message }: SqlError, doubt: string | undefined): string | undefined {
    const lacked =
      missingTable(message) ?? /^Catalog Error: \w+ Function with name "?([^\s"]+)/.exec(message)?.[1];
    if (lacked) {
      const reason = [...this.unknown].find(([name]) => `.${name}`.endsWith(`.${lacked.toLowerCase()}`))?.[1];
      if (reason) return reason;
    }
    if (message.includes("Cannot prepare multiple statements"))
      return "the columns of a PIVOT depend on its rows";
    const isOfNames = lacked || missingColumn(message) || message.startsWith("Parser Error");
    if (doubt && !isOfNames) return `${doubt} does not bind`;
    return this.excuses.find(({ causes }) => causes.test(message))?.because;
  }

  private report(action: Action, error: unknown): void {
    if (!(error instanceof DecantError)) throw error;
    const fault = error instanceof ActionError ? error.fault : { action: action.name, file: action.file };
    const { message, nextStep } = error;
    if (!this.bound.errors.some((known) => known.message === message))
      this.bound.errors.push({ ...fault, message, nextStep });
  }
}
