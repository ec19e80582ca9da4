// Finds the contract that a source's files keep to.
import type { DuckDb } from "../../engines/duckdb/duckdb";
import { name, text } from "../../sql/quote";
import { bronzeColumns, type Contract } from "../contract";
import { quoted } from "../headers";
import { defaultNotation } from "../notation";
import { callOf, type Doubt, type InferredColumn } from "./column";
import { inferColumns } from "./columns";
import { draftContract } from "./draft";
import { sqlOf } from "./includes";
import {
  filesOf,
  freshName,
  isPlain,
  read,
  tally,
  withProseJoined,
  type Tally,
  type Workplace,
} from "./reading";
import { sumRows } from "./sums";
import type { Table } from "./tables";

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
  /** The bound name of a view of the rows as silver has them, with their file and line. */
  view: string;
}

/** Types can change which rows intake skips, and so the types again. That ends soon. */
const MOST_READINGS = 3;

export async function inferSource(
  source: string,
  tables: Table[],
  place: Workplace,
): Promise<InferredSource> {
  const draft = draftContract(source, tables);
  const { raw, ...whole } = await inferFrom(draft, tables, place);
  const columns = [...whole.unnamed, ...whole.contract.columns];
  const sums = await sumRows(place.local, { typed: whole.view, raw, rows: whole.rows }, columns);
  if (sums.length === 0) return whole;

  const totals = [...new Set(sums.map(({ label }) => label))];
  const without = await inferFrom({ ...whole.contract, totals }, tables, place);
  const { file, line, header } = sums[0]!;
  const finding = `Line ${line} of ${file} has the sum of ${quoted(header)} in all the other rows.`;
  // More rows than add up would be records that only share the label.
  if (whole.rows - without.rows === sums.length) {
    without.doubts.push({ setting: "totals", text: `${finding} Rows like it are skipped as totals.` });
    return without;
  }
  whole.doubts.push({ setting: "columns", text: `${finding} It is kept, so sums may count twice.` });
  return whole;
}

/** `raw` is the bound name of the rows as bronze has them. */
async function inferFrom(
  draft: Contract,
  tables: Table[],
  place: Workplace,
): Promise<InferredSource & { raw: string }> {
  let reading = await withProseJoined(await read(draft, tables, place), place);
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
  const names = unnamed.flatMap((column) => (column.name === "source_sheet" ? [] : column.name)).join(", ");
  if (names) {
    doubts.push({
      setting: "columns",
      text: `Some headers are blank or repeated. Silver has those columns as text: ${names}.`,
    });
  }

  const view = freshName();
  const notation = dependsOnTypes ? "source_notation" : text(defaultNotation(contract));
  await place.local.bindView(view, typedSql(reading.all, [...columns, ...unnamed], notation));
  if (columns.some(({ missing }) => missing?.length))
    doubts.push(...(await emptyRows(place.local, view, [...columns, ...unnamed])));
  return {
    ...{ contract, unnamed, rows, view, raw: reading.all },
    doubts: doubts.filter((doubt, index) => doubts.findIndex((other) => other.text === doubt.text) === index),
    warnings: deliveries.flatMap(({ warnings }) => warnings),
    deliveries: await Promise.all(
      filesOf(tables).map((file, index) => tally(file, deliveries[index]!, place.local)),
    ),
  };
}

/** A row of nothing but dashes or NULLs is hardly data, and yet it is counted. */
async function emptyRows(local: DuckDb, view: string, columns: InferredColumn[]): Promise<Doubt[]> {
  const isEmpty = columns.map((column) => `${name(column.name)} IS NULL`).join(" AND ");
  const [row] = await local.query(
    `SELECT source_file, source_row FROM ${name(view)} WHERE ${isEmpty} ORDER BY ALL LIMIT 1`,
  );
  const words = `Line ${row?.source_row} of ${row?.source_file} has no value in any column. Silver keeps such rows, as NULLs.`;
  return row ? [{ setting: "columns", text: words }] : [];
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
  return `SELECT ${typed.join(", ")}, source_file, source_row
    FROM (SELECT ${blanked.join(", ")}, source_file, source_row, ${notation} AS source_notation FROM ${name(table)})`;
}
