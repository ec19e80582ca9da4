// A source's files, taken in as a run takes them, and bound in the engine.
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import type { DuckDb } from "../../engines/duckdb/duckdb";
import { rowCount, type Engine, type TableData } from "../../engines/engine";
import { DecantError } from "../../errors";
import { name } from "../../sql/quote";
import { bronzeColumns, type Contract } from "../contract";
import type { LandingFile } from "../landing/files";
import { takeIn, type Delivery } from "../take-in";
import { takeInParts } from "../take-in-parts";
import type { Table } from "./tables";

export interface Workplace {
  local: DuckDb;
  /** A folder that lasts for as long as the rows are wanted. */
  scratch: string;
  signal?: AbortSignal;
}

/** What became of one file's lines. */
export interface Tally {
  file: LandingFile;
  rows: number;
  /** Titles, blank rows, repeated headers and totals. */
  skipped: number;
  /** Records that could not become rows, and the line of the first. */
  malformed: number;
  firstMalformed?: number;
}

/** A file that a run would stop at. */
export class Unreadable extends DecantError {
  constructor(
    readonly file: LandingFile,
    cause: DecantError,
  ) {
    super(cause.message, cause.nextStep);
  }
}

export interface Reading {
  engine: Engine;
  contract: Contract;
  tables: Table[];
  /** The bound name of all the rows, and of each file's by its name. */
  all: string;
  files: Map<string, string>;
  rows: number;
  deliveries: Delivery[];
  data: TableData;
}

const STAMPS = {
  dtload: "1970-01-01",
  ingestionDate: "1970-01-01",
  processingTimestamp: "1970-01-01T00:00:00Z",
};
export const freshName = (): string => `inferred.rows_${randomUUID().replaceAll("-", "")}`;

export const filesOf = (tables: Table[]): LandingFile[] => [...new Set(tables.map(({ file }) => file))];

export async function tally(
  file: LandingFile,
  { data, malformed, rowsSkipped }: Delivery,
  local: DuckDb,
): Promise<Tally> {
  const counts = { file, rows: rowCount(data), skipped: rowsSkipped, malformed: rowCount(malformed) };
  if (counts.malformed === 0) return counts;
  const records = freshName();
  await local.bindTable(records, malformed);
  const [first] = await local.query(`SELECT MIN(source_row) AS line FROM ${name(records)}`);
  return { ...counts, firstMalformed: Number(first?.line) };
}

/** The reading that mends rows such as `7,Pavlova, Ltd.,Melbourne`, if the files have any. */
export async function withProseJoined(first: Reading, place: Workplace): Promise<Reading> {
  const { contract, tables, deliveries } = first;
  const isRagged = deliveries.some(({ malformed }) => rowCount(malformed) > 0);
  if (!isRagged || !tables.some(({ format }) => format === "delimited")) return first;
  const second = await read({ ...contract, extraFields: "*" }, tables, place);
  return second.rows > first.rows ? second : first;
}

/** Whether the files hold only a header and rows of text, which intake reads alike whatever the types. */
export function isPlain({ contract, tables, deliveries }: Reading): boolean {
  return (
    !contract.extraFields &&
    tables.every(({ format }) => format === "delimited") &&
    deliveries.every(
      ({ warnings, malformed, rowsSkipped }) => warnings.length + rowCount(malformed) + rowsSkipped === 0,
    )
  );
}

export async function read(
  contract: Contract,
  tables: Table[],
  { local, scratch, signal }: Workplace,
): Promise<Reading> {
  const [files, deliveries] = [new Map<string, string>(), [] as Delivery[]];
  for (const file of filesOf(tables)) {
    const context = { engine: local, local, folder: join(scratch, randomUUID()), stamps: STAMPS, signal };
    const taking = file.parts
      ? takeInParts(file, contract, context, { label: file.name })
      : takeIn(file, contract, context);
    const delivery = await taking.catch((error: unknown) => {
      throw error instanceof DecantError ? new Unreadable(file, error) : error;
    });
    deliveries.push(delivery);
    files.set(file.name, freshName());
    await local.bindTable(files.get(file.name)!, delivery.data);
  }
  const columns = [...bronzeColumns(contract), ...deliveries.flatMap(({ data }) => data.columns)];
  const data = {
    columns: [...new Map(columns.map((column) => [column.name, column])).values()],
    files: deliveries.flatMap((delivery) => delivery.data.files),
  };
  const all = freshName();
  await local.bindTable(all, data);
  return { engine: local, contract, tables, all, files, deliveries, data, rows: rowCount(data) };
}
