// The library of includes: the files of a project that are Decant's, and that `upgrade` replaces.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { projectFiles } from "../compile/files";
import { HOME } from "../home";

export const LIBRARY_FOLDER = "includes/decant/";
export const LIBRARY_RECORD = `${LIBRARY_FOLDER}library.json`;

/** The library's version, and each file's checksum as Decant wrote it, which tells an edited file from an old one. */
export interface LibraryRecord {
  version: number;
  files?: Record<string, string>;
}

/** Dataform makes a global only of a file at the top of includes/, so such a line stands there for each module. */
const FORWARDER = /^module\.exports = require\("\.\.?\/decant\/[\w/-]+"\);\s*$/;

/**
 * The text of each of the library's files, by its path in a project.
 * @param wantsFormerPath Which to keep of the paths below includes/ that only earlier projects require.
 */
export function libraryFiles(wantsFormerPath: (path: string) => boolean = () => false): Map<string, string> {
  const files = new Map<string, string>();
  for (const path of projectFiles(HOME).map((each) => each.replaceAll(sep, "/"))) {
    if (!path.startsWith("includes/") && path !== "definitions/control.js") continue;
    const text = readFileSync(join(HOME, path), "utf8");
    const isOurs = FORWARDER.test(text)
      ? path.split("/").length === 2 || wantsFormerPath(path)
      : path.startsWith(LIBRARY_FOLDER) || path === "definitions/control.js";
    if (isOurs && path !== LIBRARY_RECORD) files.set(path, text);
  }
  const record: LibraryRecord = {
    version: libraryVersion(),
    files: Object.fromEntries([...files].map(([path, text]) => [path, checksum(text)])),
  };
  return files.set(LIBRARY_RECORD, `${JSON.stringify(record, null, 2)}\n`);
}

export function libraryVersion(): number {
  return (JSON.parse(readFileSync(join(HOME, LIBRARY_RECORD), "utf8")) as LibraryRecord).version;
}

/** Git may change a file's line ends, which is no edit. */
export function checksum(text: string): string {
  return createHash("sha256").update(text.replaceAll("\r\n", "\n")).digest("hex").slice(0, 16);
}
