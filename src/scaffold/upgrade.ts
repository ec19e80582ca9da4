import { mkdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { isProject, projectFiles } from "../compile/files";
import { compileProject } from "../compile/project";
import { DecantError, messageOf } from "../errors";
import { HOME } from "../home";
import {
  checksum,
  LIBRARY_FOLDER,
  LIBRARY_RECORD,
  libraryFiles,
  libraryVersion,
  type LibraryRecord,
} from "./library";
import { FIRST_VERSION } from "./upgrade-first-version";
import { planUpgrade, type UpgradePlan } from "./upgrade-plan";

export interface Upgrade extends UpgradePlan {
  from: number;
  to: number;
}

const CONTROL = "definitions/control.js";

/** Brings a project's library up to date. A project that compiled before still does, or is left as it was. */
export async function upgrade(folder: string, { dryRun = false } = {}): Promise<Upgrade> {
  if (!isProject(folder))
    throw new DecantError(`${folder} is not a Dataform project.`, "Name the project's folder.");
  const present = new Map(
    projectFiles(folder).map((path) => [path.replaceAll(sep, "/"), readFileSync(join(folder, path), "utf8")]),
  );
  const { version: from, files: recorded = {} } = recordOf(folder, present);
  const to = libraryVersion();
  if (from > to) {
    throw new DecantError(
      `${folder} has version ${from} of the library, and this Decant only version ${to}.`,
      "Install a later Decant.",
    );
  }

  const wanted = libraryFiles((path) => from === 1 || present.has(path) || path in recorded);
  const plan = planUpgrade(present, recorded, wanted);
  if (!present.has(CONTROL) && declaresControl(present)) plan.changes.delete(CONTROL);
  if (realpathSync(folder) === realpathSync(HOME)) plan.changes.clear();
  if (!dryRun && plan.changes.size > 0) await apply(folder, plan.changes, present);
  return { ...plan, from, to };
}

function recordOf(folder: string, present: Map<string, string>): LibraryRecord {
  const text = present.get(LIBRARY_RECORD);
  if (text === undefined) {
    const isOurs = ([path, own]: [string, string]): boolean =>
      path.startsWith(LIBRARY_FOLDER) || checksum(own) === FIRST_VERSION[path];
    if ([...present].some(isOurs)) return { version: 1 };
    throw new DecantError(
      `${folder} has no copy of Decant's library in includes/, so there is nothing to upgrade.`,
      "A project that `dataform init` writes has one.",
    );
  }
  try {
    const record = JSON.parse(text) as LibraryRecord;
    if (!Number.isInteger(record.version)) throw new Error("it has no version.");
    return record;
  } catch (error) {
    throw new DecantError(
      `${join(folder, LIBRARY_RECORD)} cannot be read: ${messageOf(error)}`,
      "Restore it, or delete it: every file that differs from Decant's then counts as edited.",
    );
  }
}

/** A second declaration of the control tables would not compile. */
function declaresControl(present: Map<string, string>): boolean {
  return [...present].some(
    ([path, text]) =>
      path.startsWith("definitions/") && /\bdeclar/.test(text) && /\bsource_files\b/.test(text),
  );
}

async function apply(
  folder: string,
  changes: UpgradePlan["changes"],
  present: Map<string, string>,
): Promise<void> {
  const compiled = await compileProject(folder).then(
    () => true,
    () => false,
  );
  const done: string[] = [];
  try {
    for (const [path, text] of changes) {
      put(join(folder, path), text);
      done.push(path);
    }
    if (compiled) await compileProject(folder);
  } catch (error) {
    for (const path of done) put(join(folder, path), present.get(path) ?? null);
    throw new DecantError(`${folder} was left as it was, as the upgrade failed: ${messageOf(error)}`);
  }
}

function put(path: string, text: string | null): void {
  if (text === null) return rmSync(path, { force: true });
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}
