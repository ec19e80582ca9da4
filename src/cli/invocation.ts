import { existsSync, realpathSync } from "node:fs";
import { delimiter, join } from "node:path";
import { HOME } from "../home";
import { shellWord } from "./output";

const NAMES = ["dataform", "decant"];

/**
 * How the user can start this program again, for a command that they will paste. It is never a bare `npx decant`
 * or `npx dataform`: outside an install, those fetch other people's packages.
 */
export function invocation(): string {
  const program = realpathSync(join(HOME, "bin", "decant.mjs"));
  // npm lends these folders to the command that it runs, and the user's shell does not have them.
  const folders = (process.env.PATH ?? "").split(delimiter).filter((each) => !each.includes("node_modules"));
  const onPath = NAMES.find((name) => {
    const found = folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
    return found !== undefined && realpathSync(found) === program;
  });
  return onPath ?? `node ${shellWord(program)}`;
}
