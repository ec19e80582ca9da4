import { looksLikeDate, looksLikeNumber } from "../cells";
import type { Contract, ContractColumn } from "../contract";
import { FileFault } from "../fault";
import { headerKey, matchHeaders, missingColumns, quoted, type Matches } from "../headers";
import { MAX_COLUMNS, MAX_HEADER_ROWS, MAX_HEADER_SEARCH, MAX_TITLE_ROWS } from "../limits";
import { stackedHeaders } from "./stacked-header";

/** One record of a delimited file, or one row of a sheet. */
export interface TableRow {
  /** Where it starts, from 1. */
  line: number;
  cells: string[];
  /** As the file has it. */
  text: string;
  /** In a sheet: the last field of each merged range, by its first. */
  spans?: Map<number, number>;
  /** In a sheet: whether a merged range joins it to the row above. */
  continuesAbove?: boolean;
}

/** A header's last row, with the header of each field as its cells. */
export interface Header extends TableRow {
  /** If it has several rows, the cells of each. */
  stack?: string[][];
}

export interface HeaderGuess {
  /** The position of its last row among the rows. */
  index: number;
  height: number;
  /** How many of the contract's columns it has. */
  found: number;
  /** Whether it has all that are required. */
  isComplete: boolean;
}

export function isBlank(cell: string): boolean {
  return /^[\s\0\x1a]*$/.test(cell); // eslint-disable-line no-control-regex
}

/**
 * The row, among the first, that has most of the contract's columns. Failing any, the widest. A header takes in a
 * neighbouring row if that names more columns, or if merged cells or the contract say so.
 */
export function guessHeader(rows: TableRow[], contract: Contract): HeaderGuess {
  const required = contract.columns.filter((column) => !column.optional);
  const stated = contract.headerRows;
  const tallest = stated ?? 2;
  const judge = (index: number, height: number): Judged => {
    const cells = headersAt(rows, { index, height }, contract);
    const headers = cells.slice(0, MAX_COLUMNS).map((cell) => cell.slice(0, 500));
    const matches = matchHeaders(
      [...headers, ...nestedHeaders(headers, contract).map(({ header }) => header)],
      contract,
    );
    const isComplete = required.length > 0 && required.every((column) => matches.has(column));
    const score = matches.size - ([...matches.values()].some((fields) => fields.length > 1) ? 0.5 : 0);
    return { index, height, found: matches.size, isComplete, matches, score, width: filledCount(cells) };
  };
  /** Whether a row could be the lower part of a header. */
  const joins = (index: number): boolean =>
    index > 0 &&
    index < rows.length &&
    Math.max(rows[index]!.cells.length, rows[index - 1]!.cells.length) >= required.length &&
    filledCount(rows[index]!.cells) > 0 &&
    filledCount(rows[index - 1]!.cells) > 0;

  let best: Judged | undefined;
  for (let index = 0; index < Math.min(rows.length, MAX_HEADER_SEARCH) && !best?.isComplete; index++) {
    let here = judge(index, 1);
    for (let height = 2; height <= tallest && joins(index - height + 2); height++) {
      if (here.score === contract.columns.length) break;
      const taller = judge(index, height);
      if (taller.score > here.score) here = taller;
    }
    if (!best || here.isComplete || here.score > best.score || (best.found === 0 && here.width > best.width))
      best = here;
  }
  if (!best) return { index: 0, height: 1, found: 0, isComplete: false };

  while (best.isComplete && best.height < (stated ?? MAX_HEADER_ROWS) && joins(best.index + 1)) {
    const next = rows[best.index + 1]!;
    if (isData(next, best.matches)) break;
    const isDue = stated !== undefined && !hasGroupsAbove(rows, best, stated);
    const isMerged = next.continuesAbove === true;
    if (!isDue && !isMerged && (best.score === contract.columns.length || best.height >= tallest)) break;
    const taller = judge(best.index + 1, best.height + 1);
    if (!isDue && !isMerged && taller.score <= best.score) break;
    best = taller;
  }
  const { index, height, found, isComplete } = best;
  return { index, height, found, isComplete };
}

