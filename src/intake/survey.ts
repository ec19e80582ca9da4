import { resolve } from "node:path";
import type { SourceState } from "../lake/sources";
import type { Contract } from "./contract";
import { holdingsOf, type LandingFile } from "./landing/files";
import { LandingMemory } from "./landing/memory";
import { sourceMatcher } from "./landing/patterns";
import { walk } from "./landing/walk";

export type { LandingFile };

export interface SurveyRequest {
  landing: string;
  contracts: Contract[];
  /** What each source has taken in so far. */
  taken: Partial<Record<string, SourceState>>;
  /** Sources whose contract has changed, so that each of their files is taken in again. */
  retake: Set<string>;
  /** Where to remember hashes from one run to the next. */
  cacheFile?: string;
  /** Folders to stay out of, such as the lake. */
  exclude?: string[];
}

export interface SourceSurvey {
  /** In order of name. */
  take: LandingFile[];
  /** Duplicates that no earlier run has logged. */
  newDuplicates: { file: string; hash: string; sameAs: string }[];
  /** The hash of every present file that is passed over as a duplicate. */
  duplicates: Record<string, string>;
  /** Taken files whose rows must go: changed, retaken, or now a duplicate. */
  remove: string[];
  /** Taken files that have left the landing folder. Their rows stay. */
  gone: string[];
  /** How many files match the source. */
  present: number;
}

export interface Survey {
  sources: Record<string, SourceSurvey>;
  /** Files that match no source. */
  unmatched: string[];
}

/** Compares the landing folder with what the lake has taken in, and says what each source has to do. */
export async function surveyLanding(request: SurveyRequest): Promise<Survey> {
  const { contracts, taken, retake } = request;
  const sourcesOf = sourceMatcher(contracts);
  const memory = new LandingMemory(request.cacheFile);
  const present = new Map(contracts.map(({ source }): [string, LandingFile[]] => [source, []]));
  const unmatched: string[] = [];
  const everyName = new Set<string>();

  for (const disk of walk(resolve(request.landing), request.exclude ?? [])) {
    const holdings = await holdingsOf(disk, memory.recall(disk), sourcesOf);
    for (const { file, sources } of holdings.matched) {
      everyName.add(file.name);
      for (const source of sources) present.get(source)?.push(file);
    }
    for (const name of holdings.unmatched) {
      everyName.add(name);
      unmatched.push(name);
    }
  }
  memory.save();

  const sources = [...present].map(([source, files]): [string, SourceSurvey] => [
    source,
    compare(files, taken[source] ?? { files: {}, duplicates: {} }, retake.has(source), everyName),
  ]);
  return { sources: Object.fromEntries(sources), unmatched };
}

const byName = (a: LandingFile, b: LandingFile): number => (a.name < b.name ? -1 : Number(a.name > b.name));

/**
 * Among files of equal content, the one with the shortest name owns the rows, so `sales.csv` beats
 * `sales (1).csv`. That does not depend on which came first, so any order of arrivals ends as a rebuild would.
 */
function compare(
  files: LandingFile[],
  state: SourceState,
  retake: boolean,
  everyName: Set<string>,
): SourceSurvey {
  const taken = new Map(Object.entries(state.files));
  const hashes = new Set(files.map(({ hash }) => hash));
  // A retake reads a moved file under its new name, as that is the only way to apply the new contract to it.
  const gone = [...taken].filter(([name, { hash }]) => !everyName.has(name) && !(retake && hashes.has(hash)));
  const owners = new Map(gone.map(([name, { hash }]) => [hash, name]));
  const staying = new Set(gone.map(([name]) => name));

  const take: LandingFile[] = [];
  const duplicates: SourceSurvey["newDuplicates"] = [];
  for (const file of files.toSorted((a, b) => a.name.length - b.name.length || byName(a, b))) {
    const { name, hash } = file;
    const sameAs = owners.get(hash);
    if (sameAs !== undefined) {
      duplicates.push({ file: name, hash, sameAs });
      continue;
    }
    owners.set(hash, name);
    if (!retake && taken.get(name)?.hash === hash) staying.add(name);
    else take.push(file);
  }
  return {
    take: take.sort(byName),
    newDuplicates: duplicates.filter(({ file, hash }) => state.duplicates[file] !== hash),
    duplicates: Object.fromEntries(duplicates.map(({ file, hash }) => [file, hash])),
    remove: [...taken.keys()].filter((name) => !staying.has(name)),
    gone: gone.map(([name]) => name),
    present: files.length,
  };
}
