import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";

export const SETTINGS_FILES = ["workflow_settings.yaml", "dataform.json"];
export const SOURCE_FOLDERS = ["definitions", "includes", "assertions"];

export function isProject(folder: string): boolean {
  return SETTINGS_FILES.some((file) => existsSync(join(folder, file)));
}

/** The files that can take part in a compilation, relative to the project. A lake beside them costs nothing. */
export function projectFiles(root: string): string[] {
  const below = (path: string): string[] => {
    const found = statSync(join(root, path), { throwIfNoEntry: false });
    if (!found?.isDirectory()) return found ? [path] : [];
    return readdirSync(join(root, path))
      .filter((name) => !name.startsWith(".") && name !== "node_modules")
      .sort()
      .flatMap((name) => below(join(path, name)));
  };
  return [...SETTINGS_FILES, "package.json", ...SOURCE_FOLDERS].flatMap(below);
}
