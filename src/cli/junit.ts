// Results as JUnit XML, which CI services show test by test.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { DecantError, messageOf } from "../errors";
import type { CheckResult } from "../run/result";
import { describeCheck, sampleTable } from "./findings";

export interface TestCase {
  suite: string;
  name: string;
  file?: string;
  /** A warning passes, with its message as output. */
  outcome: "passed" | "warning" | "failure" | "error" | "skipped";
  message?: string;
  details?: string;
}

export function checkCase(check: CheckResult): TestCase {
  const { model: suite, rule: name, file, action, rowsFailed, error, skipped, description } = check;
  const named = { suite, name, file };
  if (error) return { ...named, outcome: "error", message: error };
  if (skipped) return { ...named, outcome: "skipped", message: skipped };
  if (rowsFailed === 0) return { ...named, outcome: "passed" };
  const details = [description && `Expected: ${description}`, sampleTable(check)].filter(Boolean).join("\n");
  return {
    ...named,
    outcome: action === "fail" ? "failure" : "warning",
    message: describeCheck(check),
    details,
  };
}

export function writeJunit(path: string, command: string, cases: TestCase[]): void {
  const suites = [...new Set(cases.map(({ suite }) => suite))].sort().map((suite) => {
    const own = cases.filter((each) => each.suite === suite);
    return `  <testsuite name="${xml(suite, true)}" ${counts(own)}>\n${own.map(element).join("\n")}\n  </testsuite>\n`;
  });
  const document = `<testsuites name="dataform ${command}" ${counts(cases).replace(/ skipped=.*/, "")}>\n${suites.join("")}</testsuites>\n`;
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, `<?xml version="1.0" encoding="UTF-8"?>\n${document}`);
  } catch (error) {
    throw new DecantError(
      `${path} cannot be written: ${messageOf(error)}`,
      "Give --junit a file that you can write.",
    );
  }
}

function counts(cases: TestCase[]): string {
  const count = (outcome: TestCase["outcome"]): number =>
    cases.filter((each) => each.outcome === outcome).length;
  return `tests="${cases.length}" failures="${count("failure")}" errors="${count("error")}" skipped="${count("skipped")}"`;
}

function element({ suite, name, file, outcome, message = "", details }: TestCase): string {
  const open = `    <testcase classname="${xml(suite, true)}" name="${xml(name, true)}"${file ? ` file="${xml(file, true)}"` : ""}`;
  if (outcome === "passed") return `${open}/>`;
  const body = xml([message, details].filter(Boolean).join("\n"));
  const child =
    outcome === "warning"
      ? `<system-out>Warning: ${body}</system-out>`
      : `<${outcome} message="${xml(message.split("\n")[0] ?? "", true)}">${outcome === "skipped" ? "" : body}</${outcome}>`;
  return `${open}>\n      ${child}\n    </testcase>`;
}

/** XML cannot hold most control characters even as entities, so they are spelt out. */
function xml(text: string, isAttribute = false): string {
  return text
    .replace(
      /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu,
      (bad) => `\\u${bad.charCodeAt(0).toString(16).padStart(4, "0")}`,
    )
    .replace(isAttribute ? /[&<>"\t\n\r]/g : /[&<>\r]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
