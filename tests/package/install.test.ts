import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { HOME } from "../../src/home";
import { temporaryFolder } from "../support/files";
import { cleanCopy, exec } from "./support";

async function installed(
  source: string,
): Promise<{ folder: string; decant: (...args: string[]) => Promise<string> }> {
  const folder = temporaryFolder({ "package.json": '{ "private": true }' });
  await exec(folder, "npm", "install", source);
  return { folder, decant: (...args) => exec(folder, "npx", "decant", ...args) };
}

const TOP3 = ["query", "select * from beverage_gold.top3", "--format", "csv"];

test("installed from npm pack, it makes a project, runs it, and answers from it", async () => {
  const checkout = await cleanCopy();
  symlinkSync(join(HOME, "node_modules"), join(checkout, "node_modules"));
  const listing = await exec(checkout, "npm", "pack", "--json");
  const [{ filename, files }] = JSON.parse(listing.slice(listing.search(/^\[/m)));
  const tops = new Set(files.map(({ path }: { path: string }) => path.split("/")[0]));
  tops.delete("README.md");
  expect([...tops].sort().join(" ")).toBe(
    "LICENSE assertions bin dataform.json definitions dist includes package.json seeds",
  );

  const { folder, decant } = await installed(join(checkout, filename));
  await decant("init", "mine");
  expect(await decant("run", "mine")).toContain("Published run 1");
  const answer = await decant(...TOP3);
  expect(answer).toMatch(/^dsregion,ranking,tpgroup,ttlvolume\n.+,1,/);
  await decant("report", "--out", "report.html");
  expect(readFileSync(join(folder, "report.html"), "utf8")).toContain("beverage_gold.top3");
  await decant("export", "--out", "out", "--format", "xlsx", "--actions", "top3");
  expect(await decant("format", "mine", "--actions", "**/top3.sqlx")).toContain("Formatted");

  // With no project named or at hand, the shipped one runs from below node_modules.
  await exec(folder, "npx", "dataform", "run", "--lake", "shipped", "--tags", "beverage");
  expect(await decant(...TOP3, "--lake", "shipped")).toBe(answer);

  const mine = join(folder, "mine");
  await exec(mine, "npm", "install");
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
  await exec(repository, "git", "init", "--quiet");
  await exec(repository, "git", "add", "--all");
  await exec(
    repository,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "commit",
    "--quiet",
    "--message",
    "Test",
  );

  const { folder, decant } = await installed(`git+${pathToFileURL(repository)}`);
  expect(existsSync(join(folder, "node_modules", "esbuild"))).toBe(false);
  await decant("init", "mine");
  expect(await decant("run", "mine")).toContain("Published run 1");
  expect(await decant(...TOP3)).toMatch(/^dsregion,ranking,tpgroup,ttlvolume\n.+,1,/);
});
