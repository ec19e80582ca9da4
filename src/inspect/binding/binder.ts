import { isDeepStrictEqual } from "node:util";
import { scriptsOf, type Action } from "../../compile/action";
import { missingColumn, missingTable } from "../../compile/hints";
import { lineReading, missingSources, missingSourcesError } from "../../compile/missing-sources";
import type { Project } from "../../compile/project";
import { Source } from "../../compile/source";
import type { DuckDb } from "../../engines/duckdb/duckdb";
import { SqlError, type Column } from "../../engines/engine";
import { DecantError } from "../../errors";
import { ActionError, explained } from "../../run/build/explain";
import type { Catalog } from "../../run/catalog/catalog";
import { Memo } from "./memo";
import { publish, rowless, type Excuses } from "./rowless";

export interface BindError {
  action: string;
  file: string;
  line?: number;
  /** The engine's own words, if the error is the engine's. */
  cause?: string;
  /** Whole, with the file and line. */
  message: string;
  nextStep?: string;
}

export interface Bound {
  /** By `schema.table`, the published columns of each table and view that the actions make. */
  columns: Map<string, Column[]>;
  errors: BindError[];
  /** The actions that are neither known to bind nor known to break. */
  unchecked: { action: string; reason: string }[];
}

/** Takes actions in turn, and tells an action's own errors from those that only follow from another's. */
export class Binder {
  private readonly bound: Bound = { columns: new Map(), errors: [], unchecked: [] };
  private readonly memo: Memo;
  private readonly excuses: Excuses = [];
  /** Why each of these tables' columns are not known, by its name in lower case. */
  private readonly unknown = new Map<string, string>();
  /** Tables whose columns have the right names and maybe not the right types, each with the action at fault. */
  private readonly guessed = new Map<string, string>();
  /** For actions that leave nothing in a session. */
  private shared?: Promise<DuckDb>;
  private endSharedSession?: () => void;

  constructor(
    private readonly project: Project,
    private readonly catalog: Catalog,
    private readonly duckDb: () => Promise<DuckDb>,
    private readonly fullRefresh: boolean,
  ) {
    this.memo = new Memo(project.folder, catalog, fullRefresh);
  }

  /** @param actions In dependency order. */
  async bindAll(actions: Action[], fed: string[], signal?: AbortSignal): Promise<Bound> {
    this.noteMissingSources(actions, fed);
    try {
      for (const action of actions) {
        signal?.throwIfAborted();
        await this.take(action);
      }
    } finally {
      this.endSharedSession?.();
    }
    this.memo.save();
    return this.bound;
  }

  private async take(action: Action): Promise<void> {
    const doubt = action.dependencies.map((name) => this.guessed.get(name)).find(Boolean);
    const key = doubt ? undefined : await this.memo.keyOf(action);
    const known = key && this.memo.get(key);
    if (known) return this.recall(action, known);
    if (scriptsOf(action).some(({ before, after }) => before.length + after.length > 0))
      return this.inNewSession((engine) => this.bind(engine, action, doubt, key));
    this.shared ??= new Promise((resolve, reject) => {
      const hold = (engine: DuckDb): Promise<void> => {
        resolve(engine);
        return new Promise((end) => (this.endSharedSession = end));
      };
      this.inNewSession(hold).catch(reject);
    });
    return this.bind(await this.shared, action, doubt, key);
  }

  private readonly inNewSession = async (work: (engine: DuckDb) => Promise<void>): Promise<void> =>
    (await this.duckDb()).session(async (session) => work(await rowless(session, this.excuses)));

  private noteMissingSources(actions: Action[], fed: string[]): void {
    const { catalog, project } = this;
    for (const missing of missingSources(actions, project.actions, catalog)) {
      if (fed.includes(missing.table)) {
        this.unknown.set(missing.table.toLowerCase(), `${missing.table} has yet to be read from its files`);
        continue;
      }
      const { message, nextStep } = missingSourcesError(project.folder, [missing], catalog.names());
      const [reader] = missing.readers;
      if (!reader) continue;
      const line = lineReading(reader, Source.read(project.folder, reader.file), missing.table);
      this.bound.errors.push({ action: reader.name, file: reader.file, line, message, nextStep });
      this.unknown.set(missing.table.toLowerCase(), `${missing.table} is not in the lake`);
    }
  }

