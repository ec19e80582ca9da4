// The rows of archived files cannot be read again under a changed contract, so their values follow it in place.
import { LINEAGE_COLUMNS, type Contract } from "../../intake/contract";
import { headerKey, listed, matchHeaders } from "../../intake/headers";

export interface Carrying {
  /** For each column of the contract that is not simply as it was: the stored columns that fill it, first choice first. */
  from: Map<string, string[]>;
  /** Set if a column may have been renamed in a way that cannot be followed. */
  warning?: string;
}

/**
 * Matches the stored columns to the contract as a file's headers would be.
 * @param headers What the stored columns were read from, where the lake knows it.
 */
export function carrying(
  columns: string[],
  headers: Record<string, string> | undefined,
  contract: Contract,
): Carrying {
  const stored = columns.filter((name) => !LINEAGE_COLUMNS.some((column) => column.name === name));
  const known = new Map(Object.entries(headers ?? {}));
  const headerOf = (name: string): string => known.get(name) ?? name;
  const matches = matchHeaders(stored.map(headerOf), contract);
  const matched = new Set([...matches.values()].flat().map((index) => stored[index]));
  const spare = stored.filter(
    (name) => !matched.has(name) && !contract.columns.some((column) => column.name === name),
  );

  const sources = contract.columns.map((column): [string, string[]] => {
    const found = matches.get(column)?.map((index) => stored[index]!) ?? [];
    const own = stored.filter((name) => name === column.name && !matched.has(name));
    // An alias may have been added a run after the column was.
    const aliased = spare.filter((name) => column.aliases.map(headerKey).includes(headerKey(headerOf(name))));
    return [column.name, [...found, ...own, ...aliased]];
  });
  const from = new Map(
    sources.filter(([name, old]) => old.join() !== name && (old.length > 0 || stored.includes(name))),
  );

  const used = new Set(sources.flatMap(([, old]) => old));
  const left = spare.filter((name) => !used.has(name) && (!headers || known.has(name)));
  const empty = sources.flatMap(([name, old]) => (old.length === 0 ? name : []));
  if (left.length === 0 || empty.length === 0) return { from };
  return {
    from,
    warning:
      `${contract.file} has gained ${listed(empty)} and lost ${listed(left)}. The rows of files that have left the landing folder have no value for what it gained. ` +
      `If a column was renamed, give it its old header as an alias: aliases: [${JSON.stringify(headerOf(left[0]!))}]`,
  };
}
