import { lstatSync, readdirSync, readlinkSync, realpathSync, statSync, type BigIntStats } from "node:fs";
import { join } from "node:path";
import { codeOf, DecantError } from "../../errors";
import { OWN_FOLDER } from "../../lake/layout";
import { naming } from "../fault";
import { withoutExports } from "./exports";

export interface DiskFile {
  /** Below the landing folder, with forward slashes, in NFC. */
  name: string;
  path: string;
  stats: Pick<BigIntStats, "size" | "mtimeMs">;
  /** A remote file is not at `path` until this has been called. What is there then never changes. */
  fetch?: () => Promise<void>;
}

export type LocalFile = DiskFile & { stats: BigIntStats };

/** Hidden files, Office's lock files, what systems leave in folders, and downloads under way. */
const IGNORED =
  /^(\.|~\$|(__MACOSX|Thumbs\.db|desktop\.ini|\$RECYCLE\.BIN|lost\+found)$)|(\.(crdownload|part|partial|tmp)|:Zone\.Identifier|~)$/i;

/** Folders that keep the files of old versions beside today's, by an entry that marks them. */
export const OTHER_FOLDERS = [
  [OWN_FOLDER, "a lake, so its files are not read. Move it out of the landing folder."],
  ["_delta_log", "a Delta table, so its files are not read. Put it in the lake's folder, and declare it."],
] as const;

export function isIgnored(baseName: string): boolean {
  return IGNORED.test(baseName);
}

/**
 * Every file below a folder. Links are followed, and each folder is visited once.
 * @param warn Hears of what cannot be a landing file, though its owner may think it one.
 */
export function walk(landing: string, exclude: string[], warn?: (message: string) => void): LocalFile[] {
  if (!statOf(landing)?.isDirectory()) {
    throw new DecantError(
      `The landing folder ${landing} is not a folder, or does not exist.`,
      "Check --landing.",
    );
  }
  const visited = new Set(exclude.filter((folder) => statOf(folder)).map((folder) => realpathSync(folder)));
  const files: LocalFile[] = [];

  const visit = (folder: string, prefix: string): void => {
    visited.add(realpathSync(folder));
    const entries = withoutExports(folder, readdirSync(folder).sort(), exclude);
    const other = prefix && OTHER_FOLDERS.find(([mark]) => entries.includes(mark));
    if (other) return warn?.(`${prefix.slice(0, -1)} is ${other[1]}`);
    for (const entry of entries) {
      if (isIgnored(entry)) continue;
      const [path, name] = [join(folder, entry), prefix + entry.normalize()];
      try {
        const stats = statOf(path);
        if (stats?.isFile()) files.push({ name, path, stats });
        else if (stats?.isDirectory() && !visited.has(realpathSync(path))) visit(path, `${name}/`);
        else if (!stats && entry.includes("\ufffd")) {
          throw new DecantError(`The name of ${name} is not valid UTF-8.`, "Rename it.");
        } else if (!stats && lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
          warn?.(
            `${name} is a link to ${readlinkSync(path)}, which is not there. Mend the link, or remove it.`,
          );
        }
      } catch (error) {
        throw naming(name, error);
      }
    }
  };
  try {
    visit(landing, "");
  } catch (error) {
    throw naming(landing, error);
  }
  return files;
}

/** Nothing for a path that has gone, or for a link that leads nowhere. */
export function statOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true });
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "ELOOP"].includes(codeOf(error) ?? "")) return undefined;
    throw error;
  }
}

/** Differs after any write to a file, even one that puts its size and modification time back. */
export function stampOf(stats: BigIntStats | undefined): string {
  return stats ? `${stats.size}:${stats.mtimeNs}:${stats.ctimeNs}:${stats.ino}` : "gone";
}
