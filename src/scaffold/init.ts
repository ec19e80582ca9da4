// Writes a new project: a copy of Decant's own, a bare one, or one made from a folder of files.
import { existsSync, statSync } from "node:fs";
import { basename, isAbsolute, join, relative, resolve, sep } from "node:path";
import { SETTINGS_FILES, SOURCE_FOLDERS } from "../compile/files";
import { DecantError } from "../errors";
import { sanitise } from "../intake/contract";
import { dependencyFiles } from "./dependencies";
import { domainFiles, requireSources, withWorkplace, type Findings } from "./domain";
import { libraryFiles } from "./library";
import { GITIGNORE, readme, settingsJson, WORKFLOW, workflowYaml, type Kind } from "./shell";
import { discover } from "./sources/discover";
import { listLanding } from "./sources/listing";
import { shippedFiles, writeNew, type Files } from "./write";

export interface InitOptions {
  from?: string;
  domain?: string;
  empty?: boolean;
  memoryLimit?: string;
}

export interface NewProject {
  /** Files that the folder had, in place of which nothing was written. */
  kept: string[];
  /** Decant's tarball, if the folder's own package.json has yet to name it. */
  toInstall?: string;
  findings?: Findings;
}

const SAMPLES = ["dataform.json", ...SOURCE_FOLDERS, "seeds"];

/** It replaces nothing, and a failure leaves nothing. */
export async function initProject(folder: string, options: InitOptions): Promise<NewProject> {
  const kind: Kind = options.from !== undefined ? "inferred" : options.empty ? "empty" : "samples";
  const has = (path: string): boolean => existsSync(join(folder, path));
  const taken = [...new Set([...SETTINGS_FILES, ...(kind === "samples" ? SAMPLES : SOURCE_FOLDERS)])].filter(
    has,
  );
  if (taken.length > 0) {
    throw new DecantError(
      `${folder} already has ${taken.join(", ")}, and init replaces nothing.`,
      `Name a new folder.${kind === "inferred" ? " To give a project more sources, use dataform add." : ""}`,
    );
  }

  const inferred = options.from === undefined ? undefined : await fromFolder(folder, options.from, options);
  const models =
    inferred?.files ?? (kind === "samples" ? shippedFiles(SAMPLES) : { "dataform.json": settingsJson() });
  const name =
    basename(resolve(folder))
      .toLowerCase()
      .match(/[a-z\d]+/g)
      ?.join("-") ?? "lakehouse";
  const { tarball, files: dependencies } = dependencyFiles(name);
  const around: Files = {
    ...(has("package.json") ? { "package.json": "", [tarball]: dependencies[tarball]! } : dependencies),
    ".gitignore": GITIGNORE,
    "README.md": readme(name, kind),
    [WORKFLOW]: workflowYaml(inferred ? isWithin(folder, inferred.findings.landing) : kind === "samples"),
  };
  const kept = Object.keys(around).filter(has);
  for (const path of kept) delete around[path];
  writeNew(folder, { ...models, ...Object.fromEntries(libraryFiles()), ...around });
  return {
    kept,
    toInstall: kept.includes("package.json") ? tarball : undefined,
    findings: inferred?.findings,
  };
}

async function fromFolder(
  folder: string,
  from: string,
  options: InitOptions,
): Promise<{ files: Files; findings: Findings }> {
  const landing = resolve(from);
  if (!statSync(landing, { throwIfNoEntry: false })?.isDirectory())
    throw new DecantError(
      `${from} does not exist, or is not a folder.`,
      "Give --from the folder that has your files.",
    );
  if (isWithin(landing, folder)) {
    throw new DecantError(
      `The project would lie in ${from}, and a run would take its files for exports.`,
      "Name a folder beside it, or move the exports to a subfolder.",
    );
  }
  const domain = options.domain ?? domainNamed(folder);
  const listing = await listLanding(landing, []);
  return withWorkplace(options.memoryLimit, async (place) => {
    const discovery = await discover(listing, { contracts: [], names: [], parents: [] }, place);
    requireSources(discovery, from);
    const { files, marks } = await domainFiles(domain, discovery, place);
    // A path that climbs far breaks when the project moves, and says less than the whole one.
    const path = relative(folder, landing).replaceAll(sep, "/");
    const settings = settingsJson(path.startsWith("../../") ? landing : path);
    return {
      files: { "dataform.json": settings, ...files },
      findings: { ...discovery, domain, landing, marks },
    };
  });
}

/** A domain named after the project's folder. */
export function domainNamed(folder: string): string {
  return /[a-z][a-z\d_]*/.exec(sanitise(basename(resolve(folder))))?.[0].replace(/_$/, "") ?? "main";
}

export function isWithin(outer: string, path: string): boolean {
  const way = relative(outer, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}
