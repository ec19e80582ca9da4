import { rm } from "node:fs/promises";
import { join } from "node:path";
import { rowCount, type Column, type Engine, type TableData } from "../engines/engine";
import { name, text } from "../sql/quote";
import type { Contract } from "./contract";
import type { Binding } from "./headers";
import { defaultNotation, settleNotation } from "./notation";
import type { Part } from "./reader";
import { fieldName, type StagedRows } from "./staging";
import { valueSql } from "./value-sql";

export interface Stamps {
  /** YYYY-MM-DD. */
  dtload: string;
  ingestionDate: string;
  /** ISO 8601, in UTC. */
  processingTimestamp: string;
}

export const MALFORMED_COLUMNS: Column[] = [
  { name: "source_file", type: "string" },
  { name: "source_row", type: "long" },
  { name: "rule", type: "string" },
  { name: "record", type: "string" },
];

/** Where a file's rows belong in bronze. */
export interface Placement {
  /** Their `source_file`. */
  label: string;
  /** For one of a folder's parts: the lines of those before it, and the values that its path gives to columns. */
  linesBefore?: number;
  values?: Map<string, string>;
}

/** Calls overlap, so each bound name is used once. */
let namesUsed = 0;
const freshName = (): string => `intake.rows_${++namesUsed}`;

/** Writes one landing file's rows as Parquet, in their final bronze form. */
export class BronzeWriter {
  private writes = 0;

  constructor(
    private readonly engine: Engine,
    private readonly file: string,
    private readonly contract: Contract,
    private readonly stamps: Stamps,
    private readonly folder: string,
    private readonly placement: Placement,
  ) {}

  write(part: Part, bindings: Binding[]): Promise<TableData> {
    const { dtload, ingestionDate, processingTimestamp } = this.stamps;
    const valueOf = (binding: Binding): string => {
      const given = binding.fields.length === 0 ? this.placement.values?.get(binding.name) : undefined;
      return given === undefined ? valueSql(binding, part) : text(given);
    };
    return this.select(this.engine, part, [
      ...bindings.map((binding) => `${valueOf(binding)} AS ${name(binding.name)}`),
      ...this.lineage(part.line),
      `${text(defaultNotation(this.contract))} AS source_notation`,
      `DATE ${text(dtload)} AS dtload`,
      `DATE ${text(ingestionDate.slice(0, 10))} AS ingestion_date`,
      `TIMESTAMP ${text(processingTimestamp.replace("T", " ").replace("Z", ""))} AS processing_timestamp`,
    ]);
  }

  /** Most files keep to their contract's notation. One that does not is written a second time, with its own. */
  async settle(data: TableData): Promise<{ data: TableData; warnings: string[] }> {
    if (rowCount(data) === 0) return { data, warnings: [] };
    const { contract, engine, file } = this;
    const table = freshName();
    await engine.bindTable(table, data);
    const { notation, warnings } = await settleNotation({ contract, file, engine, table });
    if (notation === defaultNotation(contract)) return { data, warnings };
    const outputs = data.columns.map((column) =>
      column.name === "source_notation" ? `${text(notation)} AS source_notation` : name(column.name),
    );
    const { files } = await engine.write(
      `SELECT ${outputs.join(", ")} FROM ${name(table)}`,
      this.newFolder(),
    );
    await discard(data);
    return { data: { ...data, files }, warnings };
  }

  async writeMalformed(records: StagedRows, engine: Engine): Promise<TableData> {
    if (records.rows === 0) return { columns: MALFORMED_COLUMNS, files: [] };
    return this.select(engine, records.finish([0, 1]), [
      ...this.lineage("line"),
      `${fieldName(0)} AS rule`,
      `${fieldName(1)} AS record`,
    ]);
  }

  private lineage(line: string): string[] {
    const { label, linesBefore } = this.placement;
    return [
      `${text(label)} AS source_file`,
      `CAST(${line} AS BIGINT)${linesBefore ? ` + ${linesBefore}` : ""} AS source_row`,
    ];
  }

  private async select(engine: Engine, { scan, where }: Part, outputs: string[]): Promise<TableData> {
    const view = freshName();
    await engine.bindScan(view, scan);
    const sql = `SELECT ${outputs.join(", ")} FROM ${name(view)}${where ? ` WHERE ${where}` : ""}`;
    return engine.write(sql, this.newFolder());
  }

  private newFolder(): string {
    return join(this.folder, `write-${++this.writes}`);
  }
}

export async function discard({ files }: TableData): Promise<void> {
  await Promise.all(files.map(({ path }) => rm(path, { force: true })));
}
