// Brings each declared table up to date with the landing files that stand for it.
import { join } from "node:path";
import type { Action } from "../../compile/action";
import type { LandingFile } from "../../intake/landing/files";
import type { Owner } from "../../lake/manifest";
import { reasonOf } from "../../plan/decide";
import { decideFeed } from "../../plan/declared";
import { isSameOwner } from "../../plan/leftovers";
import type { Draft } from "../draft";
import { findDeclaredFiles, openDeclarations } from "./find";
import { chooseLanding, type Landing } from "../survey/place";
import type { Workshop } from "../workshop";

const MOST_NAMES = 20;

/**
 * Returns the names of the files that it has a use for.
 * @param ofSources The landing folder, if the project has sources.
 */
export async function loadDeclared(
  workshop: Workshop,
  draft: Draft,
  owner: Owner,
  ofSources: Landing | undefined,
): Promise<string[]> {
  const { project, options, lake, previous, journal } = workshop;
  const declarations = openDeclarations(project.actions);
  const wasFed = declarations.some(
    ({ name }) => isSameOwner(draft.state.builds[name]?.owner, owner) && draft.state.builds[name]?.files,
  );
  const isAsked = options.landing !== undefined || project.config?.vars?.landingFolder;
  if (ofSources ? declarations.length === 0 : !isAsked && !wasFed) return [];
  // The lake may have forgotten the folder for another project's. The tables then stay as they are.
  if (!ofSources && !isAsked && previous?.project !== owner.project) return [];

  const landing =
    ofSources ?? chooseLanding(project.folder, options.landing, previous, { project, lake: lake.folder });
  const cacheFile = workshop.transaction && join(lake.cacheFolder, "declared.json");
  const { files, unmatched } = await findDeclaredFiles(project.actions, landing.folder, {
    lake: lake.folder,
    cacheFile,
  });
  if (!ofSources) {
    if (files.size > 0) draft.state.landing = landing.remembered;
    Object.assign(journal.result, { landing: landing.folder, unmatchedFiles: unmatched });
    if (unmatched.length > 0) journal.warning(unmatchedWarning(unmatched, files.size > 0));
  }
  lake.refuseForeignTables(
    [...files.keys()].map(({ name }) => name),
    previous,
  );
  for (const each of declarations) await load(workshop, draft, owner, each, files.get(each) ?? []);
  return [...files.values()].flat().map(({ name }) => name);
}

function unmatchedWarning(names: string[], hasOthers: boolean): string {
  const more = names.length > MOST_NAMES ? `, and ${names.length - MOST_NAMES} more` : "";
  const advice = hasOthers
    ? ""
    : "\nTo make models for them: dataform add FILE…, or in a new project: dataform init DIR --from FOLDER";
  return `No source or declaration matches these files, so they are not read: ${names.slice(0, MOST_NAMES).join(", ")}${more}${advice}`;
}

async function load(
  workshop: Workshop,
  draft: Draft,
  owner: Owner,
  declaration: Action,
  files: LandingFile[],
): Promise<void> {
  const { journal, options } = workshop;
  const { name } = declaration;
  const [built, isInLake, start] = [draft.state.builds[name], draft.catalog.has(name), performance.now()];
  const { step, fingerprint, warning } = decideFeed(name, {
    files,
    built,
    isInLake,
    fullRefresh: options.fullRefresh ?? false,
  });
  if (warning) journal.warning(warning);
  if (!step) return;

  const context = workshop.contextFor(draft, new Map());
  let rows = built?.rows;
  if (step.work !== "keep" && context) {
    journal.started(name);
    rows = await (await import("./typed")).loadTyped(await context(), name, files);
  } else if (step.work !== "keep") draft.touch(name);

  draft.record({ ...declaration, fingerprint }, {}, owner, rows);
  draft.state.builds[name]!.files = files.map((file) => file.name);
  journal.finished({
    ...{ name, kind: "table", rows, rowsBefore: built?.rows },
    outcome: step.work === "keep" ? "unchanged" : "built",
    reason: reasonOf(declaration, step, isInLake),
    milliseconds: Math.round(performance.now() - start),
  });
}
