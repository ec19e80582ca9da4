import { existsSync, readdirSync, statSync } from "node:fs";
import { join, sep } from "node:path";

export const SETTINGS_FILES = ["workflow_settings.yaml", "dataform.json"];
export const SOURCE_FOLDERS = ["definitions", "includes", "assertions"];

export function isProject(folder: string): boolean {
  return SETTINGS_FILES.some((file) => existsSync(join(folder, file)));
}

/** The files that can take part in a compilation, relative to the project. A lake beside them costs nothing. */
export function projectFiles(root: string): string[] {
  const within = (folder: string): string[] =>
    readdirSync(join(root, folder), { withFileTypes: true })
      .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => (entry.isFile() ? folder + sep + entry.name : below(folder + sep + entry.name)));
  const below = (path: string): string[] => {
    const found = statSync(join(root, path), { throwIfNoEntry: false });
    return found?.isDirectory() ? within(path) : found ? [path] : [];
  };
  return [...SETTINGS_FILES, "package.json", ...SOURCE_FOLDERS].flatMap(below);
}
