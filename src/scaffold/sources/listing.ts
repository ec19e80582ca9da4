import { DecantError } from "../../errors";
import { holdingsOf, type Holdings, type LandingFile } from "../../intake/landing/files";
import { stampOf, walk, type LocalFile } from "../../intake/landing/walk";
import { joined, partFolders, refuseUnfinished } from "../../intake/survey-parts";

export interface Listing {
  /** The wanted ones, with what their archives hold. */
  files: LandingFile[];
  everyName: string[];
  /** A sentence for each wanted file that cannot be opened. */
  leftOut: string[];
}

/** A landing folder's files, as a run finds and names them. */
export async function listLanding(
  landing: string,
  exclude: string[],
  isWanted: (path: string) => boolean = () => true,
): Promise<Listing> {
  const listing: Listing = { files: [], everyName: [], leftOut: [] };
  const holdings = (disk: LocalFile, wanted: boolean): Promise<Holdings> =>
    holdingsOf(disk, { stamp: stampOf(disk.stats), contents: {} }, () => (wanted ? ["new"] : []));
  const list = async (name: string, wanted: boolean, read: () => Promise<Holdings>): Promise<void> => {
    try {
      const { matched, unmatched } = await read();
      listing.files.push(...matched.map(({ file }) => file));
      listing.everyName.push(...matched.map(({ file }) => file.name), ...unmatched);
    } catch (error) {
      if (!(error instanceof DecantError)) throw error;
      listing.everyName.push(name);
      if (wanted) listing.leftOut.push(error.message);
    }
  };

  const all = walk(landing, exclude, (message) => listing.leftOut.push(message));
  const loose = new Set(all);
  for (const folder of partFolders(all)) {
    const { name, parts, markers } = folder;
    for (const disk of [...parts, ...markers]) loose.delete(disk);
    const wanted = parts.some(({ path }) => isWanted(path));
    await list(name, wanted, async () => {
      if (!wanted) return { matched: [], unmatched: [name] };
      refuseUnfinished(folder);
      const files: LandingFile[] = [];
      for (const part of parts) files.push(...(await holdings(part, true)).matched.map(({ file }) => file));
      return { matched: [{ file: joined(name, files), sources: [] }], unmatched: [] };
    });
  }
  for (const disk of loose)
    await list(disk.name, isWanted(disk.path), () => holdings(disk, isWanted(disk.path)));
  return listing;
}
