import { join } from "node:path";
import type { DuckDb } from "../engines/duckdb/duckdb";
import { DecantError } from "../errors";
import { columnLetters, MOST_CHARACTERS, textCell, typedCell } from "./cells";
import { writePackage, type Sheet } from "./package";
import { asText, type Exported, type Source, type Writer } from "./source";

/** Excel's limits. The header takes one more row. */
const ROWS_PER_SHEET = 1_048_575;
const MOST_COLUMNS = 16_384;
const LONGEST_NAME = 31;

const WIDEST_COLUMN = 50;
const CONTENTS = "contents";
const FILE = "export.xlsx";

type Warn = Parameters<Writer>[3];

/** One sheet for each table, and more for one that is too long. A last sheet explains any name that is not its table's. */
export function workbookWriter(rowsPerSheet = ROWS_PER_SHEET): Writer {
  return async ({ duckDb }, sources, folder, warn) => {
    const taken = new Set([CONTENTS]);
    const [sheets, exported]: [Sheet[], Exported[]] = [[], []];
    for (const source of sources) {
      const { rows, widths } = await measure(duckDb, source);
      const count = Math.max(1, Math.ceil(rows / rowsPerSheet));
      if (count > 1) warn(`${source.name} has more rows than a sheet holds, so it takes ${count} sheets.`);
      const names = Array.from({ length: count }, () => sheetName(source.name, taken));
      for (const [index, name] of names.entries()) {
        const slice = `${source.ordered} LIMIT ${rowsPerSheet} OFFSET ${index * rowsPerSheet}`;
        sheets.push({
          name,
          widths,
          rows: rowsOf(duckDb, count > 1 ? { ...source, ordered: slice } : source, warn),
        });
      }
      exported.push({ name: source.name, file: FILE, rows, sheets: names });
    }

    const contents = exported.flatMap(({ name, sheets = [] }) => sheets.map((sheet) => [sheet, name]));
    if (contents.some(([sheet, name]) => sheet !== name)) {
      const rows = [["sheet", "table"], ...contents].map((row, index) =>
        rowXml(
          index + 1,
          row.map((text) => textCell(text, index === 0)),
        ),
      );
      sheets.push({ name: CONTENTS, widths: [LONGEST_NAME + 2, WIDEST_COLUMN], rows });
    }
    await writePackage(join(folder, FILE), sheets);
    return exported;
  };
}

function sheetName(table: string, taken: Set<string>): string {
  const short = table.length > LONGEST_NAME ? table.replace("_gold.", ".") : table;
  for (let number = 1; ; number++) {
    const suffix = number > 1 ? ` (${number})` : "";
    const name = short.slice(0, LONGEST_NAME - suffix.length).replace(/[\ud800-\udbff]$/, "") + suffix;
    if (taken.has(name.toLowerCase())) continue;
    taken.add(name.toLowerCase());
    return name;
  }
}

async function measure(
  duckDb: DuckDb,
  { name, columns, unordered }: Source,
): Promise<{ rows: number; widths: number[] }> {
  if (columns.length > MOST_COLUMNS)
    throw tooLarge(`${name} has ${columns.length} columns, and a sheet holds ${MOST_COLUMNS}.`);
  const lengths = columns.map((column, index) => `MAX(length(${asText(column)})) AS length_${index}`);
  const [found] = await duckDb.native(`SELECT COUNT(*) AS n, ${lengths.join(", ")} ${unordered}`);
  const widths = columns.map(
    (column, index) => Math.max(column.name.length, Number(found?.[`length_${index}`])) + 2,
  );
  return { rows: Number(found?.n), widths: widths.map((width) => Math.min(width, WIDEST_COLUMN)) };
}

async function* rowsOf(
  duckDb: DuckDb,
  { name, columns, ordered }: Source,
  warn: Warn,
): AsyncGenerator<string> {
  const writers = columns.map((column) => ({
    column: column.name,
    typed: typedCell(column.type),
    asText: 0,
  }));
  let number = 1;
  yield rowXml(
    number,
    columns.map((column) => textCell(column.name, true)),
  );

  for await (const chunk of duckDb.stream(`SELECT ${columns.map(asText).join(", ")} ${ordered}`)) {
    const rows = chunk.map((values) => {
      const cells = writers.map((writer, index) => {
        const text = values[index];
        if (typeof text !== "string") return undefined;
        if (text.length > MOST_CHARACTERS)
          throw tooLarge(
            `${name}, ${writer.column}: row ${number} has ${text.length} characters, and a cell holds ${MOST_CHARACTERS}.`,
          );
        const cell = writer.typed?.(text);
        if (writer.typed && !cell) writer.asText++;
        return cell ?? textCell(text);
      });
      return rowXml(++number, cells);
    });
    yield rows.join("");
  }
  for (const { column, asText: count } of writers) {
    if (count > 0)
      warn(
        `${name}, ${column}: a spreadsheet would round or misread ${count} of its values, so those are text.`,
      );
  }
}

function rowXml(number: number, cells: (string | undefined)[]): string {
  const xml = cells.map((cell, index) => (cell ? `<c r="${columnLetters(index)}${number}"${cell}` : ""));
  return `<row r="${number}">${xml.join("")}</row>`;
}

function tooLarge(fault: string): DecantError {
  return new DecantError(
    fault,
    "Export it with --format csv or parquet, or choose other tables with --actions.",
  );
}
