import { DecantError } from "../../errors";
import { holdingsOf, type LandingFile } from "../../intake/landing/files";
import { stampOf, walk } from "../../intake/landing/walk";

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
  for (const disk of walk(landing, exclude)) {
    const sources = isWanted(disk.path) ? ["new"] : [];
    try {
      const { matched, unmatched } = await holdingsOf(
        disk,
        { stamp: stampOf(disk.stats), contents: {} },
        () => sources,
      );
      listing.files.push(...matched.map(({ file }) => file));
      listing.everyName.push(...matched.map(({ file }) => file.name), ...unmatched);
    } catch (error) {
      if (!(error instanceof DecantError)) throw error;
      listing.everyName.push(disk.name);
      if (sources.length > 0) listing.leftOut.push(error.message);
    }
  }
  return listing;
}
