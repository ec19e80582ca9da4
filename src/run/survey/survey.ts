import { join } from "node:path";
import type { Action } from "../../compile/action";
import type { Project } from "../../compile/project";
import { DecantError } from "../../errors";
import type { Contract } from "../../intake/contract";
import type { Lake } from "../../lake/lake";
import type { LakeState } from "../../lake/manifest";
import { withoutEmptyDomains } from "../../plan/domains";
import { planDeliveries, type Deliveries, type Landing } from "./landing";
import type { Observer, RunResult } from "../result";

/** How many unmatched files a notice names. */
const MOST_NAMES = 20;

export interface Preparation {
  project: Project;
  lake: Lake;
  landing: Landing;
  state: LakeState;
  fullRefresh: boolean;
  dryRun: boolean;
  /** Files whose rows are to be taken out. */
  forget?: string[];
  result: RunResult;
  observer: Observer;
}

/** Surveys the landing, and narrows the selected actions to the domains that have files. */
export async function prepare(
  selected: Action[],
  given: Preparation,
): Promise<{ actions: Action[]; deliveries: Deliveries }> {
  const { project, lake, landing, state, result, observer } = given;
  const { deliveries, unmatched } = await planDeliveries(
    project.actions.filter((action) => action.source),
    state,
    {
      landing: landing.folder,
      lake: lake.folder,
      afresh: (action) => given.fullRefresh && selected.includes(action),
      cacheFile: given.dryRun ? undefined : join(lake.cacheFolder, "landing.json"),
    },
  );
  result.unmatchedFiles = unmatched;
  if (unmatched.length > 0) {
    const more = unmatched.length > MOST_NAMES ? `, and ${unmatched.length - MOST_NAMES} more` : "";
    observer.warning(
      `No source matches these files, so they are not read: ${unmatched.slice(0, MOST_NAMES).join(", ")}${more}`,
    );
  }

  const hasFiles = ({ source }: Contract): boolean => {
    const { present = 0, afresh = true } = deliveries.get(source) ?? {};
    return present > 0 || (!afresh && Object.keys(state.sources[source]?.files ?? {}).length > 0);
  };
  const { actions, skipped } = withoutEmptyDomains(selected, project.actions, hasFiles);
  result.skippedDomains = skipped;
  for (const { source, domain = "" } of selected) {
    const gone = skipped.includes(domain) ? deliveries.get(source?.contract.source ?? "")?.gone : [];
    for (const file of gone ?? []) {
      observer.warning(`${file} is gone. Its rows stay, as ${domain} has no files to be rebuilt from.`);
    }
  }
  if (skipped.length > 0 && actions.length === 0) {
    const patterns = selected.flatMap((action) => action.source?.contract.patterns ?? []);
    throw new DecantError(
      `${landing.folder} has no files for ${skipped.join(", ")}.`,
      `Check --landing${patterns.length > 0 ? `, or name your files to match: ${patterns.join("  ")}` : "."}`,
    );
  }
  if (skipped.length > 0) observer.notice(`Skipped ${skipped.join(", ")}: no files in the landing folder.`);

  for (const action of actions)
    if (action.source) noteDelivery(action.source.contract.source, deliveries, given);
  return { actions, deliveries };
}

function noteDelivery(
  source: string,
  deliveries: Deliveries,
  { state, result, observer, dryRun }: Preparation,
): void {
  const delivery = deliveries.get(source);
  const taken = state.sources[source];
  if (!delivery) return;
  const unread = { source, rowsRead: 0, rowsSkipped: 0, rowsMalformed: 0 };
  for (const { file, hash, sameAs } of delivery.newDuplicates) {
    const note = `${file} has the same content as ${sameAs}, so it is not read again.`;
    result.files.push({ ...unread, file, hash, status: "duplicate", note });
    observer.notice(note);
  }
  if (taken) state.sources[source] = { ...taken, duplicates: delivery.duplicates };
  for (const file of delivery.afresh ? delivery.gone : []) {
    observer.warning(
      `${file} is gone from the landing folder, so a full refresh drops its rows (${taken?.files[file]?.rowsRead}).`,
    );
  }
  for (const { name, hash } of dryRun ? delivery.take : []) {
    result.files.push({
      ...unread,
      file: name,
      hash,
      status: delivery.remove.includes(name) ? "replaced" : "loaded",
    });
  }
}
