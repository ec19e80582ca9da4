// Loads the packages that the default install leaves out, such as cloud SDKs and database drivers.
import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { codeOf, DecantError } from "./errors";
import { HOME } from "./home";

/**
 * Runs `load`, which imports optional peer dependencies. If one is missing, the error says how to install them.
 * @param purpose What needs them, to open a sentence: "A lake on S3".
 */
export async function loadOptional<T>(
  purpose: string,
  packages: string[],
  load: () => Promise<T>,
): Promise<T> {
  try {
    return await load();
  } catch (error) {
    if (codeOf(error) !== "ERR_MODULE_NOT_FOUND" && codeOf(error) !== "MODULE_NOT_FOUND") throw error;
    throw new DecantError(
      `${purpose} needs ${packages.join(" and ")}, which Decant does not install by default.`,
      `Run: ${installCommand(packages)}`,
    );
  }
}

/** It names the versions that Decant is tested with, and the folder from which Node will find them. */
function installCommand(packages: string[]): string {
  const { devDependencies = {} } = JSON.parse(readFileSync(join(HOME, "package.json"), "utf8"));
  const wanted = packages.map((name) => (devDependencies[name] ? `${name}@${devDependencies[name]}` : name));
  const modules = dirname(HOME);
  // In a clone they are development dependencies.
  if (basename(modules) !== "node_modules") return `npm install --include=dev --prefix ${quoted(HOME)}`;
  const root = dirname(modules);
  const isGlobal = basename(root) === "lib" || (process.platform === "win32" && basename(root) === "npm");
  const where = isGlobal ? "--global " : root === process.cwd() ? "" : `--prefix ${quoted(root)} `;
  return `npm install ${where}${wanted.join(" ")}`;
}

function quoted(path: string): string {
  if (/^[\w@./:\\-]+$/.test(path)) return path;
  return process.platform === "win32" ? `"${path}"` : `'${path.replaceAll("'", "'\\''")}'`;
}
