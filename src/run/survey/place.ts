import { realpathSync, statSync } from "node:fs";
import { join, resolve, sep } from "node:path";
import type { Project } from "../../compile/project";
import { DecantError } from "../../errors";
import { isAddress, projectKey, publicAddress } from "../../lake/address";
import type { LakeState } from "../../lake/manifest";
import type { Place } from "../../lake/sources";

export interface Landing {
  /** Absolute, or an address. */
  folder: string;
  /** What the lake remembers of it. */
  remembered: Place;
  /** Whether the project's tables hold sample rows, which these files must replace. */
  replacesSample: boolean;
}

/** The folder asked for, else the one that this project was last given, else its `landingFolder`, else its seeds. */
export function chooseLanding(
  projectFolder: string,
  asked: string | undefined,
  state: LakeState | undefined,
  whose?: { project: Project; lake: string },
): Landing {
  const seeds = join(projectFolder, "seeds");
  const names = whose?.project.actions.flatMap(({ source }) => source?.contract.source ?? []);
  const own = Object.entries(state?.sources ?? {}).filter(([name]) => names?.includes(name) ?? true);
  const isLastProject = !whose || isProjectOf(whose.lake, state?.project ?? ".", projectFolder);
  const before: Place | undefined =
    own.find(([, { landing }]) => landing)?.[1].landing ??
    (isLastProject || own.length > 0 ? state?.landing : undefined);
  const wasSample = before !== undefined && "sample" in before;

  const setting = whose?.project.config?.vars?.landingFolder;
  const fromSettings = asked === undefined && setting && (!before || wasSample || before.fromSettings);
  const named: string = fromSettings ? setting : (asked ?? before?.path ?? seeds);
  const isRemote = isAddress(named);
  const folder = isRemote ? publicAddress(named) : resolve(fromSettings ? projectFolder : ".", named);
  if (!isRemote && !isFolder(folder)) {
    throw new DecantError(
      `The landing folder ${folder} does not exist, or is not a folder.`,
      `Name one with --landing DIR${fromSettings ? ", or mend the var landingFolder in the project's settings" : ""}.`,
    );
  }

  const [real, realSeeds] = [
    isRemote ? folder : realpathSync(folder),
    isFolder(seeds) ? realpathSync(seeds) : seeds,
  ];
  if (!(real + sep).startsWith(realSeeds + sep)) {
    const remembered: Place = fromSettings ? { path: folder, fromSettings: true } : { path: folder };
    return { folder, remembered, replacesSample: wasSample && own.length > 0 };
  }
  if (own.length > 0 && !wasSample) {
    throw new DecantError(
      "This lake holds your own rows, so it takes no sample files.",
      "Give the samples another --lake.",
    );
  }
  return {
    folder,
    remembered: { sample: true, ...(real !== realSeeds && { path: folder }) },
    replacesSample: false,
  };
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

function isProjectOf(lake: string, key: string, project: string): boolean {
  if (isAddress(lake)) return key === projectKey(lake, project);
  return isFolder(resolve(lake, key)) && realpathSync(resolve(lake, key)) === realpathSync(project);
}
