import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { HOME } from "../../src/home";
import { temporaryFolder } from "../support/files";
import { cleanCopy, commitAll, exec, installed, packed } from "./support";

const TOP3 = ["query", "select * from beverage_gold.top3", "--format", "csv"];

test("installed from npm pack, it makes a project, runs it, and answers from it", async () => {
  const { tarball, paths } = await packed();
  const tops = new Set(paths.map((path) => path.split("/")[0]));
  tops.delete("README.md");
  expect([...tops].sort().join(" ")).toBe(
    "LICENSE assertions bin dataform.json definitions dist includes package.json seeds",
  );

  const { folder, decant } = await installed(tarball);
  await decant("init", "mine");
  expect(await decant("run", "mine")).toContain("Published run 1");
  const answer = await decant(...TOP3);
  expect(answer).toMatch(/^dsregion,ranking,tpgroup,ttlvolume\n.+,1,/);
  await decant("report", "--out", "report.html");
  expect(readFileSync(join(folder, "report.html"), "utf8")).toContain("beverage_gold.top3");
  await decant("export", "--out", "out", "--format", "xlsx", "--actions", "top3");
  expect(await decant("format", "mine", "--actions", "**/top3.sqlx")).toContain("Formatted");

  // With no project named or at hand, the shipped one runs from below node_modules.
  await exec(folder, "npx", "--no-install", "dataform", "run", "--lake", "shipped", "--tags", "beverage");
  expect(await decant(...TOP3, "--lake", "shipped")).toBe(answer);

  const mine = join(folder, "mine");
  await exec(mine, "npm", "ci");
  const stock = await exec(
    mine,
    process.execPath,
    join(HOME, "node_modules/@dataform/cli/bundle.js"),
    "compile",
    "--json",
    "--timeout",
    "5m",
  );
  const names = (graph: string) =>
    JSON.parse(graph)
      .targets.map(({ schema, name }: never) => `${schema}.${name}`)
      .sort();
  expect(names(stock)).toEqual(names(await decant("compile", "mine", "--json")));
});

test("installed from a git URL, it builds itself, makes a project and runs it", async () => {
  const repository = await cleanCopy();
  await commitAll(repository);

  const { folder, decant } = await installed(`git+${pathToFileURL(repository)}`);
  expect(existsSync(join(folder, "node_modules", "esbuild"))).toBe(false);
  await decant("init", "mine");
  expect(await decant("run", "mine", "--tags", "beverage")).toContain("Published run 1");
  expect(await decant(...TOP3)).toMatch(/^dsregion,ranking,tpgroup,ttlvolume\n.+,1,/);
});

test("npm link puts the command on the PATH, and printed steps then use its name", async () => {
  const [checkout, prefix] = [await cleanCopy(), temporaryFolder()];
  symlinkSync(join(HOME, "node_modules"), join(checkout, "node_modules"));
  await exec(checkout, "env", `npm_config_prefix=${prefix}`, "npm", "link");
  const printed = await exec(prefix, "sh", "-c", 'PATH="$PWD/bin:$PATH" dataform init mine');
  expect(printed).toMatch(/^ {2}cd mine\n {2}dataform run$/m);
});
