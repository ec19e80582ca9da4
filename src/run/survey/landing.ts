import { join } from "node:path";
import type { Action } from "../../compile/action";
import { SOURCE_FOLDERS } from "../../compile/files";
import type { Contract } from "../../intake/contract";
import { realLanding } from "../../intake/landing/open";
import { surveyLanding, type LandingFile, type Survey } from "../../intake/survey";
import type { LakeState } from "../../lake/manifest";
import type { SourceState } from "../../lake/sources";
import { labelsToForget, refuseStillLanded } from "../../plan/deliveries/forget";
import { planSource, reasonFor, type DeliveryPlan } from "../../plan/deliveries/plan";

export { chooseLanding, type Landing } from "./place";

export interface SourceDelivery extends DeliveryPlan<LandingFile> {
  contract: Contract;
  /** How many files match the source. */
  present: number;
  /** Whether bronze starts again from these files. */
  afresh: boolean;
  /** If it does: the deliveries that it loses, as no file has their content any more. */
  lost: string[];
  /** Why bronze has work to do, as a clause. */
  reason?: string;
}

/** By `domain.source`. */
export type Deliveries = Map<string, SourceDelivery>;

export interface Inquiry {
  landing: string;
  lake: string;
  /** The project's folder, whose own files are no deliveries even if it lies in the landing folder. */
  project?: string;
  afresh: (action: Action) => boolean;
  cacheFile?: string;
  tables?: string[];
  forget?: string[];
}

const NOTHING: SourceState = { files: {}, duplicates: {} };

/** Works out which files each bronze table must take in, rename and let go. */
export async function planDeliveries(
  bronze: Action[],
  state: LakeState,
  inquiry: Inquiry,
): Promise<{ deliveries: Deliveries } & Pick<Survey, "unmatched" | "warnings">> {
  const { landing, lake, project, forget = [] } = inquiry;
  const contracts = bronze.flatMap((action) => action.source?.contract ?? []);
  const own = project ? [...SOURCE_FOLDERS, "seeds", "node_modules"].map((name) => join(project, name)) : [];
  const survey = await surveyLanding({ ...inquiry, contracts, exclude: [lake, ...own] });
  const sameFolder = [undefined, landing, realLanding(landing)];

  const deliveries: Deliveries = new Map();
  for (const action of bronze) {
    const contract = action.source?.contract;
    if (!contract) continue;
    const [files = [], before = NOTHING] = [survey.files[contract.source], state.sources[contract.source]];
    const built = state.builds[action.name];
    const afresh = !built || (inquiry.afresh(action) && !action.incremental?.protected);
    refuseStillLanded(forget, before, files);
    const folders = files.flatMap(({ name, parts }) => (parts ? `${name}/` : []));
    const plan = planSource({
      files,
      state: afresh ? NOTHING : before,
      order: contract.order,
      mode: contract.deliveries,
      retake: built?.fingerprint !== action.fingerprint,
      isOtherFolder: !sameFolder.includes(before.folder),
      isDisowned: (name) => survey.names.has(name) || folders.some((folder) => name.startsWith(folder)),
      forget: labelsToForget(forget, before),
    });
    const lost = afresh ? lostOf(before, files, contract) : [];
    deliveries.set(contract.source, {
      ...plan,
      contract,
      present: files.length,
      afresh,
      lost,
      reason: reasonFor(plan),
    });
  }
  return { deliveries, unmatched: survey.unmatched, warnings: survey.warnings };
}

/** A file that has only been corrected is no loss. */
function lostOf(before: SourceState, files: LandingFile[], { deliveries }: Contract): string[] {
  const [names, hashes] = [new Set(files.map(({ name }) => name)), new Set(files.map(({ hash }) => hash))];
  return Object.entries(before.files).flatMap(([label, { hash, gone }]) =>
    hashes.has(hash) || (names.has(label) && !gone && deliveries !== "append") ? [] : label,
  );
}
