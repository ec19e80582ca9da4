import { join } from "node:path";
import type { Row, Value } from "../../src/engines/engine";
import { HOME } from "../../src/home";
import { prepareQuery } from "../../src/inspect/query";
import { readLake } from "../../src/inspect/reader";
import { run, type RunOptions } from "../../src/run/run";
import { temporaryFolder, writeFiles, type Files } from "./files";

const LOAD_STAMPS = ["dtload", "ingestion_date", "processing_timestamp", "run_id"];

/** A landing folder and a lake, run through the real pipeline in this process. */
export class Lakehouse {
  readonly landing: string;
  readonly lake = join(temporaryFolder(), "lake");

  constructor(
    files: Files = {},
    readonly project = HOME,
  ) {
    this.landing = temporaryFolder(files);
  }

  /** Adds, changes or (with null) removes landing files. */
  deliver(files: Files): this {
    writeFiles(this.landing, files);
    return this;
  }

  /** A run that may fail. */
  attempt(options: Partial<RunOptions> = {}) {
    return run({ project: this.project, landing: this.landing, lake: this.lake, ...options });
  }

  /** A run that must not. */
  async run(options: Partial<RunOptions> = {}) {
    const result = await this.attempt(options);
    const failed = result.checks.filter((check) => check.action === "fail" && check.rowsFailed > 0);
    if (result.error) throw new Error(`${result.error.message}\n${JSON.stringify(failed, null, 2)}`);
    return result;
  }

  /** Numbers and dates come as text. */
  query(sql: string, asOf?: number): Promise<Row[]> {
    return queryLake(this.lake, sql, asOf);
  }

  /** Each row as its values joined by `|`, which keeps expected tables short. */
  async lines(sql: string): Promise<string[]> {
    return (await this.query(sql)).map((row) => Object.values(row).map(String).join("|"));
  }

  async value(sql: string): Promise<Value | undefined> {
    return Object.values((await this.query(sql))[0] ?? {})[0];
  }
}

export function queryLake(lake: string, sql: string, asOf?: number): Promise<Row[]> {
  return readLake({ lake, asOf }, async (reader) => reader.duckDb.native(await prepareQuery(reader, sql)));
}

/** Every table and view whose name fits, but the three logs, as sorted rows without load stamps. */
export function contentsOf(
  lake: string,
  names = /./,
  ignore: string[] = [],
): Promise<Record<string, string[]>> {
  return readLake({ lake }, async ({ catalog, duckDb }) => {
    const contents: Record<string, string[]> = {};
    for (const name of catalog.names()) {
      if (!names.test(name) || /^control\.(runs|\w+_log)$/.test(name)) continue;
      await catalog.bind(name);
      const rows = await duckDb.query(`SELECT * FROM \`${name}\``);
      const without = [...LOAD_STAMPS, ...ignore];
      contents[name] = rows
        .map((row) => JSON.stringify(row, (key, value) => (without.includes(key) ? undefined : value)))
        .sort();
    }
    return contents;
  });
}
