import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { HOME } from "../../src/home";

export type Files = Record<string, string | Uint8Array | null>;

const folders: string[] = [];

export async function removeTemporaryFolders(): Promise<void> {
  await Promise.all(folders.splice(0).map((folder) => rm(folder, { recursive: true, force: true })));
}

/** A new folder, removed after the test file. */
export function temporaryFolder(files: Files = {}): string {
  const folder = mkdtempSync(join(tmpdir(), "decant-test-"));
  folders.push(folder);
  writeFiles(folder, files);
  return folder;
}

/** Null deletes a file. */
export function writeFiles(folder: string, files: Files): void {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    if (content === null) rmSync(path);
    else writeFileSync(path, content);
  }
}

/** A project with Decant's includes, these shipped domains, and these files on top. */
export function projectWith(files: Files, domains: string[] = []): string {
  const folder = temporaryFolder();
  const own = domains.flatMap((domain) => [`definitions/${domain}`, `assertions/${domain}`]);
  for (const path of ["dataform.json", "includes", "definitions/control.js", ...own]) {
    cpSync(join(HOME, path), join(folder, path), { recursive: true });
  }
  writeFiles(folder, files);
  return folder;
}
