import readWorkbook from "read-excel-file/node";
import { messageOf } from "../errors";
import type { Contract } from "./contract";
import { FileFault } from "./fault";
import { headerKey, isRecognised, listed, quoted } from "./headers";
import { withZip, type ZipEntry } from "./landing/zip";
import { figure, MAX_SHEET_CELLS, MAX_TITLE_ROWS, MAX_WORKBOOK_BYTES } from "./limits";
import type { Findings } from "./reader";
import type { Staging } from "./staging";
import { guessHeader, requireHeader, type TableRow } from "./table/header";
import { Layout } from "./table/layout";
import { RowSorter } from "./table/sorter";
import { dateText, isNumeric, numberText, withoutNoise } from "./cells";

/** A number as the sheet stores it. A long whole number keeps digits that a double would lose. */
interface StoredNumber {
  digits: string;
}
type Cell = string | boolean | Date | StoredNumber | null;
interface Sheet {
  sheet: string;
  data: Cell[][];
}

const SAVE_AS_CSV = "Save the sheet as CSV.";

export async function convertWorkbook(path: string, contract: Contract, staging: Staging): Promise<Findings> {
  const warnings = await withZip(path, inspect);
  const sheets = (await readWorkbook(path, { trim: false, parseNumber: (digits) => ({ digits }) }).catch(
    (error: unknown) => {
      const cause = messageOf(error).split("\n")[0];
      throw new FileFault(
        `is not a readable workbook (${cause}).`,
        "Open it and save it again, as .xlsx or CSV.",
      );
    },
  )) as Sheet[];

  const chosen = chooseSheet(sheets, contract);
  const others = sheets
    .filter((sheet) => sheet !== chosen && sheet.data.length > 0)
    .map(({ sheet }) => quoted(sheet));
  if (others.length > 0 && !contract.sheet) {
    warnings.push(`was read from its sheet ${quoted(chosen.sheet)}. Ignored: ${listed(others)}.`);
  }

  const rows = chosen.data.map((cells, index) => toRow(cells, index));
  const header = requireHeader(rows, guessHeader(rows, contract), contract);
  const layout = new Layout(header, rows.slice(header.line), contract, true);
  const sorter = new RowSorter(layout, staging);
  for (const [index, cells] of chosen.data.entries()) {
    const row = toRow(cells, index, layout);
    if (!sorter.add(row)) staging.reject(row.line, "wrong_field_count", row.text);
  }
  const findings = sorter.findings();
  return { ...findings, warnings: [...warnings, ...findings.warnings] };
}

function toRow(typed: Cell[], index: number, layout?: Layout): TableRow {
  const cells = typed.map((cell, field) => {
    if (cell === null || typeof cell !== "object") return String(cell ?? "");
    if (cell instanceof Date) return dateText(cell);
    const isExact = /^-?\d+$/.test(cell.digits) || !Number.isFinite(Number(cell.digits));
    return isExact
      ? cell.digits
      : numberText(withoutNoise(Number(cell.digits)), isNumeric(layout?.columns[field]));
  });
  return { line: index + 1, cells, text: cells.join("\t") };
}

/** The contract's sheet, or else the one sheet whose header has the contract's columns. */
function chooseSheet(sheets: Sheet[], contract: Contract): Sheet {
  const names = (some: Sheet[]): string => listed(some.map(({ sheet }) => quoted(sheet)));
  const named = sheets.find(({ sheet }) => contract.sheet && headerKey(sheet) === headerKey(contract.sheet));
  if (named) return named;
  if (contract.sheet || sheets.length === 0) {
    throw new FileFault(
      `has no sheet ${quoted(contract.sheet ?? "")}. Its sheets are ${names(sheets)}.`,
      `Rename the sheet, or mend sheet: in ${contract.file}.`,
    );
  }
  const scored = sheets.map((sheet) => {
    const rows = sheet.data.slice(0, MAX_TITLE_ROWS + 1).map((cells, index) => toRow(cells, index));
    const { found, index } = guessHeader(rows, contract);
    return { sheet, found, hasRows: sheet.data.length > index + 1 };
  });
  const ranked = scored.sort((a, b) => b.found - a.found || Number(b.hasRows) - Number(a.hasRows));
  const best = ranked[0]!;
  const enough = Math.min(best.found, contract.columns.filter((column) => !column.optional).length);
  const rivals = ranked.filter(
    ({ found, hasRows }) => hasRows && found >= enough && isRecognised(found, contract),
  );
  if (rivals.length > 1) {
    throw new FileFault(
      `has this source's columns in several sheets: ${names(rivals.map(({ sheet }) => sheet))}.`,
      `Choose one with sheet: in ${contract.file}, or save each as a file of its own.`,
    );
  }
  return (rivals[0] ?? best).sheet;
}

const FILLED_CELL = /<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!\/)>/g;
const ERROR_CELL = /<(?:\w+:)?c (?=[^>]*\bt="e")[^>]*?\br="(\w+)"/g;
const UNCALCULATED_CELL =
  /<(?:\w+:)?c (?![^>]*\bt="str")[^>]*?\br="(\w+)"[^>]*><(?:\w+:)?f\b[^>]*(?:\/>|>[^<]*<\/(?:\w+:)?f>)(?:<v ?\/>|<v><\/v>)?<\/(?:\w+:)?c>/g;

/**
 * Streams through the archive before the library holds it in memory, to enforce the limits and verify the
 * checksums. It also finds the cells that the library reads as blank although they are not.
 */
async function inspect(entries: ZipEntry[]): Promise<string[]> {
  if (!entries.some(({ name }) => name === "xl/workbook.xml")) {
    throw new FileFault(
      "is a zip archive, but not an .xlsx workbook.",
      "Save a spreadsheet as .xlsx or CSV. Give an archive the extension .zip, and keep it out of other archives.",
    );
  }
  const parts = entries.filter(({ name }) => /\.(xml|rels)$/.test(name));
  if (parts.reduce((sum, { size }) => sum + size, 0) > MAX_WORKBOOK_BYTES) {
    throw new FileFault(
      `unpacks to over ${MAX_WORKBOOK_BYTES >> 20} MB, the limit for a workbook.`,
      SAVE_AS_CSV,
    );
  }
  const [errors, uncalculated]: [string[], string[]] = [[], []];
  for (const part of parts) {
    let [carried, height, width] = ["", 0, 0];
    for await (const chunk of part.read()) {
      if (!part.name.startsWith("xl/worksheets/")) continue;
      const text = carried + chunk.toString("latin1");
      const end = Math.max(text.lastIndexOf("row>"), text.length - 2 ** 20, 0);
      const xml = text.slice(0, end);
      carried = text.slice(end);
      for (const [, letters = "", row] of xml.matchAll(FILLED_CELL)) {
        height = Math.max(height, Number(row));
        width = Math.max(
          width,
          [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0),
        );
      }
      for (const [, address = ""] of xml.matchAll(ERROR_CELL)) errors.push(address);
      for (const [, address = ""] of xml.matchAll(UNCALCULATED_CELL)) uncalculated.push(address);
      if (height * width > MAX_SHEET_CELLS) {
        throw new FileFault(
          `has a sheet of over ${figure(MAX_SHEET_CELLS)} cells, which is the limit.`,
          SAVE_AS_CSV,
        );
      }
    }
  }
  return [
    errors.length > 0 && `has errors such as #N/A, read as empty, in ${listed(errors)}.`,
    uncalculated.length > 0 &&
      `has formulas with no saved result, read as empty, in ${listed(uncalculated)}. Open it in a spreadsheet and save it.`,
  ].filter((warning) => typeof warning === "string");
}
