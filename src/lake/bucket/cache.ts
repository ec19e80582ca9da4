// Local copies of remote files. A path names one content for good, so a copy never goes stale. Any number of
// processes share the folder: each says since when it has been at work, and none evicts what another has used since.
import { randomBytes } from "node:crypto";
import {
  type Dirent,
  linkSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  utimesSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { codeOf, DecantError, messageOf } from "../../errors";
import { cacheFolder } from "../cache-folder";
import { listIfPresent } from "../disk";
import { liveness, thisProcess } from "../holder";
import { claimName, parseClaim } from "../lock";
import { once } from "../once";

const DEFAULT_LIMIT = "10GB";
/** For a process in another container or on another host, which cannot be asked. */
const LONGEST_WORK_MS = 48 * 3_600_000;
/** Some file systems keep times to two seconds. */
const TICK_MS = 2_000;

const opened = new Map<string, Cache>();

export class Cache {
  /** This process's own. It goes when the process does. */
  readonly scratch: string;
  private readonly arriving = new Map<string, Promise<void>>();
  private readonly limit = limitOf(process.env.DECANT_CACHE_LIMIT || DEFAULT_LIMIT);
  private hasGrown = false;

  private constructor(readonly folder: string) {
    this.scratch = join(folder, "work", claimName({ ...thisProcess(), folderId: "", since: Date.now() }));
    try {
      // It holds the users' data, wherever they keep their home.
      mkdirSync(this.scratch, { recursive: true, mode: 0o700 });
    } catch (error) {
      throw this.explain(error);
    }
    process.once("exit", () => {
      this.trim(Infinity);
      quietly(() => rmSync(this.scratch, { recursive: true, force: true }));
    });
  }

  static open(): Cache {
    const folder = cacheFolder();
    if (!opened.has(folder)) opened.set(folder, new Cache(folder));
    return opened.get(folder)!;
  }

  /** Makes sure of a copy at `path`. If there is none, `download` writes one to the path that it is given. */
  async fetch(
    path: string,
    size: number | undefined,
    download: (draft: string) => Promise<void>,
  ): Promise<void> {
    if (this.has(path, size)) return;
    await once(this.arriving, path, async () => {
      const draft = this.newPath();
      try {
        await download(draft);
        this.admit(path, () => renameSync(draft, path));
      } catch (error) {
        rmSync(draft, { force: true });
        throw this.explain(error);
      }
    });
    this.arriving.delete(path);
  }

  /** Asking counts as use, and so keeps the copy until this process ends. */
  has(path: string, size?: number): boolean {
    try {
      utimesSync(path, new Date(), new Date());
      return size === undefined || statSync(path).size === size;
    } catch {
      return false;
    }
  }

  /** Keeps a file that this machine has uploaded. If it cannot, the file is fetched when it is needed. */
  keep(source: string, path: string): void {
    quietly(() => this.admit(path, () => linkSync(source, path)));
  }

  /** A free path in scratch. */
  newPath(): string {
    return join(this.scratch, randomBytes(8).toString("hex"));
  }

  /** Evicts the copies that have gone unused longest, down to the limit. It spares those used since `spareSince`. */
  trim(spareSince: number): void {
    const since = Math.min(spareSince, ...this.othersAtWork()) - TICK_MS;
    if (!this.hasGrown) return;
    const copies = ["lakes", "landings"].flatMap((kind) => copiesIn(join(this.folder, kind)));
    let bytes = copies.reduce((sum, { size }) => sum + size, 0);
    for (const { path, size, used } of copies.sort((a, b) => a.used - b.used)) {
      if (bytes <= this.limit || used >= since) break;
      bytes -= size;
      quietly(() => {
        if (statSync(path).mtimeMs < since) rmSync(path);
        for (let folder = dirname(path); folder !== this.folder; folder = dirname(folder)) rmdirSync(folder);
      });
    }
    this.hasGrown = bytes > this.limit;
  }

  private admit(path: string, move: () => void): void {
    mkdirSync(dirname(path), { recursive: true });
    move();
    this.hasGrown = true;
  }

  /** When each began. It clears away the scratch of the dead. */
  private othersAtWork(): number[] {
    const work = dirname(this.scratch);
    return listIfPresent(work).flatMap((name) => {
      const claim = parseClaim(name);
      if (!claim || join(work, name) === this.scratch) return [];
      const state = liveness(claim);
      if (state === "alive" || (state === "unknown" && Date.now() - claim.since < LONGEST_WORK_MS))
        return claim.since;
      quietly(() => rmSync(join(work, name), { recursive: true, force: true }));
      return [];
    });
  }

  private explain(error: unknown): unknown {
    if (!/^(ENOSPC|EDQUOT|EACCES|EPERM|EROFS|ENOTDIR|EEXIST)$/.test(codeOf(error) ?? "")) return error;
    return new DecantError(
      `The cache ${this.folder} cannot be written: ${messageOf(error)}.`,
      "Set DECANT_CACHE to a folder of your own that has room.",
    );
  }
}

function limitOf(text: string): number {
  const [, amount, unit = "", binary] = /^\s*(\d+(?:\.\d+)?)\s*(?:([KMGT])(i)?)?B?\s*$/i.exec(text) ?? [];
  if (amount !== undefined && (unit || Number(amount) === 0))
    return Number(amount) * (binary ? 1024 : 1000) ** ("KMGT".indexOf(unit.toUpperCase()) + 1);
  throw new DecantError(
    `DECANT_CACHE_LIMIT is ${JSON.stringify(text)}, which is not a size.`,
    "Set it to one such as 10GB.",
  );
}

/** A lake's notes, such as the hashes of its landing files, are small and costly to lose. */
function copiesIn(folder: string): { path: string; size: number; used: number }[] {
  let entries: Dirent[] = [];
  quietly(() => (entries = readdirSync(folder, { withFileTypes: true })));
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return path.endsWith(join("_decant", "cache")) ? [] : copiesIn(path);
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats ? { path, size: stats.size, used: stats.mtimeMs } : [];
  });
}

/** For tidying, which another process may be doing too. */
function quietly(work: () => unknown): void {
  try {
    work();
  } catch {
    // The next command tries again.
  }
}
