// Reads a source's files as a run does, and finds the contract that they keep to.
import { randomUUID } from "node:crypto";
import { join } from "node:path";
import type { DuckDb } from "../../engines/duckdb/duckdb";
import { rowCount, type TableData } from "../../engines/engine";
import { DecantError } from "../../errors";
import { name, text } from "../../sql/quote";
import { bronzeColumns, type Contract } from "../contract";
import type { LandingFile } from "../landing/files";
import { defaultNotation } from "../notation";
import { takeIn, type Delivery } from "../take-in";
import { takeInParts } from "../take-in-parts";
import { callOf, type Doubt, type InferredColumn } from "./column";
import { inferColumns, type BoundRows } from "./columns";
import { draftContract } from "./draft";
import { sqlOf } from "./includes";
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

export interface InferredSource {
  /** It has no patterns yet. */
  contract: Omit<Contract, "columns"> & { columns: InferredColumn[] };
  /** Bronze columns that no contract can name, as their header is blank or repeated. They stay text. */
  unnamed: InferredColumn[];
  doubts: Doubt[];
  /** Intake's, each naming its file. */
  warnings: string[];
  rows: number;
  deliveries: Tally[];
  /** The bound name of a view of the rows as silver has them, with `source_file`. */
  view: string;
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

interface Reading extends BoundRows {
  deliveries: Delivery[];
  data: TableData;
}

/** Types can change which rows intake skips, and so the types again. That ends soon. */
const MOST_READINGS = 3;
const STAMPS = {
  dtload: "1970-01-01",
  ingestionDate: "1970-01-01",
  processingTimestamp: "1970-01-01T00:00:00Z",
};
const freshName = (): string => `inferred.rows_${randomUUID().replaceAll("-", "")}`;

export async function inferSource(
  source: string,
  tables: Table[],
  place: Workplace,
): Promise<InferredSource> {
  let reading = await withProseJoined(await read(draftContract(source, tables), tables, place), place);
  let columns = await inferColumns(reading, !isPlain(reading));
  const settings = ({ columns }: Pick<Contract, "columns">): string =>
    String(columns.map(({ type, dateOrder, decimal }) => [type, dateOrder, decimal]));
  const dependsOnTypes =
    !isPlain(reading) || columns.some(({ isPerFile, needsMark = true }) => isPerFile && needsMark);
  for (let count = 1; dependsOnTypes && count < MOST_READINGS; count++) {
    if (count > 1 && settings({ columns }) === settings(reading.contract)) break;
    reading = await read({ ...reading.contract, columns }, tables, place);
    columns = await inferColumns(reading, false);
  }

  const { deliveries, data, rows } = reading;
  const contract = { ...reading.contract, columns };
  const known = bronzeColumns(contract).map((column) => column.name);
  const unnamed = data.columns.flatMap(({ name: own }): InferredColumn[] =>
    known.includes(own)
      ? []
      : [{ header: own, name: own, type: "text", optional: true, aliases: [], doubts: [] }],
  );
  const doubts = tables.flatMap((table) => table.doubts ?? []);
  if (rows === 0) {
    for (const column of columns) column.doubts = [];
    doubts.push({ setting: "columns", text: "There are no rows to tell the types by." });
  }
  if (contract.extraFields) {
    const text =
      "Some rows have too many fields. In those, a delimiter with a space after it is read as part of the text.";
    doubts.push({ setting: "extraFields", text });
  }
  if (unnamed.length > 0) {
    const names = unnamed.map((column) => column.name).join(", ");
    doubts.push({
      setting: "columns",
      text: `Some headers are blank or repeated. Silver has those columns as text: ${names}.`,
    });
  }

  const view = freshName();
  const notation = dependsOnTypes ? "source_notation" : text(defaultNotation(contract));
  await place.local.bindView(view, typedSql(reading.all, [...columns, ...unnamed], notation));
  return {
    ...{ contract, unnamed, rows, view },
    doubts: doubts.filter((doubt, index) => doubts.findIndex((other) => other.text === doubt.text) === index),
    warnings: deliveries.flatMap(({ warnings }) => warnings),
    deliveries: await Promise.all(
      filesOf(tables).map((file, index) => tally(file, deliveries[index]!, place.local)),
    ),
  };
}

const filesOf = (tables: Table[]): LandingFile[] => [...new Set(tables.map(({ file }) => file))];

async function tally(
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
async function withProseJoined(first: Reading, place: Workplace): Promise<Reading> {
  const { contract, tables, deliveries } = first;
  const isRagged = deliveries.some(({ malformed }) => rowCount(malformed) > 0);
  if (!isRagged || !tables.some(({ format }) => format === "delimited")) return first;
  const second = await read({ ...contract, extraFields: "*" }, tables, place);
  return second.rows > first.rows ? second : first;
}

/** Whether the files hold only a header and rows of text, which intake reads alike whatever the types. */
function isPlain({ contract, tables, deliveries }: Reading): boolean {
  return (
    !contract.extraFields &&
    tables.every(({ format }) => format === "delimited") &&
    deliveries.every(
      ({ warnings, malformed, rowsSkipped }) => warnings.length + rowCount(malformed) + rowsSkipped === 0,
    )
  );
}

async function read(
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

/** Rows that were read only as text still have their markers, and no notation. */
function typedSql(table: string, columns: InferredColumn[], notation: string): string {
  const blanked = columns.map(({ name: own, missing = [] }) => {
    const markers = missing.map((marker) => text(marker.toLowerCase())).join(", ");
    return markers
      ? `CASE WHEN lower(trim(${name(own)})) NOT IN (${markers}) THEN ${name(own)} END AS ${name(own)}`
      : name(own);
  });
  const typed = columns.map(
    (column) => `${sqlOf(callOf(column), name(column.name))} AS ${name(column.name)}`,
  );
  return `SELECT ${typed.join(", ")}, source_file
    FROM (SELECT ${blanked.join(", ")}, source_file, ${notation} AS source_notation FROM ${name(table)})`;
}
