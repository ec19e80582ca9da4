// Binds a project's SQL against its inputs' columns, in a DuckDB that holds no rows and writes nothing.
import { join } from "node:path";
import type { Project } from "../compile/project";
import type { Action } from "../compile/action";
import { Engines } from "../engines/engines";
import { Lake } from "../lake/lake";
import { createControlTables } from "../run/control";
import { Binder, type Bound } from "./binding/binder";
import { RowlessCatalog } from "./binding/rowless";

export type { Bound };

export interface BindOptions {
  /** In dependency order. By default, every enabled action. */
  selected?: Action[];
  /** The folder of the lake that the other inputs are in. It need not exist. */
  lake?: string;
  /** Declared tables that the run would read from landing files first. */
  fed?: string[];
  fullRefresh?: boolean;
  signal?: AbortSignal;
}

/** @param project Compiled for DuckDB. */
export async function bindProject(project: Project, options: BindOptions = {}): Promise<Bound> {
  const { selected = project.actions, fed = [], fullRefresh = false, signal } = options;
  const actions = selected.filter(({ kind, disabled }) => kind !== "declaration" && !disabled);
  const engines = new Engines();
  try {
    const lake = await Lake.open(options.lake ?? join(project.folder, ".decant", "no-lake"), engines.local);
    const catalog = new RowlessCatalog(lake, lake.latest(), engines.local);
    createControlTables(catalog);
    return await new Binder(project, catalog, engines.local, fullRefresh).bindAll(actions, fed, signal);
  } finally {
    await engines.close();
  }
}
