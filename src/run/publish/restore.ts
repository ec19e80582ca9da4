import { compileProject } from "../../compile/project";
import { DecantError } from "../../errors";
import { explainDiskError } from "../../lake/disk";
import { Lake, type Transaction } from "../../lake/lake";
import type { Manifest } from "../../lake/manifest";
import { Catalog } from "../catalog/catalog";
import { LOGS, logRun } from "../control";
import { Engines } from "../../engines/engines";
import { chooseLanding, planDeliveries } from "../survey/landing";

export interface Restored {
  lake: Lake;
  manifest: Manifest;
  /** The tables that were put back, and those that the restored run did not have. */
  restored: string[];
  dropped: string[];
  warnings: string[];
}

/** Publishes a new run that leaves the lake as an earlier one did. No data is copied, and the logs only grow. */
export async function restore(folder: string, runId: number): Promise<Restored> {
  const startedAt = new Date().toISOString();
  const engines = new Engines();
  const lake = await Lake.open(folder, engines.local);
  // Asked first so that a mistyped folder does not become a lake.
  const findTarget = (): Promise<Manifest> => lake.load(() => restorable(lake, runId));
  await findTarget();
  const transaction = await lake.begin({ restoring: true });
  try {
    engines.scratch = transaction.scratch;
    return await publishAgain(lake, transaction, engines, { target: await findTarget(), startedAt });
  } catch (error) {
    throw explainDiskError(error, lake.folder);
  } finally {
    await engines.close();
    await transaction.close();
  }
}

/** A failed run left the tables as it found them, and may be the only run with them that vacuum has spared. */
function restorable(lake: Lake, runId: number): Manifest {
  const manifest = lake.manifest(runId);
  if (Object.keys(manifest.builds).length > 0 || manifest.status === "published") return manifest;
  throw new DecantError(
    `Run ${runId} failed before the lake had any table, so it has nothing to restore.`,
    "Choose a later run; `dataform history` lists them.",
  );
}

async function publishAgain(
  lake: Lake,
  transaction: Transaction,
  engines: Engines,
  { target, startedAt }: { target: Manifest; startedAt: string },
): Promise<Restored> {
  const { runId, previous = target, warnings } = transaction;
  const catalog = new Catalog(lake, previous, engines.local);
  const dropped = Object.keys(previous.tables).filter((name) => !(name in target.tables));
  const restored = Object.entries(target.tables).filter(
    ([name, version]) => version !== previous.tables[name] && !LOGS.includes(name),
  );
  for (const name of dropped) catalog.drop(name);
  for (const [name, version] of restored) catalog.setTable(name, await lake.table(name, version));

  const local = await engines.local();
  const finishedAt = new Date().toISOString();
  const record = {
    runId,
    status: "published",
    startedAt,
    finishedAt,
    engine: local.name,
    restoredRun: target.runId,
  } as const;
  await logRun({ catalog, local, newFolder: () => transaction.newFolder() }, record);
  // Where the project is, is a fact about today.
  const manifest = await transaction.commit(
    record,
    { ...target, project: previous.project },
    catalog.changed,
  );
  return { lake, manifest, restored: restored.map(([name]) => name), dropped, warnings };
}

/** The landing files that a run would now take in. After a restore, those of the bad load are among them. */
export async function filesAwaitingIntake(
  lake: Lake,
  state: Manifest,
  projectFolder: string,
): Promise<{ landing?: string; files: string[] }> {
  const bronze = (await compileProject(projectFolder, {})).actions.filter((action) => action.source);
  if (bronze.length === 0) return { files: [] };
  const landing = chooseLanding(projectFolder, undefined, state).folder;
  const { deliveries } = await planDeliveries(bronze, state, {
    landing,
    lake: lake.folder,
    afresh: () => false,
  });
  const files = [...deliveries.values()].flatMap(({ take }) => take.map((file) => file.name));
  return { landing, files: [...new Set(files)].sort() };
}
