import { join } from "node:path";
import type { Action } from "../../compile/action";
import { rankerByLetter } from "../../compile/file-order";
import type { Project } from "../../compile/project";
import { DecantError } from "../../errors";
import type { Contract } from "../../intake/contract";
import { listed } from "../../intake/headers";
import { realLanding } from "../../intake/landing/open";
import type { Lake } from "../../lake/lake";
import type { LakeState } from "../../lake/manifest";
import { differsByLetter, ranked } from "../../plan/deliveries/names";
import type { Change } from "../../plan/deliveries/plan";
import { withoutEmptyDomains } from "../../plan/domains";
import type { FileResult, Observer, RunResult } from "../result";
import { planDeliveries, type Deliveries, type Landing, type SourceDelivery } from "./landing";

/** How many files of one kind a run names. */
const MOST_NAMES = 20;

export interface Preparation {
  project: Project;
  lake: Lake;
  landing: Landing;
  state: LakeState;
  fullRefresh: boolean;
  dryRun: boolean;
  /** Whether the lake must stay untouched, its cache included, as for `dataform diff`. */
  readOnly?: boolean;
  /** Files whose rows are to be taken out. */
  forget?: string[];
  /** Files that stand for declared tables. */
  declaredFiles?: string[];
  result: RunResult;
  observer: Observer;
}

/** Surveys the landing, and narrows the selected actions to the domains that have files. */
export async function prepare(
  selected: Action[],
  given: Preparation,
): Promise<{ actions: Action[]; deliveries: Deliveries }> {
  const { project, lake, landing, state, result, observer } = given;
  const bronze = project.actions.filter((action) => action.source);
  const { deliveries, warnings, ...found } = await planDeliveries(bronze, state, {
    landing: landing.folder,
    lake: lake.folder,
    project: project.folder,
    afresh: (action) => given.fullRefresh && selected.includes(action),
    cacheFile: given.dryRun || given.readOnly ? undefined : join(lake.cacheFolder, "landing.json"),
    tables: ownTables(project, state),
    forget: given.forget,
  });
  warnings.forEach((message) => observer.warning(message));
  const unmatched = found.unmatched.filter((name) => !given.declaredFiles?.includes(name));
  result.unmatchedFiles = unmatched;
  if (unmatched.length > 0) {
    const more = unmatched.length > MOST_NAMES ? `, and ${unmatched.length - MOST_NAMES} more` : "";
    observer.warning(
      `No source matches these files, so they are not read: ${unmatched.slice(0, MOST_NAMES).join(", ")}${more}`,
    );
  }

  const actions = withFiles(selected, deliveries, given);
  for (const action of bronze) {
    const source = action.source?.contract.source ?? "";
    const delivery = deliveries.get(source)!;
    if (actions.includes(action)) {
      report(delivery, given);
      warnOfOldRanking(action, delivery, given);
      remember(action, delivery, given);
    } else {
      deliveries.delete(source);
      const known = state.sources[source];
      if (known) state.sources[source] = { ...known, landing: landing.remembered };
    }
  }
  return { actions, deliveries };
}

/** A file that is named after a declared table may well be meant for it. */
function ownTables({ actions }: Project, { builds }: LakeState): string[] {
  const declared = new Set(actions.flatMap(({ name, kind }) => (kind === "declaration" ? name : [])));
  return [...Object.keys(builds), ...actions.map(({ name }) => name)].filter((name) => !declared.has(name));
}

