import type { Command } from "commander";
import type { Overrides } from "../compile/dataform";
import { isProject } from "../compile/files";
import { DecantError } from "../errors";
import { diffNextRun, diffRuns } from "../inspect/diff/diff";
import type { Difference } from "../inspect/diff/difference";
import type { RunOptions } from "../run/options";
import { toMarkdown, toText } from "./diff-format";
import { printChecks } from "./findings";
import { overridesOf, runId } from "./flags";
import { print } from "./output";
import { terminalObserver } from "./progress";
import { projectFolder } from "./project-folder";

type Flags = Omit<RunOptions, "project"> &
  Overrides & { format: "text" | "markdown" | "json"; exitCode?: boolean };

/** The flags that mean something between two past runs. The rest describe the next one. */
const OF_PAST_RUNS = ["format", "exitCode", "lake", "memoryLimit"];

export default async function diffCommand(
  first: string | undefined,
  second: string | undefined,
  flags: Flags,
  command: Command,
): Promise<void> {
  if (first !== undefined && second !== undefined) {
    refuseFlagsOfNextRun(command);
    return show(await diffRuns(flags, runId(first), runId(second)), flags);
  }
  if (first !== undefined && /^\d+$/.test(first) && !isProject(first))
    throw new DecantError(`Name the run to compare run ${first} with.`, "For example: dataform diff 3 4");

  const observer = terminalObserver();
  const options = { ...flags, project: projectFolder(first, flags.lake), compile: overridesOf(flags) };
  const { result, difference, error } = await diffNextRun(options, observer).finally(observer.clear);
  printChecks(result.checks);
  if (difference) show(difference, flags, error?.message);
  if (error) throw new DecantError(`The next run would fail.\n${error.message}`, error.nextStep);
}

function refuseFlagsOfNextRun(command: Command): void {
  const given = command.options.filter((option) => {
    const name = option.attributeName();
    return !OF_PAST_RUNS.includes(name) && command.getOptionValueSource(name) === "cli";
  });
  if (given.length === 0) return;
  throw new DecantError(
    `Two past runs are compared whole, so ${given.map(({ long }) => long).join(", ")} cannot apply.`,
    "Name no runs to see what the next one would change.",
  );
}

function show(difference: Difference, { format, exitCode }: Flags, failure?: string): void {
  if (format === "json")
    print(JSON.stringify({ ...difference, error: failure && { message: failure } }, null, 2));
  else print(format === "markdown" ? toMarkdown(difference, failure) : toText(difference));
  if (exitCode && difference.tables.length + difference.unread.length > 0) process.exitCode = 1;
}
