import { randomUUID } from "node:crypto";
import { mkdir, rm, stat } from "node:fs/promises";
import {
  DuckDBTimestampTZValue,
  type DuckDBConnection,
  type DuckDBType,
  type DuckDBValue,
} from "@duckdb/node-api";
import { names, text } from "../../sql/quote";
import { tablesIn } from "../../sql/tokens";
import { fetchFiles, rowCount, SqlError } from "../engine";
import type { Column, DataFile, Engine, Row, TableData, Value, WriteOptions, Written } from "../engine";
import type { Scan } from "../scan";
import { Connections, type DuckDbOptions } from "./connections";
import { type FileColumns, readSql, ROWS_PER_FILE, writeSql } from "./parquet";
import { scanSql } from "./scan";
import { identifier, pathLiteral, qualified, toDuckDb } from "./spelling";
import { COLLATED, storedType, toColumn, toDeltaType } from "./types";

DuckDBTimestampTZValue.timezoneOffsetInMinutes = 0;

/** What all sessions of one database share. */
interface Database {
  connections: Connections;
  /** The rows behind each bound table. */
  sizes: Map<string, number>;
  /** The last change to the catalogue. Two at once would conflict, so each waits for the one before. */
  lastChange: Promise<unknown>;
  /** Whether any SQL has named a collation. Until then, no column can have one. */
  hasCollations?: boolean;
}

