import { DecantError, InDoubt, messageOf } from "../../errors";
import type { Manifest } from "../../lake/manifest";
import { stateOf } from "../../lake/runs";
import { essenceOf } from "../../plan/novelty";
import { logRun } from "../control";
import type { Draft } from "../draft";
import type { Workshop } from "../workshop";

/** Publishes a run whose checks have passed, unless it found nothing new. */
export async function publishSuccess(workshop: Workshop, draft: Draft): Promise<void> {
  const { previous, journal } = workshop;
  const isNothingNew =
    previous?.status === "published" &&
    draft.catalog.changed.size === 0 &&
    essenceOf(stateOf(previous), draft.atStart) === essenceOf(stateOf(draft.finished()), draft.contents());
  if (isNothingNew) journal.result.status = "unchanged";
  else await commit(workshop, draft, "published");
}

/** A failed run publishes its logs, and nothing else. `untouched` is the lake as the run found it. */
export async function publishFailure(workshop: Workshop, untouched: Draft, error: unknown): Promise<void> {
  const { result, warning } = workshop.journal;
  result.status = "failed";
  result.pruned = [];
  result.error = {
    message: messageOf(error),
    nextStep: error instanceof DecantError ? error.nextStep : undefined,
    ...(error instanceof InDoubt && { mayBePublished: true }),
  };
  for (const file of result.files) {
    if (["loaded", "replaced", "renamed", "removed"].includes(file.status)) file.status = "discarded";
  }
  try {
    await commit(workshop, untouched, "failed");
  } catch (cause) {
    result.runId = null;
    warning(`The failure could not be logged in the lake: ${messageOf(cause)}`);
  }
}

async function commit(
  { transaction, engines, journal }: Workshop,
  draft: Draft,
  status: Manifest["status"],
): Promise<void> {
  if (!transaction) throw new Error("A dry run publishes nothing.");
  const [{ runId }, { result }, { catalog }] = [transaction, journal, draft];
  const { startedAt, engine, error } = result;
  const finishedAt = new Date().toISOString();
  const record = { runId, status, startedAt, finishedAt, engine, error: error?.message };
  const state = draft.finished();
  await logRun(
    { catalog, local: await engines.local(), newFolder: () => transaction.newFolder() },
    record,
    result,
  );
  await transaction.commit(record, state, catalog.changed);
  transaction.warnings.forEach(journal.warning);
  result.status = status;
  result.runId = runId;
}
