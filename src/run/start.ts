import type { Action } from "../compile/action";
import { compileProject } from "../compile/project";
import { refuseUnsupported } from "../compile/refusals";
import { projectKey } from "../lake/address";
import type { LakeState, Owner } from "../lake/manifest";
import { select } from "../plan/select";
import { Journal } from "./journal";
import type { RunOptions } from "./options";
import { newResult, type Observer } from "./result";
import { chooseLanding, type Landing } from "./survey/landing";
import { Workshop, type Purpose } from "./workshop";

/** What a run has been asked to do, as it stands once the project is compiled and the lake is open. */
export interface Job {
  selected: Action[];
  owner: Owner;
  landing: Landing | undefined;
  /** What the lake is to remember of where the project and its files are. */
  places: Pick<LakeState, "project" | "landing">;
}

/** Compiles, selects and opens the lake, and closes it after `work`. A fault up to then is thrown, and never logged. */
export async function start<T>(
  options: RunOptions,
  purpose: Purpose,
  observer: Observer | undefined,
  work: (workshop: Workshop, job: Job) => Promise<T>,
): Promise<T> {
  const { compile = {}, engine } = options;
  const project = await compileProject(options.project, { ...compile, engine });
  const selected = select(project.actions, options).filter(
    (each) => each.kind !== "declaration" && !each.disabled,
  );
  refuseUnsupported(selected);

  const journal = new Journal(newResult(engine ?? "duckdb", options.lake), observer);
  project.warnings.forEach(journal.warning);
  if (compile.databaseSuffix || compile.defaultDatabase) {
    journal.warning(
      "A lake is one database, so this run writes to the same tables as any other. To keep them apart, use --lake or --schema-suffix.",
    );
  }

  const workshop = new Workshop(project, options, journal);
  try {
    await workshop.open(purpose);
    const { lake, previous } = workshop;
    const stored = selected.flatMap(({ name, kind, materialized }) =>
      kind === "table" || materialized ? name : [],
    );
    lake.refuseForeignTables(stored, previous);
    const landing = project.actions.some((action) => action.source)
      ? chooseLanding(project.folder, options.landing, previous, { project, lake: lake.folder })
      : undefined;
    Object.assign(journal.result, { runId: previous?.runId ?? null, landing: landing?.folder });

    const { schemaSuffix, tablePrefix } = project.config as Record<string, unknown>;
    const naming = [schemaSuffix, tablePrefix, compile.defaultSchema];
    const owner = {
      project: projectKey(lake.folder, project.folder),
      naming: naming.some(Boolean) ? naming.join() : undefined,
    };
    const places = { project: owner.project, ...(landing && { landing: landing.remembered }) };
    return await work(workshop, { selected, owner, landing, places });
  } finally {
    await workshop.close();
  }
}
