import { DecantError } from "../errors";
import type { Contract } from "./contract";
import { holdingsOf, type Holdings, type LandingFile } from "./landing/files";
import { openLanding } from "./landing/open";
import { joined, partFolders, refuseUnfinished } from "./survey-parts";
import { sourceMatcher } from "./landing/patterns";
import type { DiskFile } from "./landing/walk";

export type { LandingFile };

export interface SurveyRequest {
  landing: string;
  lake?: string;
  contracts: Contract[];
  /** Where to remember hashes from one run to the next. */
  cacheFile?: string;
  /** Folders to stay out of, such as the lake. */
  exclude?: string[];
  /** The lake's tables, as `schema.table`. A file that is named after one is an export, and no delivery. */
  tables?: string[];
}

export interface Survey {
  /** Each source's files. */
  files: Record<string, LandingFile[]>;
  /** Files that match no source. */
  unmatched: string[];
  /** Of every file, matched or not. */
  names: Set<string>;
  warnings: string[];
}

/** Finds each source's files in the landing folder, and hashes those that it has not seen before. */
export async function surveyLanding(request: SurveyRequest): Promise<Survey> {
  const sourcesOf = sourceMatcher(request.contracts);
  const found = new Map(request.contracts.map(({ source }) => [source, new Map<string, LandingFile>()]));
  const survey: Survey = { files: {}, unmatched: [], names: new Set(), warnings: [] };
  const add = ({ matched, unmatched }: Holdings): void => {
    for (const { file, sources } of matched) {
      survey.names.add(file.name);
      for (const source of sources) addOnce(found.get(source)!, file);
    }
    for (const name of unmatched) {
      survey.names.add(name);
      survey.unmatched.push(name);
    }
  };

  const { files: all, memory } = await openLanding(request.landing, {
    ...request,
    isWanted: (name) => sourcesOf(name).length > 0,
    warn: (message) => survey.warnings.push(message),
  });
  const loose = new Set(all);
  for (const folder of partFolders(all)) {
    for (const marker of folder.markers) loose.delete(marker);
    const sources = sourcesOf(folder.name);
    if (sources.length === 0) continue;
    refuseUnfinished(folder);
    const parts: LandingFile[] = [];
    for (const part of folder.parts) {
      loose.delete(part);
      const { matched } = await holdingsOf(part, memory.recall(part), () => sources);
      parts.push(...matched.map(({ file }) => file));
    }
    add({ matched: [{ file: joined(folder.name, parts), sources }], unmatched: [] });
  }

  const exports = exportsAmong([...loose], request.tables ?? []);
  for (const disk of loose) {
    if (!exports.has(disk)) add(await holdingsOf(disk, memory.recall(disk), sourcesOf));
  }
  await memory.save();

  const [first, ...more] = exports;
  if (first) {
    const subject =
      more.length > 0 ? `${first.name} and ${more.length} more are exports` : `${first.name} is an export`;
    survey.warnings.push(
      `${subject} of this lake's tables, and so not read. Export to a folder outside the landing folder.`,
    );
  }
  for (const [source, files] of found) survey.files[source] = [...files.values()];
  return survey;
}

/** macOS and Windows spell `é` in different ways, and Linux lets one folder hold both. */
function addOnce(files: Map<string, LandingFile>, file: LandingFile): void {
  const twin = files.get(file.name);
  if (!twin) files.set(file.name, file);
  else if (twin.hash !== file.hash) {
    throw new DecantError(
      `Two files with different content are both called ${file.name}: their names differ only in how accents are stored.`,
      "Rename one of them, or remove the one that is out of date.",
    );
  }
}

function exportsAmong(files: DiskFile[], tables: string[]): Set<DiskFile> {
  const known = new Set(tables);
  return new Set(files.filter(({ name }) => known.has(/([^/]*)\.(csv|parquet)$/.exec(name)?.[1] ?? "")));
}
