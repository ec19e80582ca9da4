import type { Contract } from "../contract";
import { FileFault } from "../fault";
import { headerKey, isRecognised, listed, quoted } from "../headers";
import { MAX_HEADER_SEARCH } from "../limits";
import { guessHeader, isBlank, type HeaderGuess, type TableRow } from "../table/header";
import type { Sheet } from "./book";
import { tableRow } from "./cell-text";
import { SheetRows } from "./rows";

/** A sheet that has been read, and searched for the contract's header. */
export interface Candidate {
  name: string;
  /** Of its tab, from 1. */
  position: number;
  rows: SheetRows;
  head: TableRow[];
  guess: HeaderGuess;
}

export interface Choice {
  chosen: Candidate[];
  warnings: string[];
}

export function isPattern(sheet?: string): sheet is string {
  return /[*?]/.test(sheet ?? "");
}

const names = (some: { name: string }[]): string => listed(some.map(({ name }) => quoted(name)));

/** The sheets that the contract asks for, or else the one visible sheet whose header has the contract's columns. */
export async function chooseSheets(sheets: Sheet[], contract: Contract): Promise<Choice> {
  const examine = async (some: Sheet[]): Promise<Candidate[]> => {
    const candidates: Candidate[] = [];
    for (const sheet of some) {
      const rows = new SheetRows(await sheet.read());
      const head = [...rows.rows(MAX_HEADER_SEARCH)].map(tableRow);
      const position = sheets.indexOf(sheet) + 1;
      candidates.push({ name: sheet.name, position, rows, head, guess: guessHeader(head, contract) });
    }
    return candidates;
  };
  const wanted = contract.sheet;
  if (wanted && !isPattern(wanted))
    return { chosen: await examine([named(sheets, wanted, contract)]), warnings: [] };

  const pattern = toRegex(wanted ?? "*");
  const matches = sheets.filter(({ name }) => pattern.test(name.normalize().trim()));
  const hidden = matches.filter(({ kind }) => kind === "hidden");
  const candidates = await examine(matches.filter(({ kind }) => kind === "visible"));
  const filled = candidates.filter(({ rows }) => rows.lines.length > 0);
  const recognised = filled.filter(({ guess }) => isRecognised(guess.found, contract));
  if (recognised.length === 0 && hidden.length > 0) {
    throw new FileFault(
      `has this source's columns in no visible sheet${wanted ? ` that matches ${quoted(wanted)}` : ""}. Hidden: ${names(hidden)}.`,
      `Mend the header, or name a hidden sheet with sheet: in ${contract.file}.`,
    );
  }
  if (candidates.length === 0) throw noSuchSheet(sheets, wanted ?? "*", contract);

  const chosen = wanted && recognised.length > 0 ? recognised : [likeliest(candidates, contract)];
  const ignored = [
    ...filled.filter((each) => !chosen.includes(each)).map(({ name }) => quoted(name)),
    ...hidden.map(({ name }) => `${quoted(name)} (hidden)`),
  ];
  const warning = `was read from its sheet${chosen.length > 1 ? "s" : ""} ${names(chosen)}. Ignored: ${listed(ignored)}.`;
  return { chosen, warnings: ignored.length > 0 ? [warning] : [] };
}

function toRegex(pattern: string): RegExp {
  const escaped = pattern.normalize().replace(/[.+^${}()|[\]\\]/g, "\\$&");
  return new RegExp(`^${escaped.replace(/\*+/g, ".*").replaceAll("?", ".")}$`, "isu");
}

function named(sheets: Sheet[], wanted: string, contract: Contract): Sheet {
  const key = headerKey(wanted);
  const alike = sheets.filter(({ name, kind }) => kind !== "chart" && key && headerKey(name) === key);
  const sheet =
    sheets.find(({ name }) => name === wanted) ?? alike.find(({ kind }) => kind === "visible") ?? alike[0];
  if (!sheet || sheet.kind === "chart") throw noSuchSheet(sheets, wanted, contract);
  return sheet;
}

function noSuchSheet(sheets: Sheet[], wanted: string, contract: Contract): FileFault {
  const tables = sheets.filter(({ kind }) => kind !== "chart");
  if (tables.length === 0) return new FileFault("has no sheet of cells.", "Export the data again.");
  return new FileFault(
    `has no sheet ${quoted(wanted)}. Its sheets are ${names(tables)}.`,
    `Rename the sheet, or mend sheet: in ${contract.file}.`,
  );
}

function likeliest(candidates: Candidate[], contract: Contract): Candidate {
  const hasRows = ({ head, guess }: Candidate): boolean =>
    guess.index + 1 === MAX_HEADER_SEARCH ||
    head.slice(guess.index + 1).some(({ cells }) => !cells.every(isBlank));
  const ranked = candidates.toSorted(
    (a, b) => b.guess.found - a.guess.found || Number(hasRows(b)) - Number(hasRows(a)),
  );
  const best = ranked[0]!;
  const enough = Math.min(best.guess.found, contract.columns.filter((column) => !column.optional).length);
  const rivals = ranked.filter(
    (each) => hasRows(each) && each.guess.found >= enough && isRecognised(each.guess.found, contract),
  );
  if (rivals.length > 1) {
    throw new FileFault(
      `has this source's columns in several sheets: ${names(rivals)}.`,
      `Choose one with sheet: in ${contract.file}, or read them all with sheet: "*".`,
    );
  }
  return rivals[0] ?? best;
}
