import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { DecantError, messageOf } from "../errors";
import { HOME } from "../home";

/** Contents by path below a project, with forward slashes. */
export type Files = Record<string, string | Uint8Array>;

/** Decant's own files at and below these paths. */
export function shippedFiles(paths: string[]): Files {
  const below = (path: string): string[] =>
    statSync(join(HOME, path)).isDirectory()
      ? readdirSync(join(HOME, path))
          .sort()
          .flatMap((name) => below(`${path}/${name}`))
      : [path];
  const found = paths.filter((path) => existsSync(join(HOME, path))).flatMap(below);
  return Object.fromEntries(found.map((path) => [path, readFileSync(join(HOME, path))]));
}

/** Writes files that do not exist yet. It replaces nothing, and a failure leaves nothing. */
export function writeNew(folder: string, files: Files): void {
  const made: string[] = [];
  try {
    for (const [name, content] of Object.entries(files)) {
      const path = join(folder, name);
      const newFolder = mkdirSync(dirname(path), { recursive: true });
      if (newFolder) made.push(newFolder);
      // Noted first, as a full disk leaves part of a file.
      if (!existsSync(path)) made.push(path);
      writeFileSync(path, content, { flag: "wx" });
    }
  } catch (error) {
    for (const path of made) rmSync(path, { recursive: true, force: true });
    throw new DecantError(`${folder} cannot be written: ${messageOf(error)}`, "Name another folder.");
  }
}
