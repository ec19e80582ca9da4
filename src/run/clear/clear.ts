// Takes out of the lake what a project no longer wants: its sample rows, and tables whose models are gone.
import type { Action } from "../../compile/action";
import type { Lake } from "../../lake/lake";
import type { Owner } from "../../lake/manifest";
import { madeFromSamples, orphans } from "../../plan/leftovers";
import { DUPLICATES, EMPTY, QUARANTINE } from "../control";
import { warnOfArchivedRows } from "./archived";
import type { Draft } from "../draft";
import type { Journal } from "../journal";
import type { Job } from "../start";
import type { Workshop } from "../workshop";

export async function clear(
  { project, options, lake, journal }: Workshop,
  { landing, owner }: Job,
  draft: Draft,
): Promise<void> {
  if (landing && "sample" in landing.remembered && !options.landing)
    journal.notice("Using the sample files in seeds/. For your own, add --landing DIR.");
  if (options.fullRefresh) await clearLostEntries(draft, journal);
  if (landing?.replacesSample) await clearSamples(draft, project.actions, owner, journal);
  await clearOrphans(draft, project.actions, owner, journal, { lake, prune: options.prune });
}

async function clearSamples(draft: Draft, all: Action[], owner: Owner, journal: Journal): Promise<void> {
  const made = madeFromSamples(draft.state.builds, all, owner);
  if (made.some((name) => draft.catalog.has(name)))
    journal.notice("The lake held sample rows. Your files replace them.");
  await remove(draft, made);
}

/** Names the tables and views whose models are gone or, with `prune`, drops them. */
async function clearOrphans(
  draft: Draft,
  all: Action[],
  owner: Owner,
  journal: Journal,
  { lake, prune }: { lake: Lake; prune?: boolean },
): Promise<void> {
  let isAlone: boolean | undefined;
  const wasAlone = (): boolean => (isAlone ??= hasOnlyRunsOf(lake, owner));
  const gone = orphans(draft.state.builds, all, owner, wasAlone);
  const stored = gone.filter((name) => draft.catalog.has(name));
  warnOfArchivedRows(draft.state.sources, stored, journal, prune);
  if (prune) {
    journal.result.pruned = stored;
    return remove(draft, gone);
  }
  if (stored.length === 0) return;
  const [is, it] = stored.length > 1 ? ["are", "them"] : ["is", "it"];
  journal.notice(
    `${stored.join(", ")} ${is} still in the lake, and no model builds ${it}. To drop ${it}, add --prune.`,
  );
}

/** No model can compute a control table again, so one that has lost a file goes on without its rows. */
async function clearLostEntries({ catalog }: Draft, journal: Journal): Promise<void> {
  for (const name of Object.keys(EMPTY)) {
    const lost = await catalog.salvage(name);
    if (lost > 0) journal.warning(`${name} has lost a data file, and goes on without its rows (${lost}).`);
  }
}

function hasOnlyRunsOf(lake: Lake, owner: Owner): boolean {
  try {
    return lake.retainedRuns().every((runId) => lake.manifest(runId).project === owner.project);
  } catch {
    // A run that cannot be read may have been anyone's.
    return false;
  }
}

async function remove(draft: Draft, names: string[]): Promise<void> {
  const { catalog } = draft;
  for (const name of names) draft.remove(name);
  for (const ledger of names.length > 0 ? [QUARANTINE, DUPLICATES] : []) {
    const data = await catalog.table(ledger);
    const files = data?.files.filter((file) => !names.includes(file.partition?.model ?? ""));
    if (data && files && files.length < data.files.length) catalog.setTable(ledger, { ...data, files });
  }
}
