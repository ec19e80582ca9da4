import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { withoutExports } from "../intake/landing/exports";

/**
 * Calls `work` now, and again whenever the folders have changed and then stood still for `settleMs`.
 * It polls, because file events miss changes on network shares, where exports often land.
 */
export async function watch(
  options: { folders: string[]; ignore?: string; settleMs: number; signal: AbortSignal },
  work: () => Promise<void>,
): Promise<void> {
  const { settleMs, signal } = options;
  const look = (): string => options.folders.flatMap((folder) => listing(folder, options.ignore)).join("\n");
  let seen = look();
  let handled: string | undefined;
  while (!signal.aborted) {
    const now = look();
    if (now === seen && now !== handled) {
      handled = now;
      await work();
    }
    seen = now;
    await sleep(settleMs, undefined, { signal }).catch(() => undefined);
  }
}

/** A line for each file below a path. One that goes while it is listed shows as a change next time. */
function listing(path: string, ignore: string | undefined): string[] {
  try {
    const found = statSync(path);
    if (!found.isDirectory()) return [`${path} ${found.size} ${found.ctimeMs}`];
    if (ignore && resolve(path) === resolve(ignore)) return [];
    return withoutExports(path, readdirSync(path), ignore ? [ignore] : []).flatMap((name) =>
      name.startsWith(".") ? [] : listing(join(path, name), ignore),
    );
  } catch {
    return [];
  }
}
