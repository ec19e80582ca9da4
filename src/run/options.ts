import type { CompileOptions } from "../compile/project";
import type { EngineOptions } from "../engines/engines";
import type { Selection } from "../plan/select";

/** What the user asked of a run. */
export interface RunOptions extends Selection, EngineOptions {
  project: string;
  lake: string;
  landing?: string;
  compile?: Omit<CompileOptions, "engine">;
  fullRefresh?: boolean;
  dryRun?: boolean;
  /** Drops the tables whose models are gone. */
  prune?: boolean;
  /** Landing files whose rows are to be taken out. */
  forget?: string[];
  /** The `dtload` of new rows, as YYYY-MM-DD. Today in UTC by default. */
  loadDate?: string;
  signal?: AbortSignal;
}
