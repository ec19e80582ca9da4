// Decides what an upgrade does to each file of a project's library.
import { posix } from "node:path";
import { checksum, LIBRARY_FOLDER, LIBRARY_RECORD } from "./library";
import { FIRST_VERSION } from "./upgrade-first-version";

export interface UpgradePlan {
  /** The text of each file to write, or null for one to remove. */
  changes: Map<string, string | null>;
  /** Files that the user edited and Decant has changed too, each with where its new version is. */
  edited: { path: string; newVersion: string }[];
  /** Files of version 1 that stay because they use an edited one. Their new versions would pass the edit by. */
  heldBack: string[];
}

/**
 * @param present The text of the project's files.
 * @param recorded The checksums that its library's record has.
 * @param wanted The files of Decant's own library.
 */
export function planUpgrade(
  present: Map<string, string>,
  recorded: Record<string, string>,
  wanted: Map<string, string>,
): UpgradePlan {
  const plan: UpgradePlan = { changes: new Map(), edited: [], heldBack: [] };
  const former: string[] = [];
  for (const path of new Set([...wanted.keys(), ...Object.keys({ ...FIRST_VERSION, ...recorded })])) {
    const [own, next] = [present.get(path), wanted.get(path)];
    if (own === undefined) {
      if (next !== undefined) plan.changes.set(path, next);
      continue;
    }
    if (next !== undefined && checksum(own) === checksum(next)) continue;
    if (path === LIBRARY_RECORD || [recorded[path], FIRST_VERSION[path]].includes(checksum(own))) {
      plan.changes.set(path, next ?? null);
      continue;
    }
    if (next === undefined) continue;

    const moved = path.replace("includes/", LIBRARY_FOLDER);
    if (moved !== path && wanted.has(moved)) {
      // A file that builds on the library's own module loses nothing by staying.
      if (requiredBy(path, own).includes(moved)) continue;
      plan.edited.push({ path, newVersion: moved });
      former.push(path);
    } else if (checksum(next) !== (recorded[path] ?? FIRST_VERSION[path]) || present.has(`${path}.new`)) {
      plan.edited.push({ path, newVersion: `${path}.new` });
      if (present.get(`${path}.new`) !== next) plan.changes.set(`${path}.new`, next);
    }
  }

  // The list grows as it is walked, which follows a chain of any length.
  for (const used of former) {
    for (const path of plan.changes.keys()) {
      if (!(path in FIRST_VERSION) || !requiredBy(path, present.get(path) ?? "").includes(used)) continue;
      plan.changes.delete(path);
      plan.heldBack.push(path);
      former.push(path);
    }
  }
  plan.heldBack.sort();
  return plan;
}

function requiredBy(path: string, text: string): string[] {
  return [...text.matchAll(/require\(["']([^"']+?)(?:\.js)?["']\)/g)].map(([, request = ""]) =>
    posix.join(request.startsWith(".") ? posix.dirname(path) : "", `${request}.js`),
  );
}