interface Judged extends HeaderGuess {
  matches: Matches;
  /** The columns found, less a half if any is there twice. */
  score: number;
  width: number;
}

function filledCount(cells: string[]): number {
  return cells.filter((cell) => !isBlank(cell)).length;
}

function headersAt(
  rows: TableRow[],
  { index, height }: Pick<HeaderGuess, "index" | "height">,
  contract: Contract,
): string[] {
  if (height === 1) return rows[index]!.cells;
  const stack = rows.slice(index + 1 - height, index + 1);
  return stackedHeaders(
    stack.map((row) => ({
      ...row,
      cells: row.cells.slice(0, MAX_COLUMNS + 1).map((cell) => cell.slice(0, 500)),
    })),
    contract,
  );
}

/** A number or a date where the contract expects one makes a row data, whatever else suggests a header. */
function isData({ cells }: TableRow, matches: Matches): boolean {
  const isValue = ([column, [field]]: [ContractColumn, number[]]): boolean => {
    const cell = cells[field!] ?? "";
    return column.type !== "text" && (looksLikeNumber(cell) || looksLikeDate(cell));
  };
  return [...matches].some(isValue);
}

/** Whether the rows above a header make up its stated height. A title has one cell, and a row of groups has more. */
function hasGroupsAbove(rows: TableRow[], { index }: HeaderGuess, height: number): boolean {
  const top = rows[index + 1 - height];
  if (!top || top.line !== rows[index]!.line + 1 - height) return false;
  return (
    filledCount(top.cells) > 1 ||
    isBlank(top.cells[rows[index]!.cells.findIndex((cell) => !isBlank(cell))] ?? "")
  );
}

/** With no contract: the first row that is nearly as full as any, and is mostly words. -1 if there is none. */
export function headerWithoutContract(rows: TableRow[]): number {
  const head = rows.slice(0, MAX_HEADER_SEARCH);
  const fullest = Math.max(0, ...head.map(({ cells }) => filledCount(cells)));
  return head.findIndex(({ cells }) => {
    const filled = cells.filter((cell) => !isBlank(cell));
    const words = filled.filter((cell) => /\p{L}/u.test(cell) && !looksLikeNumber(cell));
    return filled.length > fullest * 0.6 && (words.length * 2 >= filled.length || filled.every(isLabel));
  });
}

/** Words, or the years and months that head the columns of a cross table. */
function isLabel(cell: string): boolean {
  return /\p{L}|^(19|20)\d\d(-\d\d(-01)?)?$/u.test(cell);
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
export function requireHeader(rows: TableRow[], guess: HeaderGuess, contract: Contract): Header {
  const row = rows[guess.index];
  if (!row || rows.every(({ cells }) => cells.every(isBlank))) {
    throw new FileFault("is empty.", "Export it again, or move it out of the landing folder.");
  }
  if (guess.found > 0) {
    const above = rows[guess.index - 1];
    // A row of groups that the contract has no use for is still repeated with the header.
    const hasGroups =
      above && (row.continuesAbove || (contract.headerRows ?? 1) > 1 || (above.spans?.size ?? 0) > 1);
    const height = Math.max(guess.height, hasGroups ? 2 : 1);
    if (height === 1) return row;
    const stack = rows.slice(guess.index + 1 - height, guess.index + 1).map(({ cells }) => cells);
    return { ...row, cells: headersAt(rows, guess, contract), stack };
  }
  const lack = missingColumns(contract.columns, row.cells.slice(0, MAX_COLUMNS), contract);
  throw new FileFault(
    `has no header in its first ${MAX_TITLE_ROWS} rows: line ${row.line} reads ${quoted(row.text)}, and ${lack.message}`,
    `Add the header. If it is there, set delimiter, encoding or aliases in ${contract.file}.`,
  );
}
