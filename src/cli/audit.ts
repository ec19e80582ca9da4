import type { Overrides } from "../compile/dataform";
import { compileProject } from "../compile/project";
import { DecantError, messageOf } from "../errors";
import { auditLake } from "../inspect/audit";
import { readLake } from "../inspect/reader";
import { resolveLake } from "../lake/address";
import type { Selection } from "../plan/select";
import { announce, type Audience } from "./announce";
import { printChecks, warningsOf } from "./findings";
import { overridesOf } from "./flags";
import { counted, paint, print, printError, printNotice, printWarning } from "./output";
import { projectFolder } from "./project-folder";

type Flags = Overrides &
  Selection &
  Audience & { lake: string; asOf?: number; memoryLimit?: string; json?: boolean; verbose?: boolean };

export default async function auditCommand(named: string | undefined, flags: Flags): Promise<void> {
  const about = {
    command: "audit",
    lake: resolveLake(flags.lake),
  } as const;
  const audited = await readLake(flags, async (reader) => {
    const project = await compileProject(projectFolder(named, flags.lake), overridesOf(flags));
    return { runId: reader.manifest.runId, ...(await auditLake(reader, project, flags)) };
  }).catch(async (thrown: unknown) => {
    const error = {
      message: messageOf(thrown),
      nextStep: thrown instanceof DecantError ? thrown.nextStep : undefined,
    };
    if (flags.json) print(JSON.stringify({ status: "failed", runId: null, error }, null, 2));
    await announce(flags, { ...about, hasFailed: true, error });
    throw thrown;
  });

  const { runId, checks, skippedDomains } = audited;
  if (skippedDomains.length > 0) printNotice(`Skipped ${skippedDomains.join(", ")}: no tables in the lake.`);
  const skipped = checks.flatMap(({ model, rule, skipped: why }) =>
    why ? `${model}: ${rule} was not checked, as ${why}.` : [],
  );
  skipped.forEach(printWarning);
  printChecks(checks, flags.verbose);
  for (const error of new Set(checks.map((check) => check.error))) if (error) printError(error);

  const failed = checks.filter(
    (check) => check.error || (check.action === "fail" && check.rowsFailed > 0),
  ).length;
  const warned = warningsOf({ checks, files: [] });
  if (failed > 0) process.exitCode = 1;
  if (flags.json) {
    const status = failed > 0 ? "failed" : "passed";
    print(
      JSON.stringify({ status, lake: about.lake, ...audited, warnings: [...skipped, ...warned] }, null, 2),
    );
  } else {
    const others = Object.entries({ warned: warned.length, skipped: skipped.length, failed });
    const passed = others.reduce((left, [, count]) => left - count, checks.length);
    const verdict = [
      `${counted(passed, "check")} passed`,
      ...others.flatMap(([what, n]) => (n > 0 ? `${n} ${what}` : [])),
    ];
    print(`${paint(failed > 0 ? "red" : "green", `Audited run ${runId}`)}: ${verdict.join(", ")}.`);
  }
  await announce(flags, { ...about, runId, checks, hasFailed: failed > 0, warnings: skipped });
}
