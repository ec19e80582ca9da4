import { readdirSync, realpathSync, statSync, type BigIntStats } from "node:fs";
import { join } from "node:path";
import { codeOf, DecantError } from "../../errors";
import { naming } from "../fault";

export interface DiskFile {
  /** Below the landing folder, with forward slashes, in NFC. */
  name: string;
  path: string;
  stats: BigIntStats;
}

/** Hidden files, Office's lock files, what systems leave in folders, and downloads under way. */
const IGNORED =
  /^(\.|~\$|(__MACOSX|Thumbs\.db|desktop\.ini|\$RECYCLE\.BIN|lost\+found)$)|(\.(crdownload|part|partial|tmp)|:Zone\.Identifier|~)$/i;

export function isIgnored(baseName: string): boolean {
  return IGNORED.test(baseName);
}

/** Every file below a folder. Links are followed, and each folder is visited once. */
export function walk(landing: string, exclude: string[]): DiskFile[] {
  if (!statOf(landing)?.isDirectory()) {
    throw new DecantError(
      `The landing folder ${landing} is not a folder, or does not exist.`,
      "Check --landing.",
    );
  }
  const visited = new Set(exclude.filter((folder) => statOf(folder)).map((folder) => realpathSync(folder)));
  const files: DiskFile[] = [];

  const visit = (folder: string, prefix: string): void => {
    visited.add(realpathSync(folder));
    for (const entry of readdirSync(folder).sort()) {
      if (isIgnored(entry)) continue;
      const [path, name] = [join(folder, entry), prefix + entry.normalize()];
      try {
        const stats = statOf(path);
        if (stats?.isFile()) files.push({ name, path, stats });
        else if (stats?.isDirectory() && !visited.has(realpathSync(path))) visit(path, `${name}/`);
        else if (!stats && entry.includes("\ufffd")) {
          throw new DecantError(`The name of ${name} is not valid UTF-8.`, "Rename it.");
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
