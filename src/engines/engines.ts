import { tmpdir } from "node:os";
import { join } from "node:path";
import type { DuckDb } from "./duckdb/duckdb";
import type { ClusterStorage, Engine, EngineName } from "./engine";

export interface EngineOptions {
  engine?: EngineName;
  sparkUrl?: string;
  /** How long to wait for a Spark server, in milliseconds. */
  sparkWait?: number;
  memoryLimit?: string;
}

/** The engines of one command. Neither is loaded until there is work for it. */
export class Engines {
  /** Where they may spill. Set it before the first use. */
  scratch?: string;
  /** For a lake in a bucket. Set it before the first use too. */
  clusterStorage?: ClusterStorage;
  private duckDb?: Promise<DuckDb>;
  private spark?: Promise<Engine>;

  constructor(private readonly options: EngineOptions = {}) {}

  /** DuckDB, which does the small jobs whichever engine runs the models. */
  readonly local = (): Promise<DuckDb> => (this.duckDb ??= this.openDuckDb());

  /** The engine that runs the models. */
  readonly main = (): Promise<Engine> =>
    this.options.engine === "spark" ? (this.spark ??= this.openSpark()) : this.local();

  interrupt(): void {
    void this.opened().then((engines) => engines.forEach((engine) => engine.interrupt()));
  }

  async close(): Promise<void> {
    for (const engine of await this.opened()) await engine.close();
  }

  private async opened(): Promise<Engine[]> {
    const results = await Promise.allSettled([this.spark, this.duckDb]);
    return results.flatMap((result) => (result.status === "fulfilled" && result.value) || []);
  }

  private async openDuckDb(): Promise<DuckDb> {
    const { DuckDb } = await import("./duckdb/duckdb");
    const spillFolder = this.scratch && join(this.scratch, "spill");
    return DuckDb.open({ memoryLimit: this.options.memoryLimit, spillFolder });
  }

  private async openSpark(): Promise<Engine> {
    const { openSpark } = await import("./spark/spark");
    const { sparkUrl: url, sparkWait: waitMs, memoryLimit } = this.options;
    return openSpark({
      url,
      waitMs,
      memoryLimit,
      local: await this.local(),
      scratch: this.scratch ?? tmpdir(),
      storage: this.clusterStorage,
    });
  }
}