function withFiles(selected: Action[], deliveries: Deliveries, given: Preparation): Action[] {
  const { project, landing, state, result, observer } = given;
  const hasFiles = ({ source }: Contract): boolean => {
    const { present = 0, afresh = true } = deliveries.get(source) ?? {};
    return present > 0 || (!afresh && Object.keys(state.sources[source]?.files ?? {}).length > 0);
  };
  const { actions, skipped } = withoutEmptyDomains(selected, project.actions, hasFiles);
  result.skippedDomains = skipped;
  for (const { source, domain = "" } of selected) {
    const lost = skipped.includes(domain) ? deliveries.get(source?.contract.source ?? "")?.lost : [];
    for (const file of lost ?? []) {
      observer.warning(`${file} is gone. Its rows stay, as ${domain} has no files to be rebuilt from.`);
    }
  }
  if (skipped.length > 0 && actions.length === 0) {
    const patterns = selected.flatMap((action) => action.source?.contract.patterns ?? []);
    const folder = JSON.stringify(landing.folder);
    const add =
      result.unmatchedFiles.length > 0
        ? `\nTo make a project for these files: dataform init DIR --from ${folder}\nOr, in a project of your own: dataform add ${folder}`
        : "";
    throw new DecantError(
      `${landing.folder} has no files for ${skipped.join(", ")}.`,
      `Check --landing${patterns.length > 0 ? `, or name your files to match: ${patterns.join("  ")}` : "."}${add}`,
    );
  }
  if (skipped.length > 0) observer.notice(`Skipped ${skipped.join(", ")}: no files in the landing folder.`);
  return actions;
}

/** Says what becomes of the files that are not read. Loading speaks for the others. */
function report(delivery: SourceDelivery, { state, result, observer, dryRun }: Preparation): void {
  const { source, file: contractFile, order } = delivery.contract;
  const unread = { source, rowsRead: 0, rowsSkipped: 0, rowsMalformed: 0 };
  const log = (
    status: FileResult["status"],
    changes: Change[],
    kind: "notice" | "warning" = "notice",
  ): void => {
    for (const { label, hash, reason } of changes)
      result.files.push({ ...unread, file: label, hash, status, note: reason });
    for (const { reason } of changes.slice(0, MOST_NAMES)) observer[kind](reason);
    if (changes.length > MOST_NAMES)
      observer[kind](`… and ${changes.length - MOST_NAMES} more like these, in control.ingestion_log.`);
  };
  const advice =
    order === "modified"
      ? "If it should count, save it again."
      : `If the newest file should count, set "order: modified" in ${contractFile}.`;
  const late = delivery.outdated.filter(({ isLate }) => isLate);

  log("duplicate", delivery.copies);
  log("renamed", delivery.rename);
  log(
    "removed",
    delivery.remove.flatMap(({ reason, ...rest }) => (reason ? { ...rest, reason } : [])),
  );
  log(
    "outdated",
    delivery.outdated.filter(({ isLate }) => !isLate),
  );
  log(
    "outdated",
    late.map((each) => ({ ...each, reason: `${each.reason} ${advice}` })),
    "warning",
  );
  if (delivery.archived.length > 0)
    observer.notice(`No longer in the landing folder, and kept in the lake: ${listed(delivery.archived)}.`);
  for (const label of delivery.lost) {
    const rows = state.sources[source]?.files[label]?.rowsRead;
    observer.warning(`${label} is gone from the landing folder, so a full refresh drops its rows (${rows}).`);
  }
  for (const { hash, label, reason } of dryRun ? delivery.take : []) {
    result.files.push({ ...unread, file: label, hash, status: reason === "is new" ? "loaded" : "replaced" });
  }
}

function warnOfOldRanking(
  bronze: Action,
  { reason, next, contract }: SourceDelivery,
  { project, observer }: Preparation,
): void {
  if (!reason) return;
  const labels = ranked(
    Object.entries(next.files).map(([label, { modified }]) => ({ label, modified })),
    contract.order,
  ).map(({ label }) => label);
  const ranker = differsByLetter(labels) && rankerByLetter(bronze, project.actions);
  if (!ranker) return;
  const pair = labels.findIndex((label, index) => differsByLetter([label, labels[index + 1] ?? label]));
  observer.warning(
    `${ranker.file}: this project's includes rank files letter by letter, so ${labels[pair]} wins over the later ${labels[pair + 1]}. To mend that, run: dataform upgrade`,
  );
}

/** Notes what the run has seen, which counts even if no row changes. Loading adds what it reads. */
function remember(
  action: Action,
  { contract, next, afresh }: SourceDelivery,
  { state, landing }: Preparation,
): void {
  state.sources[contract.source] = {
    model: action.name,
    landing: landing.remembered,
    folder: "sample" in landing.remembered ? undefined : realLanding(landing.folder),
    headers: afresh ? undefined : state.sources[contract.source]?.headers,
    order: contract.order,
    ...next,
  };
}
