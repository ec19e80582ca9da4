import { isDeepStrictEqual } from "node:util";
import { DecantError, messageOf } from "../../errors";
import type { Transaction } from "../../lake/lake";
import type { LakeState, Manifest } from "../../lake/manifest";
import type { Catalog } from "../catalog/catalog";
import { logRun } from "../control";
import type { Engines } from "../../engines/engines";
import type { RunResult } from "../result";

/** A lake's content as a run would leave it. */
export interface Draft {
  catalog: Catalog;
  state: LakeState;
}

export interface Publisher {
  transaction: Transaction;
  engines: Engines;
  result: RunResult;
  warn(message: string): void;
}

/** Publishes a run whose checks have passed, unless it found nothing new. */
export async function publishSuccess(publisher: Publisher, draft: Draft): Promise<void> {
  const { previous } = publisher.transaction;
  const isNothingNew =
    previous?.status === "published" &&
    draft.catalog.changed.size === 0 &&
    isDeepStrictEqual(basisOf(previous), basisOf(draft.state));
  if (isNothingNew) publisher.result.status = "unchanged";
  else await commit(publisher, draft, "published");
}

/** A failed run publishes its logs, and nothing else. `untouched` is the lake as the run found it. */
export async function publishFailure(publisher: Publisher, untouched: Draft, error: unknown): Promise<void> {
  const { result } = publisher;
  result.status = "failed";
  result.error = {
    message: messageOf(error),
    nextStep: error instanceof DecantError ? error.nextStep : undefined,
  };
  for (const file of result.files) {
    if (file.status === "loaded" || file.status === "replaced") file.status = "discarded";
  }
  try {
    await commit(publisher, untouched, "failed");
  } catch (cause) {
    result.runId = null;
    publisher.warn(`The failure could not be logged in the lake: ${messageOf(cause)}`);
  }
}

async function commit(
  publisher: Publisher,
  { catalog, state }: Draft,
  status: Manifest["status"],
): Promise<void> {
  const { transaction, engines, result } = publisher;
  const { runId } = transaction;
  const { startedAt, engine, error } = result;
  const record = {
    runId,
    status,
    startedAt,
    finishedAt: new Date().toISOString(),
    engine,
    error: error?.message,
  };
  await logRun(
    { catalog, local: await engines.local(), newFolder: () => transaction.newFolder() },
    record,
    result,
  );
  await transaction.commit(record, state, catalog.changed);
  transaction.warnings.forEach(publisher.warn);
  result.status = status;
  result.runId = runId;
}

/** What is worth a run of its own. Stamps count only by what they make stale: a volatile action's move in every run. */
function basisOf({ landing, views, macros = {}, constraints = {}, sources, builds }: LakeState): unknown {
  const built = Object.entries(builds).map(([name, { fingerprint, inputs }]) => {
    const stale = Object.entries(inputs).flatMap(([input, stamp]) =>
      stamp === builds[input]?.stamp ? [] : [input, builds[input] ? "" : stamp],
    );
    return [name, [fingerprint, stale]];
  });
  return JSON.parse(
    JSON.stringify([landing, views, macros, constraints, sources, Object.fromEntries(built)]),
  );
}
