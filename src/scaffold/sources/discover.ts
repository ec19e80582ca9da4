// From landing files to sources: grouped, typed, keyed and linked.
import { DecantError } from "../../errors";
import type { Contract } from "../../intake/contract";
import { Unreadable, type Workplace } from "../../intake/infer/reading";
import { inferSource } from "../../intake/infer/source";
import { tablesIn, type Table } from "../../intake/infer/tables";
import type { LandingFile } from "../../intake/landing/files";
import { groupTables, type Group } from "./group";
import { findKey } from "./keys";
import type { Listing } from "./listing";
import { choosePatterns } from "./patterns";
import { asParent, findReferences, type Parent } from "./references";
import type { Source } from "./source";

/** What a project has before the new sources. */
export interface Existing {
  contracts: Contract[];
  /** The names that the domain's tables have taken. */
  names: string[];
  parents: Parent[];
  /** Whether one of its sources reads this table already, and which. */
  readerOf?: (table: Table) => string | undefined;
}

export interface Discovery {
  sources: Source[];
  /** A sentence for each file, with its name and the reason. */
  leftOut: string[];
}

export async function discover(listing: Listing, existing: Existing, place: Workplace): Promise<Discovery> {
  const { files, everyName } = listing;
  const leftOut = [...listing.leftOut];
  const tables: Table[] = [];
  for (const file of files) {
    try {
      const found = await tablesIn(file, place);
      const readers = found.map((table) => existing.readerOf?.(table));
      tables.push(...found.filter((_, index) => !readers[index]));
      if (readers.every(Boolean))
        leftOut.push(`${file.name} is already read by ${[...new Set(readers)].join(" and ")}.`);
    } catch (error) {
      if (!(error instanceof DecantError)) throw error;
      leftOut.push(error.message);
    }
  }

  const found = new Map<Group, Source>();
  for (const group of groupTables(tables, existing.names)) {
    const source = await inferGroup(group, place, leftOut);
    if (source) found.set(group, source);
  }
  const used = new Set([...found.values()].flatMap((source) => source.files));
  const others = everyName.filter((name) => !used.has(name));
  for (const [group, patterns] of choosePatterns([...found.keys()], others, existing.contracts))
    found.get(group)!.contract.patterns = patterns;

  const sources = [...found.values()];
  followTheOthers(sources);
  for (const source of sources) await findKey(place.local, source, sources);
  const parents = [...existing.parents, ...sources.flatMap(asParent)];
  for (const source of sources) await findReferences(place.local, source, parents);
  return { sources, leftOut: leftOut.sort() };
}

/** A file that a run would stop at leaves the group, and the rest go on without it. */
async function inferGroup(group: Group, place: Workplace, leftOut: string[]): Promise<Source | undefined> {
  while (group.tables.length > 0) {
    const byLength = group.tables.map(({ file }) => file).sort((a, b) => a.name.length - b.name.length);
    const originalOf = ({ hash }: LandingFile): LandingFile => byLength.find((file) => file.hash === hash)!;
    const originals = group.tables.filter(({ file }) => originalOf(file) === file);
    try {
      const inferred = await inferSource(group.name, originals, place);
      const files = [...new Set(group.tables.map(({ file }) => file))];
      const notes = files.flatMap((file) =>
        originalOf(file) === file
          ? []
          : `${file.name} is a copy of ${originalOf(file).name}, and counts once.`,
      );
      return {
        ...inferred,
        name: group.name,
        files: files.map(({ name }) => name),
        key: [],
        repeats: 0,
        references: [],
        notes,
      };
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      leftOut.push(error.message);
      group.tables = group.tables.filter(({ file }) => file !== error.file);
    }
  }
  return undefined;
}

/** The best guess at a date order is the one that the folder's other files show. It stays a guess. */
function followTheOthers(sources: Source[]): void {
  const dated = sources.flatMap(({ contract }) => contract.columns).filter(({ dateOrder }) => dateOrder);
  const guessed = dated.filter(({ doubts }) => doubts.some(({ setting }) => setting === "dateOrder"));
  const shown = new Set(
    dated.filter((column) => !guessed.includes(column)).map(({ dateOrder }) => dateOrder),
  );
  if (shown.size === 1) for (const column of guessed) [column.dateOrder] = shown;
}
