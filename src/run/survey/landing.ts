import { realpathSync, statSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import type { Action } from "../../compile/action";
import { DecantError } from "../../errors";
import { surveyLanding, type Survey } from "../../intake/survey";
import type { LakeState } from "../../lake/manifest";

export interface Landing {
  folder: string;
  /** What the lake remembers of it. */
  remembered: NonNullable<LakeState["landing"]>;
  /** Whether the lake holds sample rows, which these files must replace. */
  replacesSample: boolean;
}

export type SourceDelivery = Survey["sources"][string] & {
  /** Whether bronze starts again from these files. */
  afresh: boolean;
};

/** By `domain.source`. */
export type Deliveries = Map<string, SourceDelivery>;

/** The folder asked for, else the one that the lake remembers, else the project's seeds. */
export function chooseLanding(
  projectFolder: string,
  asked: string | undefined,
  state: LakeState | undefined,
): Landing {
  const seeds = join(projectFolder, "seeds");
  const before = state?.landing;
  const folder = resolve(asked ?? before?.path ?? seeds);
  if (!isFolder(folder)) {
    throw new DecantError(
      `The landing folder ${folder} does not exist, or is not a folder.`,
      "Name one with --landing DIR.",
    );
  }
  const [real, realSeeds] = [realpathSync(folder), isFolder(seeds) ? realpathSync(seeds) : seeds];
  const isSample = (real + sep).startsWith(realSeeds + sep);
  const hasRows = Object.keys(state?.sources ?? {}).length > 0;
  const heldSample = before !== undefined && "sample" in before;
  if (isSample && hasRows && !heldSample) {
    throw new DecantError(
      "This lake holds your own rows, so it takes no sample files.",
      "Give the samples another --lake.",
    );
  }
  return {
    folder,
    remembered: isSample ? { sample: true, ...(real !== realSeeds && { path: folder }) } : { path: folder },
    replacesSample: heldSample && !isSample,
  };
}

/** Works out which files each bronze table must take in and let go. */
export async function planDeliveries(
  bronze: Action[],
  state: LakeState,
  options: { landing: string; afresh: (action: Action) => boolean; cacheFile?: string; lake: string },
): Promise<{ deliveries: Deliveries; unmatched: string[] }> {
  const contracts = bronze.flatMap((action) => action.source?.contract ?? []);
  const sourcesWhere = (test: (action: Action) => boolean): Set<string> =>
    new Set(bronze.filter(test).flatMap((action) => action.source?.contract.source ?? []));
  const afresh = sourcesWhere((action) => !state.builds[action.name] || options.afresh(action));
  const survey = await surveyLanding({
    landing: options.landing,
    contracts,
    taken: Object.fromEntries(Object.entries(state.sources).filter(([source]) => !afresh.has(source))),
    retake: sourcesWhere((action) => state.builds[action.name]?.fingerprint !== action.fingerprint),
    cacheFile: options.cacheFile,
    exclude: [options.lake],
  });

  const deliveries: Deliveries = new Map();
  for (const [source, found] of Object.entries(survey.sources)) {
    const isStillThere = ([name, { hash }]: [string, { hash: string }]): boolean =>
      found.take.some((file) => file.name === name || file.hash === hash) || name in found.duplicates;
    const taken = Object.entries(state.sources[source]?.files ?? {});
    const gone = afresh.has(source)
      ? taken.filter((file) => !isStillThere(file)).map(([name]) => name)
      : found.gone;
    deliveries.set(source, { ...found, gone, afresh: afresh.has(source) });
  }
  return { deliveries, unmatched: survey.unmatched };
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}
