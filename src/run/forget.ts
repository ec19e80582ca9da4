import { isAbsolute, join, relative, resolve, sep } from "node:path";
import { compileProject } from "../compile/project";
import { Engines } from "../engines/engines";
import { DecantError } from "../errors";
import { nearest } from "../intake/headers";
import { Lake } from "../lake/lake";
import { labelsOf, labelsToForget } from "../plan/deliveries/forget";
import { addDependents } from "../plan/select";
import type { RunOptions } from "./run";
import { chooseLanding, planDeliveries } from "./survey/landing";

export interface Forgetting {
  /** What makes a run take the files out of their bronze tables, and bring all that follows up to date. */
  options: Pick<RunOptions, "forget" | "actions" | "includeDependents">;
  /** The incremental tables among those that never delete a row, and so keep the files' rows. */
  keepers: string[];
}

/**
 * Works out the run that forgets some files. It throws for one that cannot be, so that a refusal is no failed run.
 * @param files As `source_file` has them, or as paths into the landing folder.
 */
export async function forgetting(
  files: string[],
  options: Pick<RunOptions, "project" | "lake" | "landing" | "compile">,
): Promise<Forgetting> {
  const project = await compileProject(options.project, options.compile);
  const lake = await Lake.open(options.lake, new Engines().local);
  const state = lake.requireLatest();
  const { folder } = chooseLanding(project.folder, options.landing, state, { project, lake: lake.folder });
  const bronze = project.actions.filter((action) => action.source);
  const holders = (names: string[]): string[] =>
    bronze.flatMap(({ name, source }) => {
      const taken = state.sources[source?.contract.source ?? ""];
      return taken && labelsToForget(names, taken).length > 0 ? name : [];
    });

  const forget = files.map((file) => {
    const spellings = [file, relative(folder, resolve(file))].filter((path) => !isAbsolute(path));
    const names = spellings.map((path) => path.replaceAll(sep, "/").replace(/\/$/, "").normalize());
    const known = names.find((name) => holders([name]).length > 0);
    if (known !== undefined) return known;
    const near = nearest(
      file,
      bronze.flatMap(({ source }) => state.sources[source?.contract.source ?? ""] ?? []).flatMap(labelsOf),
    );
    throw new DecantError(
      `This project has taken in no file called ${file}${near ? ` (the nearest name is ${near})` : ""}.`,
      'To list its files: dataform query "select source, source_file, rows_read from control.source_files"',
    );
  });
  await planDeliveries(bronze, state, {
    landing: folder,
    lake: lake.folder,
    project: project.folder,
    afresh: () => false,
    cacheFile: join(lake.cacheFolder, "landing.json"),
    forget,
  });

  const actions = holders(forget);
  const affected = addDependents(project.actions, new Set(actions));
  const keepers = project.actions.filter(
    ({ name, source, incremental }) => affected.has(name) && !source && incremental?.tracks.length === 0,
  );
  return { options: { forget, actions, includeDependents: true }, keepers: keepers.map(({ name }) => name) };
}
