import { mkdir } from "node:fs/promises";
import { name as quoted, text } from "../../sql/quote";
import { tablesIn } from "../../sql/tokens";
import type { DuckDb } from "../duckdb/duckdb";
import {
  rowCount,
  type ClusterStorage,
  type Column,
  type Engine,
  type Row,
  type TableData,
  type Written,
} from "../engine";
import type { Scan } from "../scan";
import { Backend, type BackendOptions } from "./backend";
import type { Relation } from "./connect/protocol";
import type { Session } from "./connect/session";
import { inBucket, inSharedFolders, type SparkFiles } from "./files";
import { writePlan } from "./output";
import { readTable } from "./relations";
import { toRows } from "./rows";
import { scanBinding } from "./scan/scan";
import { SMALL_ROWS, type Profile } from "./settings";
import { toSpark } from "./spelling";
import { toColumns, toTableColumns } from "./types";
import { Bindings, type Binding, type Workspace } from "./workspace";

export interface SparkOptions extends Omit<BackendOptions, "files"> {
  /** For a lake in a bucket. A server on this machine has no need of it. */
  storage?: ClusterStorage;
  /** Reads the footers of the files that Spark writes. */
  local: DuckDb;
  /** A statement that reads no more rows than this runs as one task. */
  smallRows?: number;
}

export async function openSpark(options: SparkOptions): Promise<Engine> {
  const { url, storage, local } = options;
  const files = url !== undefined && storage ? inBucket(storage, local) : inSharedFolders(local);
  return new Spark({ ...options, files }, await Backend.open({ ...options, files }), new Bindings());
}

let lastId = 0;

class Spark implements Engine {
  readonly name = "spark";

  constructor(
    private readonly options: SparkOptions & { files: SparkFiles },
    private readonly backend: Backend,
    private readonly bindings: Bindings,
    private readonly pinned?: Workspace,
  ) {}

  async bindTable(
    name: string,
    data: TableData,
    { fileColumn }: { fileColumn?: string } = {},
  ): Promise<void> {
    this.bindings.set(name, {
      kind: "table",
      relation: readTable({ ...data, files: await this.options.files.reachable(data.files) }, fileColumn),
      reads: [],
      rows: rowCount(data),
    });
  }

  async bindView(name: string, sql: string): Promise<void> {
    this.bindings.set(name, {
      kind: "view",
      relation: { sql: { query: toSpark(sql) } },
      reads: tablesIn(sql),
      rows: 0,
    });
    // A view's faults must show now, and not in whatever reads it first.
    await this.sessionWith([name]);
  }

  async bindScan(name: string, scan: Scan): Promise<void> {
    const query = (outputs: string, input: Binding, rest: string) => {
      const unnamed = `decant.scan_${++lastId}`;
      this.bindings.set(unnamed, input);
      return this.query(`SELECT ${outputs} FROM ${quoted(unnamed)} ${rest}`);
    };
    this.bindings.set(name, await scanBinding(scan, { ...this.options, query }));
  }

  async columns(sql: string): Promise<Column[]> {
    const session = await this.sessionWith(tablesIn(sql));
    return toColumns(await session.fields({ sql: { query: toSpark(sql) } }));
  }

  async query(sql: string): Promise<Row[]> {
    const session = await this.sessionWith(tablesIn(sql));
    return toRows(await session.execute({ root: { sql: { query: toSpark(sql) } } }));
  }

  async write(sql: string, folder: string, { splitBy }: { splitBy?: string } = {}): Promise<Written> {
    const session = await this.sessionWith(tablesIn(sql));
    const query: Relation = { identity: { planId: ++lastId }, sql: { query: toSpark(sql) } };
    const columns = toTableColumns(await session.fields(query)).filter((column) => column.name !== splitBy);
    const staging = this.options.files.staging(folder);
    await mkdir(folder, { recursive: true });
    await session.execute(writePlan(query, columns, staging, splitBy));
    return { columns, files: await this.options.files.collect(staging, folder) };
  }

  jsonObject(entries: [key: string, expression: string][]): string {
    const fields = entries.map(([key, value]) => `${text(key)}, ${value}`).join(", ");
    return `to_json(named_struct(${fields}), map('ignoreNullFields', 'false'))`;
  }

  session<T>(work: (engine: Engine) => Promise<T>): Promise<T> {
    if (this.pinned) return work(this);
    // What the work will read is not known yet, and this profile is right for anything.
    return this.backend.apart("largeScan", (workspace) =>
      work(new Spark(this.options, this.backend, this.bindings, workspace)),
    );
  }

  interrupt(): void {
    this.backend.interrupt();
  }

  close(): Promise<void> {
    return this.backend.close();
  }

  /** A session that suits the size of these tables, and knows them. */
  private async sessionWith(tables: string[]): Promise<Session> {
    const bindings = this.bindings.behind(tables);
    const workspace = this.pinned ?? (await this.backend.workspace(this.profileFor([...bindings.values()])));
    await workspace.provide(bindings);
    return workspace.session;
  }

  private profileFor(inputs: Binding[]): Profile {
    const rows = inputs.reduce((sum, input) => sum + input.rows, 0);
    if (rows <= (this.options.smallRows ?? SMALL_ROWS)) return "small";
    return inputs.some((input) => input.kind === "scan") ? "largeScan" : "large";
  }
}
