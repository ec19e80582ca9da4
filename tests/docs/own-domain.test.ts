// Follows docs/own-domain.md as a reader would. The files, the commands and their output all come from the page.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { HOME } from "../../src/home";
import { start } from "../support/cli";
import { temporaryFolder, writeFiles } from "../support/files";
import { queryLake } from "../support/lakehouse";

const page = readFileSync(join(HOME, "docs", "own-domain.md"), "utf8");

/** A block under a line that is only a path is that file. `sh` is commands, and `text` what the last one prints. */
const blocks = [...page.matchAll(/(?:^`(\S+)`\n\n)?^```(\w+)\n([^]*?)^```$/gm)].map(
  ([, path, language, body]) => ({
    path,
    language,
    body: body!,
  }),
);

let folder = temporaryFolder();
const project = join(folder, "library");
const outputs: { printed: string; shown: string }[] = [];

async function type(command: string): Promise<string> {
  const [program, ...args] = [...command.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
  if (program === "cd") return (folder = join(folder, args[0]!));
  expect(program).toBe("dataform");
  const { status, stdout, stderr } = await start(args, { cwd: folder }).finished;
  expect(status, `${command}\n${stderr}`).toBe(0);
  return stdout;
}

beforeAll(async () => {
  let printed = "";
  for (const { path, language, body } of blocks) {
    if (path) writeFiles(folder, { [path]: body });
    else if (language === "text") outputs.push({ printed, shown: body });
    else for (const command of body.trim().split("\n")) printed = await type(command);
  }
});

test("each command prints what the page shows", () => {
  expect(outputs.length).toBeGreaterThan(0);
  // The page leaves out paragraphs, such as the next steps.
  for (const { printed, shown } of outputs) expect(`\n\n${printed}\n`).toContain(`\n\n${shown}\n`);
});

test("the page's expectations and its assertion are checked", async () => {
  const checks = await queryLake(
    join(project, "lake"),
    "SELECT rule, rows_failed FROM control.quality_log WHERE run_id = 2",
  );
  expect(Object.fromEntries(checks.map((check) => [check.rule, check.rows_failed]))).toMatchObject({
    has_date: "1",
    fine_is_modest: "1",
    accounts_for_every_row: "0",
    fines_add_up: "0",
  });
});

test("the report has the page's dashboard, with the lake's values", () => {
  const html = readFileSync(join(project, "report.html"), "utf8");
  const report = JSON.parse(/<script type="application\/json" id="report">(.*?)<\/script>/s.exec(html)![1]!);
  expect(report.dashboards).toMatchObject([
    {
      title: "Library",
      figures: [{ value: "4.20" }],
      charts: [
        {
          grid: {
            rows: [
              ["Centre", "3"],
              ["Harbour", "2"],
            ],
          },
        },
      ],
    },
  ]);
});

test("the models that it says to copy from exist", () => {
  const examples = [...page.matchAll(/\| `(definitions\/\S+)`/g)].map(([, path]) => path!);
  expect(examples.length).toBeGreaterThan(0);
  expect(examples.filter((path) => !existsSync(join(HOME, path)))).toEqual([]);
});
