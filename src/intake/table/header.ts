import type { Contract } from "../contract";
import { FileFault } from "../fault";
import { headerKey, matchHeaders, missingColumns, quoted } from "../headers";
import { MAX_COLUMNS, MAX_TITLE_ROWS } from "../limits";

/** One record of a delimited file, or one row of a sheet. */
export interface TableRow {
  /** Where it starts, from 1. */
  line: number;
  cells: string[];
  /** As the file has it. */
  text: string;
}

export interface HeaderGuess {
  /** Its position among the rows. */
  index: number;
  /** How many of the contract's columns it has. */
  found: number;
  /** Whether it has all that are required. */
  isComplete: boolean;
}

export function isBlank(cell: string): boolean {
  return /^[\s\0\x1a]*$/.test(cell); // eslint-disable-line no-control-regex
}

/** The row, among the first, that has most of the contract's columns. Failing any, the widest. */
export function guessHeader(rows: TableRow[], contract: Contract): HeaderGuess {
  let best = { index: 0, found: 0, width: 0, isComplete: false };
  const required = contract.columns.filter((column) => !column.optional);
  for (const [index, { cells }] of rows.slice(0, MAX_TITLE_ROWS + 1).entries()) {
    const headers = cells.slice(0, MAX_COLUMNS).map((cell) => cell.slice(0, 500));
    const matches = matchHeaders(
      [...headers, ...nestedHeaders(headers, contract).map(({ header }) => header)],
      contract,
    );
    const [found, width] = [matches.size, cells.filter((cell) => !isBlank(cell)).length];
    const isComplete = required.length > 0 && required.every((column) => matches.has(column));
    if (isComplete) return { index, found, isComplete };
    if (found > best.found || (best.found === 0 && width > best.width))
      best = { index, found, width, isComplete };
  }
  return best;
}

/** A column of the contract, such as `carrier.name`, that lies in the JSON text of a file's column `carrier`. */
export interface NestedHeader {
  header: string;
  field: number;
  keys: string[];
}

export function nestedHeaders(headers: string[], contract: Contract): NestedHeader[] {
  const dotted = contract.columns.filter(({ header }) => header.includes("."));
  if (dotted.length === 0) return [];
  const matches = matchHeaders(headers, contract);
  const claimed = new Set([...matches.values()].flat());
  const parents = headers.map((header, field) => (claimed.has(field) ? undefined : headerKey(header)));
  return dotted.flatMap((column) => {
    const [parent = "", ...keys] = column.header.split(".");
    const field = matches.has(column) ? -1 : parents.indexOf(headerKey(parent));
    return field < 0 ? [] : { header: column.header, field, keys };
  });
}

/** Throws if the best guess is so poor that the file has no header, or is not this source at all. */
export function requireHeader(rows: TableRow[], guess: HeaderGuess, contract: Contract): TableRow {
  const row = rows[guess.index];
  if (!row || rows.every(({ cells }) => cells.every(isBlank))) {
    throw new FileFault("is empty.", "Export it again, or move it out of the landing folder.");
  }
  if (guess.found > 0) return row;
  const lack = missingColumns(contract.columns, row.cells.slice(0, MAX_COLUMNS), contract);
  throw new FileFault(
    `has no header in its first ${MAX_TITLE_ROWS} rows: line ${row.line} reads ${quoted(row.text)}, and ${lack.message}`,
    `Add the header. If it is there, set delimiter, encoding or aliases in ${contract.file}.`,
  );
}