  private recall(action: Action, columns: Column[]): void {
    if (action.kind === "assertion") return;
    publish(this.catalog, action, columns);
    this.bound.columns.set(action.name, columns);
  }

  /** @param doubt The broken action whose guessed columns are upstream, if any. */
  private async bind(engine: DuckDb, action: Action, doubt?: string, key?: string): Promise<void> {
    const { project, catalog, fullRefresh, inNewSession, bound } = this;
    const { bindAction, reshapedBy } = await import("./action");
    let [excuse, isSound]: [string | undefined, boolean] = [undefined, true];
    const fail = async (error: unknown): Promise<void> => {
      const reason = error instanceof SqlError ? this.excuseFor(error, doubt) : undefined;
      [excuse, isSound] = [excuse ?? reason, false];
      if (!reason) this.report(action, await explained({ project, catalog, engine }, action, error, false));
    };
    const { columns, isGuess, isWhole } = await bindAction(
      { project, catalog, engine, inNewSession, fullRefresh, fail },
      action,
    );

    if (columns && (isGuess || doubt)) this.guessed.set(action.name, doubt ?? action.name);
    else if (columns) bound.columns.set(action.name, columns);
    for (const name of isWhole ? action.writes.map((each) => catalog.spelt(each)) : []) {
      const data = await catalog.table(name);
      if (data) bound.columns.set(name, data.columns);
    }
    if (key && isSound && this.excuses.length === 0 && !catalog.constraints[action.name])
      this.memo.set(key, columns ?? []);

    this.excuses.splice(0, Infinity, ...this.excuses.filter(({ endsWithAction }) => !endsWithAction));

    const isBroken = bound.errors.some((error) => error.action === action.name);
    if (excuse && !isBroken) bound.unchecked.push({ action: action.name, reason: excuse });
    const isModel = action.kind === "table" || action.kind === "view";
    for (const name of [
      ...(isModel && !columns ? [action.name] : []),
      ...(isWhole ? [] : reshapedBy(action)),
    ]) {
      // What the lake has under this name is not what a run would leave there.
      catalog.drop(name);
      await engine.forget("VIEW", name);
      this.unknown.set(name.toLowerCase(), (!isBroken && excuse) || `${action.name} does not bind`);
    }
  }

  /** Why an error may not be its action's own. */
  private excuseFor({ message }: SqlError, doubt: string | undefined): string | undefined {
    const lacked =
      missingTable(message) ?? /^Catalog Error: \w+ Function with name "?([^\s"]+)/.exec(message)?.[1];
    const reason =
      lacked && [...this.unknown].find(([name]) => `.${name}`.endsWith(`.${lacked.toLowerCase()}`))?.[1];
    if (reason) return reason;
    const isOfNames = lacked || missingColumn(message) || message.startsWith("Parser Error");
    if (doubt && !isOfNames) return `${doubt} does not bind`;
    return this.excuses.find(({ causes }) => causes.test(message))?.because;
  }

  private report(action: Action, error: unknown): void {
    if (!(error instanceof DecantError)) throw error;
    const fault = error instanceof ActionError ? error.fault : { action: action.name, file: action.file };
    const { message, nextStep } = error;
    // Each reader of a broken view, and both scripts of an incremental table, meet the same error.
    const isKnown = ({ message: other, ...place }: BindError): boolean =>
      other === message ||
      ("cause" in fault && isDeepStrictEqual({ ...place, nextStep }, { ...fault, nextStep }));
    if (!this.bound.errors.some(isKnown)) this.bound.errors.push({ ...fault, message, nextStep });
  }
}
