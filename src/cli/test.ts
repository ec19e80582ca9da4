import type { Overrides } from "../compile/dataform";
import { compileProject } from "../compile/project";
import { DecantError } from "../errors";
import { runUnitTests, type TestResult } from "../inspect/unit-tests/run-tests";
import { overridesOf } from "./flags";
import type { TestCase } from "./junit";
import { counted, formatTable, paint, print, printable, printNotice } from "./output";
import { projectFolder } from "./project-folder";

const MOST_LINES = 20;

export default async function testCommand(
  named: string | undefined,
  flags: Overrides & { json?: boolean; junit?: string; tags?: string[] },
): Promise<void> {
  const project = await compileProject(projectFolder(named), overridesOf(flags));
  const results = await runUnitTests(project, flags.tags);
  if (results.length === 0) {
    const hint = 'A unit test is a SQLX file in definitions/ with type: "test".';
    // A tag that selects nothing is a mistake, whereas a new project simply has no tests yet.
    if (flags.tags)
      throw new DecantError(`No unit tests found with the tag ${flags.tags.join(" or ")}.`, hint);
    printNotice(`No unit tests found. ${hint}`);
  }
  const failed = results.filter((result) => !result.successful);
  if (failed.length > 0) process.exitCode = 1;
  if (flags.junit !== undefined)
    (await import("./junit")).writeJunit(flags.junit, "test", results.map(testCase));
  if (flags.json) return print(JSON.stringify(results, null, 2));
  for (const result of results) print(describeTest(result));
  print(`\n${counted(results.length - failed.length, "test")} passed, ${failed.length} failed.`);
}

function testCase({ name, file, successful, messages }: TestResult): TestCase {
  const outcome = successful ? "passed" : "failure";
  return { suite: "unit tests", name, file, outcome, message: messages.join("\n") };
}

/** For `run --run-tests`, whose standard output is the run's. */
export async function requirePassingTests(folder: string, overrides: Overrides): Promise<void> {
  const results = await runUnitTests(await compileProject(folder, overrides));
  const failed = results.filter((result) => !result.successful);
  for (const result of failed) process.stderr.write(`${describeTest(result)}\n`);
  if (failed.length > 0)
    throw new DecantError(`${counted(failed.length, "unit test")} failed, so nothing was run.`);
  printNotice(`${counted(results.length, "unit test")} passed.`);
}

function describeTest({ name, file, successful, messages, rows }: TestResult): string {
  if (successful) return `${printable(name)}: ${paint("green", "passed")}`;
  const shown = rows.slice(0, MOST_LINES).map(({ side, row }) => [side, ...Object.values(row)]);
  const lines = [
    ...messages.slice(0, MOST_LINES).map(printable),
    ...(rows[0] ? ["", formatTable(["", ...Object.keys(rows[0].row)], shown)] : []),
    ...(Math.max(rows.length, messages.length) > MOST_LINES ? ["… and more, which --json shows."] : []),
  ];
  const details = lines.join("\n").replace(/^(?=.)/gm, "    ");
  return `${printable(name)}: ${paint("red", "failed")} (${printable(file)})\n${details}\n`;
}
