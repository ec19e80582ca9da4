import type { Action } from "../../compile/action";
import { surveyLanding, type Survey } from "../../intake/survey";
import type { LakeState } from "../../lake/manifest";

export { chooseLanding, type Landing } from "./place";

export type SourceDelivery = Survey["sources"][string] & {
  /** Whether bronze starts again from these files. */
  afresh: boolean;
  /** Why bronze has work to do, as a clause. */
  reason?: string;
  /** New files that rank before an older one. */
  outranked: { label: string; by: string; contractFile: string }[];
};

/** By `domain.source`. */
export type Deliveries = Map<string, SourceDelivery>;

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
    const reason = found.take.length + found.remove.length > 0 ? "its files changed" : undefined;
    deliveries.set(source, { ...found, gone, afresh: afresh.has(source), reason, outranked: [] });
  }
  return { deliveries, unmatched: survey.unmatched };
}
