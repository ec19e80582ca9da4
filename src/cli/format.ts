import { readFileSync, writeFileSync } from "node:fs";
import { extname, join, relative, resolve, sep } from "node:path";
import { isProject, projectFiles } from "../compile/files";
import { formatSource } from "../compile/format/layout";
import { DecantError, messageOf } from "../errors";
import { counted, print, printable } from "./output";

interface Flags {
  /** As in the stock command line, these are patterns for files. */
  actions?: string[];
  check?: boolean;
  ignoreJsFiles?: boolean;
}

const GLOB: Record<string, string> = {
  "**/": "(.*/)?",
  "**": ".*",
  "*": "[^/]*",
  "?": "[^/]",
  "{": "(",
  "}": ")",
  ",": "|",
};

export default async function formatCommand(folder = ".", flags: Flags): Promise<void> {
  if (!isProject(folder))
    throw new DecantError(`${folder} is not a Dataform project.`, "Name the project's folder.");
  const files = chooseFiles(folder, flags);
  const [changed, faults]: [string[], string[]] = [[], []];
  for (const file of files) {
    try {
      const bytes = readFileSync(join(folder, file));
      const source = bytes.toString();
      if (!bytes.equals(Buffer.from(source))) throw new Error("It is not UTF-8.");
      const formatted = formatSource(source, extname(file) === ".js" ? ".js" : ".sqlx");
      if (formatted === source) continue;
      if (!flags.check) writeFileSync(join(folder, file), formatted);
      changed.push(file);
    } catch (error) {
      faults.push(`${file}: ${messageOf(error)}`);
    }
  }

  for (const file of changed) print(`${flags.check ? "Needs formatting:" : "Formatted"} ${printable(file)}`);
  if (faults.length > 0)
    throw new DecantError(
      `${counted(faults.length, "file")} could not be formatted, and stayed as before.\n${faults.join("\n")}`,
    );
  if (flags.check && changed.length > 0)
    throw new DecantError(
      `${counted(changed.length, "file")} would be reformatted.`,
      "Run it without --check.",
    );
  if (changed.length === 0) print("All files are formatted correctly.");
}

function chooseFiles(folder: string, { actions, ignoreJsFiles }: Flags): string[] {
  const slashed = (path: string): string => path.replaceAll(sep, "/");
  const all = projectFiles(folder)
    .map(slashed)
    .filter((file) => file.endsWith(".sqlx") || (file.endsWith(".js") && !ignoreJsFiles));
  const patterns = actions?.flatMap((list) => list.split(/,(?![^{]*})/));
  const chosen = patterns?.flatMap((pattern) => {
    const inProject = slashed(relative(folder, resolve(folder, pattern)));
    const glob = inProject.replace(/\*\*\/?|[^\w/-]/g, (piece) => GLOB[piece] ?? `\\${piece}`);
    const matches = all.filter((file) => new RegExp(`^(${glob})$`).test(file));
    if (matches.length > 0) return matches;
    throw new DecantError(
      `No file to format matches ${pattern}.`,
      'Give paths in the project, such as "definitions/**/*.sqlx".',
    );
  });
  return [...new Set(chosen ?? all)];
}
