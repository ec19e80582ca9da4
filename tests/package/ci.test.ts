import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { parse } from "yaml";
import { HOME } from "../../src/home";
import { temporaryFolder, writeFiles } from "../support/files";
import { commitAll, exec, installed, packed } from "./support";

const KINDS = {
  samples: [],
  inferred: ["--from", "inferred/exports"],
  empty: ["--empty"],
};
const clones = temporaryFolder();

const stepsIn = (steps: { run?: string }[]): string[] => steps.flatMap(({ run }) => run ?? []);
const recipeOf = (kind: string): string[] =>
  stepsIn(parse(readFileSync(join(clones, kind, ".github/workflows/decant.yml"), "utf8")).jobs.check.steps);

beforeAll(async () => {
  const { folder, decant } = await installed((await packed()).tarball);
  writeFiles(folder, { "inferred/exports/orders.csv": "order_id,total\n1,2.50\n2,4.00\n" });
  for (const [kind, flags] of Object.entries(KINDS)) {
    await decant("init", kind, ...flags);
    await commitAll(join(folder, kind));
    await exec(clones, "git", "clone", "--quiet", join(folder, kind));
  }
  // A clone must owe nothing to the install that wrote it.
  rmSync(folder, { recursive: true });
});

test.each(Object.keys(KINDS))(
  "a new project's CI passes, step by step, in a clean clone: %s",
  async (kind) => {
    const clone = join(clones, kind);
    let printed = "";
    for (const step of recipeOf(kind)) printed = await exec(clone, "sh", "-c", step);
    expect(printed).toContain(kind === "empty" ? "0 tests passed" : "Published run 1");
    expect(await exec(clone, "git", "status", "--porcelain")).toBe("");

    const stock = join(HOME, "node_modules/@dataform/cli/bundle.js");
    expect(await exec(clone, process.execPath, stock, "compile", "--timeout", "5m")).toContain("Compiled");
  },
);

test("the manual shows the steps that init writes", () => {
  const shown = /```yaml\n([^]*?)```/.exec(readFileSync(join(HOME, "docs/install.md"), "utf8"))![1]!;
  expect(stepsIn(parse(shown))).toEqual(recipeOf("samples"));
});
