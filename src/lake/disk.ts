// The file operations that the lake's guarantees rest on.
import { constants, copyFileSync, linkSync, mkdirSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { existsSync, rmSync } from "node:fs";
import { open } from "node:fs/promises";
import { dirname } from "node:path";
import { codeOf, DecantError, messageOf } from "../errors";

const isAbsent = (error: unknown): boolean => codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR";

export function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    if (isAbsent(error)) return undefined;
    throw error;
  }
}

export function listIfPresent(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (isAbsent(error)) return [];
    throw error;
  }
}

/** Makes a folder and its parents. Returns those to flush before a new entry in it is sure to last. */
export function makeFolder(folder: string): string[] {
  const first = mkdirSync(folder, { recursive: true });
  const changed = [folder];
  for (let made = folder; first && made.length >= first.length; made = dirname(made)) {
    changed.push(dirname(made));
  }
  return changed;
}

/** What exFAT and some network shares answer when asked for a hard link. */
const NO_HARD_LINKS = new Set(["EPERM", "ENOTSUP", "EOPNOTSUPP", "ENOSYS", "EISDIR"]);

/** Gives a file a second name, all at once. Returns false, changing nothing, if that name is taken. */
export function putIfAbsent(source: string, target: string): boolean {
  try {
    linkSync(source, target);
    return true;
  } catch (error) {
    if (codeOf(error) === "EEXIST") return false;
    if (!NO_HARD_LINKS.has(codeOf(error) ?? "")) throw error;
  }
  // Without hard links the file still appears whole, and the lake's lock keeps other runs from the name.
  if (existsSync(target)) return false;
  const copy = `${source}.copy`;
  rmSync(copy, { force: true });
  copyFileSync(source, copy, constants.COPYFILE_FICLONE);
  renameSync(copy, target);
  return true;
}

/** Windows, and some network file systems, cannot flush a folder. */
const CANNOT_FLUSH = new Set(["EISDIR", "EINVAL", "EPERM", "ENOTSUP"]);
/** Enough for the file system to serve many with one journal commit, and far below the open-file limit. */
const FLUSHES_AT_ONCE = 16;

async function flushOne(path: string): Promise<void> {
  try {
    const handle = await open(path, process.platform === "win32" ? "r+" : "r");
    await handle.sync().finally(() => handle.close());
  } catch (error) {
    if (!CANNOT_FLUSH.has(codeOf(error) ?? "")) throw error;
  }
}

/** Waits until these files and folders would outlast a power cut. */
export async function flush(paths: Iterable<string>): Promise<void> {
  const queue = new Set(paths).values();
  const drain = async (): Promise<void> => {
    for (const path of queue) await flushOne(path);
  };
  await Promise.all(Array.from({ length: FLUSHES_AT_ONCE }, drain));
}

/** Rewords the failures of a disk that a user can mend. Any other error is returned as it is. */
export function explainDiskError(error: unknown, lake: string): unknown {
  switch (codeOf(error)) {
    case "ENOSPC":
    case "EDQUOT":
      return new DecantError(
        `The disk that holds the lake ${lake} is full. The lake is as the last run left it.`,
        "Free some space, with `dataform vacuum` or otherwise, and try again.",
      );
    case "EACCES":
    case "EPERM":
    case "EROFS":
      return new DecantError(
        `The lake ${lake} is closed to this user: ${messageOf(error)}.`,
        "Change its permissions, or choose another folder with --lake.",
      );
    case "ENOTDIR":
    case "EEXIST":
      return new DecantError(
        `A file stands where the lake ${lake} needs a folder: ${messageOf(error)}.`,
        "Move that file, or choose another folder with --lake.",
      );
    default:
      return error;
  }
}
