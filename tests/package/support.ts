import { execFile } from "node:child_process";
import { cpSync, existsSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { promisify } from "node:util";
import { HOME } from "../../src/home";
import { temporaryFolder } from "../support/files";

/** A user's environment: without the checkout's own programs on the path, or the settings of the npm that runs the tests. */
const ENVIRONMENT = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(package|lifecycle|config_local_prefix)/.test(name),
    ),
  ),
  PATH: process.env.PATH?.split(delimiter)
    .filter((folder) => !folder.includes("node_modules"))
    .join(delimiter),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_fund: "false",
  // Else npx would look in the registry for a program that the install failed to provide.
  npm_config_yes: "false",
};

/** Runs a program, and throws unless it succeeds. */
export async function exec(cwd: string, program: string, ...args: string[]): Promise<string> {
  return (await promisify(execFile)(program, args, { cwd, env: ENVIRONMENT, maxBuffer: 2 ** 26 })).stdout;
}

/** The checkout as a clone would have it, with any uncommitted edits. */
export async function cleanCopy(wanted: (path: string) => boolean = () => true): Promise<string> {
  const folder = temporaryFolder();
  const listed = await exec(HOME, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const path of listed
    .split("\0")
    .filter((each) => each && wanted(each) && existsSync(join(HOME, each))))
    cpSync(join(HOME, path), join(folder, path));
  return folder;
}

/** What `npm pack` makes of the checkout. */
export async function packed(): Promise<{ tarball: string; paths: string[] }> {
  const checkout = await cleanCopy();
  symlinkSync(join(HOME, "node_modules"), join(checkout, "node_modules"));
  const listing = await exec(checkout, "npm", "pack", "--json");
  const [{ filename, files }] = JSON.parse(listing.slice(listing.search(/^\[/m)));
  return { tarball: join(checkout, filename), paths: files.map(({ path }: { path: string }) => path) };
}

export async function installed(
  source: string,
): Promise<{ folder: string; decant: (...args: string[]) => Promise<string> }> {
  const folder = temporaryFolder({ "package.json": '{ "private": true }' });
  await exec(folder, "npm", "install", source);
  return { folder, decant: (...args) => exec(folder, "npx", "--no-install", "decant", ...args) };
}

export async function commitAll(folder: string): Promise<void> {
  await exec(folder, "git", "init", "--quiet");
  await exec(folder, "git", "add", "--all");
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  await exec(folder, "git", ...author, "commit", "--quiet", "--message", "Test");
}
