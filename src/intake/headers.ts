import { slipsBetween } from "../slips";
import { LINEAGE_COLUMNS, sanitise, type Contract, type ContractColumn } from "./contract";
import { FileFault } from "./fault";
import { figure, MAX_COLUMNS } from "./limits";

/** What is left of a header once case, spacing, punctuation and accents are set aside. */
export function headerKey(header: string): string {
  return sanitise(header).replaceAll("_", "");
}

const exact = (header: string): string => header.normalize().trim().toLowerCase();
const leaf = (header: string): string => headerKey(header.slice(header.lastIndexOf(".") + 1));
const spellings = (column: ContractColumn): string[] => [column.header, ...column.aliases, column.name];

/** Ways in which a header can mean a column, surest first. */
const LIKENESSES: { ofColumn(column: ContractColumn): string[]; ofHeader(header: string): string }[] = [
  { ofColumn: (column) => [exact(column.header)], ofHeader: exact },
  { ofColumn: (column) => column.aliases.map(exact), ofHeader: exact },
  { ofColumn: (column) => spellings(column).map(headerKey), ofHeader: headerKey },
  // A flat file of a nested source, and then a nested file of a flat source.
  { ofColumn: (column) => [leaf(column.header)], ofHeader: headerKey },
  { ofColumn: (column) => spellings(column).map(headerKey), ofHeader: leaf },
];
const FIRST_LEAF_LIKENESS = 3;

/** The positions of the headers that mean each column. A column with none is left out. */
export type Matches = Map<ContractColumn, number[]>;

export function matchHeaders(headers: string[], contract: Contract): Matches {
  const matches: Matches = new Map();
  const claimed = new Set<number>();
  LIKENESSES.forEach((likeness, rank) => {
    const open = contract.columns.filter((column) => !matches.has(column));
    if (open.length === 0) return;
    const keys = headers.map((header, index) => (claimed.has(index) ? "" : likeness.ofHeader(header)));
    const suitors = open.map((column) => {
      const wanted = likeness.ofColumn(column);
      return { column, found: keys.flatMap((key, index) => (key && wanted.includes(key) ? index : [])) };
    });
    for (const { column, found } of suitors) {
      const contested = suitors.some(
        (other) => other.column !== column && other.found.includes(found[0] ?? -1),
      );
      if (found.length === 0 || contested || (rank >= FIRST_LEAF_LIKENESS && found.length > 1)) continue;
      matches.set(column, found);
      for (const index of found) claimed.add(index);
    }
  });
  return matches;
}

/** The columns that a header could mean, before the file's other headers are known. */
export function candidates(header: string, contract: Contract): ContractColumn[] {
  return contract.columns.filter((column) =>
    LIKENESSES.some((likeness) => likeness.ofColumn(column).includes(likeness.ofHeader(header))),
  );
}

/** Whether so many columns were found that this is the source's table, if perhaps a faulty one. */
export function isRecognised(found: number, contract: Contract): boolean {
  return found > 0 && found * 2 >= contract.columns.filter((column) => !column.optional).length;
}

/** A bronze column, and the positions of the file's fields that fill it. */
export interface Binding {
  name: string;
  fields: number[];
  /** Absent for a column that the file adds. */
  column?: ContractColumn;
}

/**
 * Binds a file's headers to bronze columns: the contract's, then new ones. A header of `undefined` is not
 * a column. Throws if a column is missing, or if one is new and the contract locks the schema.
 */
export function bindHeaders(
  headers: (string | undefined)[],
  contract: Contract,
): { bindings: Binding[]; warnings: string[] } {
  if (headers.length > MAX_COLUMNS) throw tooManyColumns();
  const matches = matchHeaders(
    headers.map((header) => header ?? ""),
    contract,
  );
  const claimed = new Set([...matches.values()].flat());
  const others = headers.flatMap((header, field) =>
    header === undefined || claimed.has(field) ? [] : { header: header.trim(), field },
  );
  const missing = contract.columns.filter((column) => !column.optional && !matches.has(column));
  if (missing.length > 0) {
    const spare = others.length > 0 ? others.map(({ header }) => header) : headers;
    throw missingColumns(missing, spare, contract);
  }

  const shown = others.map(({ header, field }) =>
    header ? quoted(header) : `number ${field + 1} (unnamed)`,
  );
  const news = `${shown.length === 1 ? "a new column" : "new columns"}, ${listed(shown)}`;
  if (others.length > 0 && contract.lockSchema) {
    throw new FileFault(
      `has ${news}, and ${contract.file} locks the schema.`,
      "Remove it from the file, or add it to the contract, or set lockSchema: false there.",
    );
  }

  const bindings: Binding[] = contract.columns.map((column) => ({
    name: column.name,
    fields: matches.get(column) ?? [],
    column,
  }));
  const used = new Set([...bindings, ...LINEAGE_COLUMNS].map(({ name }) => name));
  for (const { header, field } of others) {
    const base = sanitise(header).slice(0, 200) || `column_${field + 1}`;
    let name = base;
    for (let copy = 2; used.has(name); copy++) name = `${base}_${copy}`;
    used.add(name);
    bindings.push({ name, fields: [field] });
  }
  const warning = `has ${news}, kept in bronze only. To use it, add it to ${contract.file}.`;
  return { bindings, warnings: others.length > 0 ? [warning] : [] };
}

export function tooManyColumns(): FileFault {
  return new FileFault(
    `has over ${figure(MAX_COLUMNS)} columns, which is the limit.`,
    "Export fewer columns.",
  );
}

export function missingColumns(
  missing: ContractColumn[],
  headers: (string | undefined)[],
  contract: Contract,
): FileFault {
  const present = headers.flatMap((header) => header?.trim() || []);
  const causes = missing.map(({ header }) => {
    const near = nearest(header, present);
    return near ? `${quoted(header)} (the nearest header is ${quoted(near)})` : quoted(header);
  });
  return new FileFault(
    `lacks the column${missing.length > 1 ? "s" : ""} ${listed(causes)}.`,
    `Mend the file's header, or in ${contract.file} give the column aliases: [...] or optional: true.`,
  );
}

export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** The first few items, and a count of the rest. */
export function listed(items: (string | number)[], total = items.length): string {
  const shown = items.slice(0, 5);
  return shown.join(", ") + (total > shown.length ? ` and ${figure(total - shown.length)} more` : "");
}

/** The choice that takes the fewest edits, for its length, to become `word`. */
export function nearest(word: string, choices: string[]): string | undefined {
  const key = headerKey(word);
  const scored = choices.map((choice) => {
    const other = headerKey(choice.slice(0, 200));
    return { choice, distance: slipsBetween(key, other) / Math.max(key.length, other.length, 1) };
  });
  return scored.sort((a, b) => a.distance - b.distance)[0]?.choice;
}
