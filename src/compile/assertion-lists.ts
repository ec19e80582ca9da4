// Dataform loads only what is in definitions/, and its sandbox cannot list a folder. So that a file in assertions/
// needs no `require` by hand, and the stock command line still sees it, the lists that require them are kept here.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, posix, sep } from "node:path";
import { projectFiles } from "./files";

const HEADING =
  "// Decant keeps this list of the files in assertions/, as Dataform loads only definitions/.\n";

/**
 * Brings the lists up to date, and returns the project's files as they then are. A list that someone wrote by hand
 * only gains the lines that it lacks.
 */
export function listAssertions(root: string): string[] {
  const found = projectFiles(root);
  const files = found.map((file) => file.replaceAll(sep, "/"));
  const scripts = new Map(
    files
      .filter((file) => /^definitions\/.*\.js$/.test(file))
      .map((file) => [file, readFileSync(join(root, file), "utf8")]),
  );
  const isKept = (text: string): boolean => text.startsWith(HEADING.trimEnd());
  const byHand = [...scripts.values()].filter((text) => !isKept(text));

  const lists = new Map<string, string>();
  for (const [file, text] of scripts) if (isKept(text)) lists.set(file, HEADING);
  for (const file of files.filter((each) => /^assertions\/.*\.sqlx$/.test(each))) {
    // A line that was commented out counts: its author meant the assertion to be left alone.
    if (byHand.some((text) => text.includes(file))) continue;
    const [, folder = ""] = /^assertions\/([^/]+)\//.exec(file) ?? [];
    const list = posix.join("definitions", folder, "assertions.js");
    const before = (lists.get(list) ?? scripts.get(list) ?? HEADING).trimEnd();
    lists.set(list, `${before}\nrequire(${JSON.stringify(posix.relative(posix.dirname(list), file))});\n`);
  }
  const stale = [...lists].filter(
    ([list, text]) => text !== scripts.get(list)?.replaceAll("\r\n", "\n") || text === HEADING,
  );
  for (const [list, text] of stale) save(join(root, list), text);
  return stale.length > 0 ? projectFiles(root) : found;
}

function save(path: string, text: string): void {
  try {
    if (text === HEADING) return rmSync(path, { force: true });
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  } catch {
    // In a project that cannot be written, the compiler warns of each assertion that is left out.
  }
}
