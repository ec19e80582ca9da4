// Reads the manifests, one for each run that has not been vacuumed.
import { DecantError } from "../errors";
import { FORMAT_VERSION, migrated } from "./format";
import type { LakeState, Manifest } from "./manifest";
import type { Store } from "./store";

/** In a bucket, several writers may try for one run's number. The manifest says whose commits are the run's. */
export type AttemptedManifest = Manifest & { attempt?: string };

/** Oldest first. */
export function runIds(store: Store): number[] {
  return store
    .list(store.layout.runs)
    .filter((file) => /^\d{10}\.json$/.test(file))
    .map((file) => parseInt(file, 10))
    .sort((a, b) => a - b);
}

function parseManifest(text: string): Partial<Manifest> | null {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

/** Null if it is damaged. */
function readManifest(store: Store, runId: number): Manifest | null | undefined {
  const text = store.read(store.layout.manifest(runId));
  if (text === undefined) return undefined;
  const manifest = parseManifest(text);
  if (Number(manifest?.formatVersion) > FORMAT_VERSION) {
    throw new DecantError(
      `The lake ${store.location} has format version ${manifest?.formatVersion}, ` +
        `and this release of Decant reads up to format version ${FORMAT_VERSION}.`,
      "Upgrade decant-lakehouse to open it.",
    );
  }
  const isWhole = manifest?.formatVersion && manifest.tables && manifest.views && manifest.builds;
  return isWhole && manifest.runId === runId ? migrated(manifest as Manifest) : null;
}

/** Nothing if it is damaged or gone. */
export function wholeManifest(store: Store, runId: number): Manifest | undefined {
  return readManifest(store, runId) ?? undefined;
}

export function newestWholeManifest(store: Store): Manifest | undefined {
  for (const runId of runIds(store).reverse()) {
    const manifest = wholeManifest(store, runId);
    if (manifest) return manifest;
  }
  return undefined;
}

export function lostManifest(store: Store, runId: number, fault: string): DecantError {
  const whole = newestWholeManifest(store)?.runId;
  const otherwise =
    whole === undefined
      ? "build a new lake from the landing files"
      : whole < runId
        ? `go back to run ${whole} with \`dataform restore ${whole}\``
        : "choose another run";
  return new DecantError(
    `${store.show(store.layout.manifest(runId))} ${fault}.`,
    `Put it back from a copy of the lake, or ${otherwise}.`,
  );
}

export function latestManifest(store: Store): Manifest | undefined {
  const runId = runIds(store).at(-1);
  if (runId === undefined) return undefined;
  // Between the listing and the reading, a later run and a vacuum may have come and gone.
  return readManifest(store, runId) ?? manifestOf(store, runIds(store).at(-1) ?? runId);
}

export function noRunYet(store: Store): DecantError {
  return new DecantError(
    `There is no run in ${store.location}.`,
    "Start with `dataform run`, or check --lake.",
  );
}

export function overtaken(store: Store, runId: number): DecantError {
  return new DecantError(
    `Another writer has published run ${runId} to ${store.location}, so this run published nothing.`,
    "Try again.",
  );
}

export function manifestOf(store: Store, runId: number): Manifest {
  const manifest = readManifest(store, runId);
  if (manifest) return manifest;
  if (manifest === null)
    throw lostManifest(store, runId, `is damaged: it is not the manifest of run ${runId}`);
  const kept = runIds(store);
  const [oldest, latest] = [kept[0], kept.at(-1)];
  if (oldest === undefined || latest === undefined) throw noRunYet(store);
  const isVacuumed = Number.isInteger(runId) && runId >= 1 && runId < oldest;
  throw new DecantError(
    isVacuumed
      ? `Run ${runId} has been vacuumed: the lake ${store.location} no longer has its tables.`
      : `The lake ${store.location} has no run ${runId}.`,
    `Choose ${oldest === latest ? `run ${latest}` : `a run from ${oldest} to ${latest}`}; ` +
      "`dataform history` lists them.",
  );
}

/** The last version in a table's log, even if the table has been dropped since. */
export function lastVersion(manifest: Manifest | undefined, name: string): number | undefined {
  return manifest?.tables[name] ?? manifest?.dropped?.[name];
}

/** What a run hands on to the next, without what describes the run itself. */
export function stateOf(state: LakeState): LakeState {
  return Object.fromEntries(Object.entries(state).filter(([key]) => !OF_THE_RUN.has(key))) as LakeState;
}

const OF_THE_RUN = new Set<string>([
  "formatVersion",
  "runId",
  "status",
  "startedAt",
  "finishedAt",
  "engine",
  "restoredRun",
  "error",
  "tables",
  "dropped",
  "attempt",
] satisfies Exclude<keyof AttemptedManifest, keyof LakeState>[]);
