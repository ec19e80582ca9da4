import { DuckDBInstance, type DuckDBConnection } from "@duckdb/node-api";
import { DecantError, messageOf } from "../../errors";
import { duckDbSite } from "../../sql/site";
import { SqlError } from "../engine";

export interface DuckDbOptions {
  /** Such as `2GB`. Past it, DuckDB spills to `spillFolder`. */
  memoryLimit?: string;
  spillFolder?: string;
}

/** DuckDB's own advice names settings that a user of Decant cannot reach. */
function shortage(message: string, memoryLimit?: string): DecantError | undefined {
  if (
    !/^(Out of Memory Error|[\w ]+ Error: Failed to commit: (failed to pin|could not allocate))/.test(message)
  )
    return undefined;
  if (message.includes("max_temp_directory_size")) {
    return new DecantError(
      "DuckDB has filled the disk with work that did not fit in memory.",
      "Free some space, or raise --memory-limit.",
    );
  }
  return memoryLimit
    ? new DecantError(
        `DuckDB ran out of memory: --memory-limit ${memoryLimit} is too little for this work.`,
        "Raise --memory-limit, or leave it out to use up to 80% of the machine's memory.",
      )
    : new DecantError(
        "DuckDB ran out of memory.",
        "If other programs are using much of it, set --memory-limit to what is free, so that work spills to disk sooner.",
      );
}

/** One in-memory database. A connection runs one statement at a time, so overlapping work borrows its own. */
export class Connections {
  private readonly idle: DuckDBConnection[] = [];
  private readonly busy = new Set<DuckDBConnection>();
  private interrupter?: NodeJS.Timeout;
  private widened?: Promise<unknown>;
  private isToWiden = false;
  private narrowings = 0;

  private constructor(
    private readonly instance: DuckDBInstance,
    private readonly memoryLimit?: string,
  ) {}

  static async open({ memoryLimit, spillFolder }: DuckDbOptions): Promise<Connections> {
    const settings = {
      autoinstall_known_extensions: "false",
      threads: "1",
      temp_directory: spillFolder ?? "",
      ...(memoryLimit && { memory_limit: memoryLimit }),
    };
    const instance = await DuckDBInstance.create(":memory:", settings).catch((error: unknown) => {
      throw (
        shortage(messageOf(error), memoryLimit) ??
        new DecantError(`DuckDB did not start: ${messageOf(error)}`)
      );
    });
    const connections = new Connections(instance, memoryLimit);
    await connections.guard(() =>
      connections.borrow((connection) =>
        connection.run("SET GLOBAL TimeZone = 'UTC'; SET GLOBAL parquet_metadata_cache = true"),
      ),
    );
    return connections;
  }

  /**
   * From now on a statement may use every core. Until then each runs on its caller's thread alone, which is quicker for
   * work that cannot be shared out: a caller whose only task another thread has taken waits for it in a busy loop.
   */
  async widen(): Promise<void> {
    this.isToWiden = true;
    if (this.narrowings > 0) return;
    await (this.widened ??= this.guard(() =>
      this.borrow((connection) => connection.run("RESET GLOBAL threads")),
    ));
  }

  /** Puts off `widen` until the end of work that keeps the cores busy with statements of one thread each. */
  async narrowly<T>(work: () => Promise<T>): Promise<T> {
    this.narrowings++;
    const result = await work().finally(() => this.narrowings--);
    if (this.isToWiden) await this.widen();
    return result;
  }

  /** With `discard`, the connection and its temporary objects end with the work. */
  async borrow<T>(work: (connection: DuckDBConnection) => Promise<T>, discard = false): Promise<T> {
    const connection = this.idle.pop() ?? (await this.instance.connect());
    this.busy.add(connection);
    try {
      return await work(connection);
    } finally {
      this.busy.delete(connection);
      if (discard) connection.closeSync();
      else this.idle.push(connection);
    }
  }

  /** Runs a call to DuckDB, and turns its failure into SqlError. */
  async guard<T>(call: () => Promise<T>, sql?: string): Promise<T> {
    if (this.interrupter) throw new SqlError("Interrupted.");
    try {
      return await call();
    } catch (error) {
      // What follows "LINE n:" points into rewritten SQL, which the user has never seen.
      const message = messageOf(error).replace(/^Failed to \w+ statements?: /, "");
      const failure = new SqlError(message.replace(/\s*\nLINE \d+:[^]*$/, "").trim());
      if (sql) failure.site = duckDbSite(sql, message);
      throw shortage(message, this.memoryLimit) ?? failure;
    }
  }

  /** DuckDB forgets an interrupt that comes just before a statement starts, so it is repeated. */
  interrupt(): void {
    this.interrupter ??= setInterval(() => this.busy.forEach((each) => each.interrupt()), 20).unref();
  }

  close(): void {
    clearInterval(this.interrupter);
    for (const connection of this.idle.splice(0)) connection.closeSync();
    this.instance.closeSync();
  }
}
