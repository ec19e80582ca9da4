// One writer's try at one run. Its Delta commits wait in one object until its manifest exists, and that object also
// lists the data files to take out again if it never does.
import { randomBytes } from "node:crypto";
import { join } from "node:path";
import type { Action } from "../delta/actions";
import type { Layout } from "../layout";
import type { Staged } from "../staging";

export interface Attempt {
  runId: number;
  attempt: string;
}

export type StagedCommit = Staged & { actions: Action[] };

export function newAttempt(runId: number): Attempt {
  return { runId, attempt: randomBytes(8).toString("hex") };
}

export function pathOfAttempt(layout: Layout, { runId, attempt }: Attempt): string {
  return join(layout.staged, `run-${runId}-${attempt}.json`);
}

export function attemptNamed(file: string): Attempt | undefined {
  const [, digits, attempt] = /^run-(\d+)-([0-9a-f]{16})\.json$/.exec(file) ?? [];
  return attempt ? { runId: Number(digits), attempt } : undefined;
}

export function formatAttempt(commits: StagedCommit[]): string {
  return JSON.stringify(commits.map(({ table, version, actions }) => ({ table, version, actions })));
}

/** Nothing for one that has been finished or cleared away meanwhile. */
export function parseAttempt(text: string | undefined): StagedCommit[] {
  return JSON.parse(text ?? "[]");
}
