import { constants } from "node:os";
import { join } from "node:path";
import type { Overrides } from "../compile/dataform";
import { SETTINGS_FILES, SOURCE_FOLDERS } from "../compile/files";
import { compileProject } from "../compile/project";
import { DecantError, messageOf } from "../errors";
import { isAddress, publicAddress } from "../lake/address";
import { Lake } from "../lake/lake";
import { Engines } from "../engines/engines";
import { chooseLanding } from "../run/survey/landing";
import type { RunResult } from "../run/result";
import { run, type RunOptions } from "../run/run";
import { watch } from "./watch";
import { announce, type Audience } from "./announce";
import { exporterFor, type ExportFlags, type ExportResult } from "./export-after-run";
import { printFindings, warningsOf } from "./findings";
import { overridesOf } from "./flags";
import { print, printError, printNotice, shellWord } from "./output";
import { terminalObserver } from "./progress";
import { projectFolder } from "./project-folder";
import { printSummary } from "./summary";

type Flags = Omit<RunOptions, "project"> &
  Overrides &
  Audience &
  ExportFlags & {
    json?: boolean;
    verbose?: boolean;
    watch?: boolean;
    settle: number;
    runTests?: boolean;
    executionTimeout?: number;
  };

type Outcome = Partial<RunResult> & { export?: ExportResult };

/** The lake is safe whenever the process dies, so a run that is slow to stop is simply left. */
const GRACE_MS = 3000;

export default async function runCommand(named: string | undefined, flags: Flags): Promise<void> {
  const signal = stopSignal();
  const options = {
    ...flags,
    project: projectFolder(named, flags.lake),
    compile: overridesOf(flags),
    signal,
  };
  if (!flags.watch) {
    const { status, error } = await runOnce(options, flags);
    if (status === "failed" || error) process.exitCode ??= 1;
    return;
  }

  const landing = await landingToWatch(options);
  if (landing && isAddress(landing)) {
    throw new DecantError(
      `--watch works on a landing folder, and ${publicAddress(landing)} is an address.`,
      "Run on a schedule instead: a run that finds nothing new downloads no data.",
    );
  }
  const folders = [
    ...(landing ? [landing] : []),
    ...[...SETTINGS_FILES, ...SOURCE_FOLDERS].map((path) => join(options.project, path)),
  ];
  await watch({ folders, ignore: flags.lake, settleMs: flags.settle * 1000, signal }, async () => {
    if ((await runOnce(options, flags)).status !== "failed") options.fullRefresh = false;
    if (!signal.aborted) printNotice(`Watching ${landing ?? options.project}. Press Ctrl-C to stop.`);
  });
}

/** The project need not compile yet, as the watch is there to see it mended. */
async function landingToWatch({
  project: folder,
  lake,
  landing,
  compile,
}: RunOptions): Promise<string | undefined> {
  const project = await compileProject(folder, compile).catch(() => undefined);
  if (project && !project.actions.some((action) => action.source)) return landing;
  const state = (await Lake.open(lake, new Engines().local)).latest();
  return chooseLanding(folder, landing, state, project && { project, lake }).folder;
}

async function runOnce(options: RunOptions, flags: Flags): Promise<Outcome> {
  const observer = terminalObserver();
  // A watch prints one line for each run, so that a program can read them as they come.
  const printJson = (value: object): void => print(JSON.stringify(value, null, flags.watch ? 0 : 2));
  const deadline = flags.executionTimeout ? AbortSignal.timeout(flags.executionTimeout) : undefined;
  const signal = AbortSignal.any([options.signal ?? [], deadline ?? []].flat());
  let outcome: Outcome;
  try {
    const exportAfter = await exporterFor(flags, options);
    if (flags.runTests)
      await (await import("./test")).requirePassingTests(options.project, overridesOf(flags));
    let result = await run({ ...options, signal }, observer).finally(observer.clear);
    if (flags.dryRun) result = await (await import("./dry-run")).withBinding(result, { ...options, signal });
    printFindings(result, flags.verbose);
    if (!flags.json)
      printSummary(result, flags.lake === "lake" ? "" : ` --lake ${shellWord(flags.lake)}`, flags.verbose);
    const exported = await exportAfter(result, signal);
    outcome = exported;
    if (flags.json) printJson({ ...exported, warnings: [...exported.warnings, ...warningsOf(result)] });
  } catch (thrown) {
    const error = signal.aborted
      ? new DecantError(
          `${deadline?.aborted ? "--execution-timeout has passed" : "Interrupted"}. Nothing was published.`,
        )
      : thrown;
    printError(error);
    const nextStep = error instanceof DecantError ? error.nextStep : undefined;
    outcome = { status: "failed", runId: null, error: { message: messageOf(error), nextStep } };
    if (flags.json) printJson(outcome);
  }
  await announceRun(outcome, flags);
  return outcome;
}

function announceRun(outcome: Outcome, { junit, notify, dryRun, lake }: Flags): Promise<void> {
  const skipped = (outcome.actions ?? [])
    .filter(({ kind, outcome: done }) => kind === "assertion" && done === "unchanged")
    .map(({ name, reason }) => ({ suite: "unchanged", name, outcome: "skipped" as const, message: reason }));
  // A schedule would repeat the same warnings about the landing folder every few minutes.
  const warnings = outcome.status === "unchanged" ? [] : outcome.warnings;
  return announce(
    { junit, notify: dryRun ? undefined : notify },
    {
      lake,
      ...outcome,
      command: "run",
      hasFailed: outcome.status === "failed" || Boolean(outcome.error),
      warnings,
    },
    skipped,
  );
}

function stopSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ["SIGINT", "SIGTERM"] as const) {
    process.once(name, () => {
      process.exitCode = 128 + constants.signals[name];
      controller.abort();
      setTimeout(() => process.kill(process.pid, name), GRACE_MS).unref();
    });
  }
  return controller.signal;
}