/** DuckDB shares a table out among its threads by file, and by groups of this many rows. */
const ROW_GROUP = 122_880;
const FEW_FILES = 50;
/** SQL that may read any amount from outside the lake, or that has its own view on threads. */
const UNSIZED =
  /\b(read_\w+|\w+_scan)\s*\(|\b(ATTACH|threads)\b|(?<!DISTINCT )\b(FROM|JOIN)\s*('|"[^"]*[./])/i;

/** The type that DuckDB gave each column that `columns` has returned. */
const boundTypes = new WeakMap<Column, DuckDBType>();

export class DuckDb implements Engine {
  readonly name = "duckdb";

  private constructor(
    private readonly database: Database,
    private readonly pinned?: DuckDBConnection,
  ) {}

  static async open(options: DuckDbOptions = {}): Promise<DuckDb> {
    const connections = await Connections.open(options);
    return new DuckDb({ connections, sizes: new Map(), lastChange: Promise.resolve() });
  }

  async bindTable(name: string, data: TableData, options: FileColumns = {}): Promise<void> {
    if (data.files.some((file) => file.remote)) await fetchFiles(data.files);
    this.database.sizes.set(name, rowCount(data));
    if (rowCount(data) > ROW_GROUP || data.files.length > FEW_FILES) await this.database.connections.widen();
    return this.createView(name, readSql(data, options));
  }

  async bindView(name: string, sql: string): Promise<void> {
    await this.makeRoomFor(sql);
    return this.createView(name, toDuckDb(sql));
  }

  async bindScan(name: string, scan: Scan): Promise<void> {
    // The lines of a text file are numbered on one thread.
    if (scan.format === "parquet") await this.database.connections.widen();
    return this.createView(name, scanSql(scan));
  }

  /** `definition` is what follows the name in CREATE MACRO. */
  async bindMacro(name: string, definition: string): Promise<void> {
    await this.makeRoomFor(definition);
    return this.changeCatalogue(
      `${createSchema(name)}; CREATE OR REPLACE MACRO ${qualified(name)}${toDuckDb(definition)}`,
    );
  }

  /** Frees a name, if it is taken, so that a statement can create it. */
  forget(kind: "TABLE" | "VIEW" | "MACRO", name: string): Promise<void> {
    return this.changeCatalogue(`${createSchema(name)}; DROP ${kind} IF EXISTS ${qualified(name)}`);
  }

  columns(sql: string): Promise<Column[]> {
    return this.nativeColumns(toDuckDb(sql));
  }

  /** The columns that `write` would give, with their native types. */
  tableColumns(sql: string): Promise<Column[]> {
    return this.typedColumns(toDuckDb(sql));
  }

  query(sql: string): Promise<Row[]> {
    return this.native(toDuckDb(sql));
  }

  write(sql: string, folder: string, options?: WriteOptions): Promise<Written> {
    return this.nativeWrite(toDuckDb(sql), folder, options, tablesIn(sql));
  }

  /** Writes a query in DuckDB's own spelling. A split needs to know which `tables` it reads. */
  async nativeWrite(
    query: string,
    folder: string,
    { splitBy, columns: known }: WriteOptions = {},
    tables: string[] = [],
  ): Promise<Written> {
    const columns =
      (known && this.withNativeTypes(known)) ??
      (await this.typedColumns(query)).filter((column) => column.name !== splitBy);
    const split = splitBy ? { column: splitBy, counter: await this.counterIfLarge(tables) } : undefined;
    await mkdir(folder, { recursive: true });

    const files: Written["files"] = [];
    for (const written of await this.native(writeSql(query, columns, folder, split))) {
      const path = String(written.filename);
      const file = { path, size: Number(written.file_size_bytes), rows: Number(written.count) };
      if (file.rows === 0) await rm(path);
      else
        files.push(split ? { ...file, split: /__split=(\w*)/.exec(path.slice(folder.length))?.[1] } : file);
    }
    return { columns, files };
  }

  jsonObject(entries: [key: string, expression: string][]): string {
    return `CAST(json_object(${entries.map(([key, value]) => `${text(key)}, ${value}`).join(", ")}) AS STRING)`;
  }

  session<T>(work: (engine: DuckDb) => Promise<T>): Promise<T> {
    if (this.pinned) return work(this);
    return this.database.connections.borrow(
      (connection) => work(new DuckDb(this.database, connection)),
      true,
    );
  }

  /** For work that runs many scans of text side by side. */
  narrowly<T>(work: () => Promise<T>): Promise<T> {
    return this.database.connections.narrowly(work);
  }

  interrupt(): void {
    this.database.connections.interrupt();
  }

  async close(): Promise<void> {
    this.database.connections.close();
  }

  /** Runs SQL in DuckDB's own spelling. */
  native(sql: string): Promise<Row[]> {
    return this.connected(async (connection) => {
      const result = await connection.runAndReadAll(sql);
      const columns = result.deduplicatedColumnNames();
      return result
        .getRows()
        .map((row) => Object.fromEntries(columns.map((column, index) => [column, toValue(row[index])])));
    }, sql);
  }

  /** The rows of a query in DuckDB's own spelling, a chunk at a time. */
  async *stream(sql: string): AsyncGenerator<DuckDBValue[][]> {
    const result = await this.connected((connection) => connection.run(sql));
    for (let index = 0; index < result.chunkCount; index++) yield result.getChunk(index).getRows();
  }

  /** The columns of a query in DuckDB's own spelling. */
  nativeColumns(sql: string): Promise<Column[]> {
    return this.described(sql, (name, type) => {
      const column = { name, type: toDeltaType(type) };
      boundTypes.set(column, type);
      return column;
    });
  }

  /** Sizes and row counts, from the files' footers. */
  async describeFiles(paths: string[]): Promise<DataFile[]> {
    if (paths.length === 0) return [];
    const footers = await this.native(
      `SELECT file_name, num_rows FROM parquet_file_metadata([${paths.map(pathLiteral).join(", ")}])`,
    );
    const rows = new Map(footers.map((footer) => [footer.file_name, Number(footer.num_rows)]));
    return Promise.all(
      paths.map(async (path) => {
        const count = rows.get(path);
        if (count === undefined) throw new SqlError(`No Parquet footer was read from ${path}.`);
        return { path, size: (await stat(path)).size, rows: count };
      }),
    );
  }

  /** Writes a few rows that the runner itself has made, such as log entries. A missing key is NULL. */
  async writeRows(columns: Column[], rows: object[], folder: string): Promise<TableData> {
    if (rows.length === 0) return { columns, files: [] };
    const shape = Object.fromEntries(columns.map(({ name, type }) => [name, storedType(type)]));
    // Passing through UTF-8 mends half a surrogate pair, which DuckDB's JSON reader would refuse.
    const json = JSON.stringify(rows, (_, value: unknown) =>
      typeof value === "string" ? Buffer.from(value).toString() : value,
    );
    const parsed = `from_json(${text(json)}, ${text(JSON.stringify([shape]))})`;
    const sql = `SELECT ${names(columns.map(({ name }) => name))} FROM (SELECT unnest(${parsed}, max_depth := 2))`;
    return this.write(sql, folder);
  }

  /** Runs a call on this session's connection, or on any free one. With `sql`, its error says where. */
  async connected<T>(call: (connection: DuckDBConnection) => Promise<T>, sql?: string): Promise<T> {
    const { connections } = this.database;
    await this.makeRoomFor(sql ?? "");
    this.database.hasCollations ||= /\bCOLLATE\b/i.test(sql ?? "");
    return connections.guard(() => (this.pinned ? call(this.pinned) : connections.borrow(call)), sql);
  }

  private async makeRoomFor(sql: string): Promise<void> {
    if (UNSIZED.test(sql)) await this.database.connections.widen();
  }

  private withNativeTypes(columns: Column[]): Column[] | undefined {
    if (this.database.hasCollations || !columns.every((column) => boundTypes.has(column))) return undefined;
    return columns.map((column) => toColumn(column.name, boundTypes.get(column)!));
  }

  private async typedColumns(sql: string): Promise<Column[]> {
    const columns = await this.described(sql, toColumn);
    if (!this.database.hasCollations) return columns;
    // DuckDB shows a collation nowhere but in a table's definition.
    const definition = await this.session(async (session) => {
      const aliases = columns.map((_, index) => `__c${index}`).join(", ");
      await session.native(
        `CREATE OR REPLACE TEMP TABLE __collations AS FROM (\n${sql}\n) AS probed(${aliases}) LIMIT 0`,
      );
      const [table] = await session.native(
        "SELECT sql FROM duckdb_tables() WHERE table_name = '__collations'",
      );
      return String(table?.sql);
    });
    return columns.map((column, index) => {
      const native = new RegExp(`\\b__c${index} (${COLLATED}[\\w."]+)`).exec(definition)?.[1];
      return native ? { ...column, native } : column;
    });
  }

  private async described(
    sql: string,
    column: (name: string, type: DuckDBType) => Column,
  ): Promise<Column[]> {
    const query = `SELECT * FROM (\n${sql}\n) LIMIT 0`;
    const described = await this.connected(async (connection) => {
      // A PIVOT that lists no values reads its rows to find its columns, so it cannot be prepared.
      if (/\bPIVOT\b/i.test(sql)) {
        const result = await connection.run(query);
        return result.columnNames().map((name, index) => [name, result.columnType(index)] as const);
      }
      const statement = await connection.prepare(query);
      try {
        return Array.from(
          { length: statement.columnCount },
          (_, index) => [statement.columnName(index), statement.columnType(index)] as const,
        );
      } finally {
        statement.destroySync();
      }
    }, query);
    return described.map(([name, type]) => column(name, type));
  }

  private createView(name: string, sql: string): Promise<void> {
    return this.changeCatalogue(
      `${createSchema(name)}; CREATE OR REPLACE VIEW ${qualified(name)} AS\n${sql}`,
    );
  }

  private async counterIfLarge(tables: string[]): Promise<string | undefined> {
    if (tables.every((table) => (this.database.sizes.get(table) ?? 0) <= ROWS_PER_FILE)) return undefined;
    const counter = `counter_${randomUUID().replaceAll("-", "")}`;
    await this.changeCatalogue(`CREATE SEQUENCE ${counter}`);
    return counter;
  }

  private async changeCatalogue(sql: string): Promise<void> {
    this.database.hasCollations ||= /\bCOLLATE\b/i.test(sql);
    const change = this.database.lastChange.then(() => this.connected((connection) => connection.run(sql)));
    this.database.lastChange = change.catch(() => undefined);
    await change;
  }
}

function createSchema(table: string): string {
  return `CREATE SCHEMA IF NOT EXISTS ${identifier(table.slice(0, table.indexOf(".")))}`;
}

function toValue(value: DuckDBValue | undefined): Value {
  if (value === null || value === undefined) return null;
  return typeof value === "boolean" ? value : String(value);
}
