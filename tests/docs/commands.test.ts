import { execFile } from "node:child_process";
import { chmodSync, cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { beforeAll, expect, it } from "vitest";
import { HOME } from "../../src/home";
import { BIN } from "../support/cli";
import { projectWith, temporaryFolder } from "../support/files";

const PAGES = ["README.md", ...readdirSync(join(HOME, "docs")).map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith(".md"),
);
/** own-domain.test.ts, tests/package and tests/spark run the commands on these. */
const TESTED_ELSEWHERE = ["docs/own-domain.md", "docs/install.md", "docs/spark.md"];

const textOf = (page: string) => readFileSync(join(HOME, page), "utf8");

/** A bucket, a server or a dataset in an example is made up, and must never be asked for. */
const ADDRESS = /\w:\/\/|\bkaggle:/;

/** The page's shell blocks and CI steps that call Decant, and need only this machine. */
function scriptsOf(page: string): string[] {
  const blocks = textOf(page).matchAll(/^```sh\n([^]*?)^```|- run: (.*)/gm);
  return Array.from(blocks, ([, block, step]) => block ?? step!).filter(
    (script) => /^(npx (--no-install )?)?(dataform|decant) /m.test(script) && !ADDRESS.test(script),
  );
}

const PROGRAMS = {
  "bin/dataform": `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`,
  "bin/npx": '#!/bin/sh\n[ "$1" = --no-install ] && shift\nshift\nexec dataform "$@"\n',
};
const home = temporaryFolder(PROGRAMS);
const project = projectWith({}, readdirSync(join(HOME, "seeds")));
const shell = (script: string, cwd: string) =>
  promisify(execFile)("sh", ["-ec", script], {
    cwd,
    env: { ...process.env, HOME: home, PATH: join(home, "bin") + delimiter + process.env.PATH },
  });

// Each page starts from a project whose lake has had two runs.
beforeAll(async () => {
  for (const program of Object.keys(PROGRAMS)) chmodSync(join(home, program), 0o755);
  cpSync(join(HOME, "seeds"), join(project, "seeds"), { recursive: true });
  cpSync(join(HOME, "seeds", "beverage"), join(home, "exports"), { recursive: true });
  await shell("dataform run --tags beverage; dataform run", project);
});

it.each(PAGES.filter((page) => !TESTED_ELSEWHERE.includes(page) && scriptsOf(page).length > 0))(
  "the commands in %s succeed",
  async (page) => {
    const copy = temporaryFolder();
    cpSync(project, copy, { recursive: true });
    const { stdout, stderr } = await shell(scriptsOf(page).join("\n"), copy);
    expect(stdout + stderr).not.toBe("");
  },
);

it("no page or message has a command that could fetch a stranger's package", () => {
  const sources = readdirSync(join(HOME, "src"), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts") && !name.endsWith("invocation.ts"))
    .map((name) => `src/${name}`);
  const fetching = /\b(npx|npm (exec|install|i)( -g)?) (-y |--yes )?(dataform|decant)\b/;
  expect([...PAGES, ...sources].filter((file) => fetching.test(textOf(file)))).toEqual([]);
});

it("every link between the pages leads to a file", () => {
  const dead = PAGES.flatMap((page) =>
    Array.from(textOf(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g), ([, link]) =>
      join(dirname(page), link!),
    ).filter((path) => !existsSync(join(HOME, path))),
  );
  expect(dead).toEqual([]);
});

it("npm start's script builds the samples and prints the three answers", async () => {
  const { stdout } = await shell(
    `"${process.execPath}" scripts/start.mjs --lake "${join(temporaryFolder(), "lake")}"`,
    HOME,
  );
  expect(stdout).toMatch(/Published run 1[^]*ranking +tpgroup[^]*dsmonth +ttlvolume[^]*dsbrand +minvolume/);
});
