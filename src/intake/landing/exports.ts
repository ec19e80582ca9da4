// `run --export` lists its files in a hidden one beside them, so that they are never taken for deliveries.
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";

export const EXPORT_RECORD = ".decant-export.json";

export interface ExportRecord {
  /** See lakeFrom. */
  lake: string;
  /** By name. A file that may be under way has no state yet. */
  files: Record<string, { edition?: string; size?: number; modified?: number }>;
}

/** A lake's address, or its folder from `folder`, so that the two can move together. */
export function lakeFrom(folder: string, lake: string): string {
  if (/^\w+:\/\//.test(lake)) return lake.replace(/\/+$/, "");
  return relative(real(resolve(folder)), real(resolve(lake)));
}

/** The lake may have been deleted, to be built anew. */
function real(path: string): string {
  return existsSync(path) || path === dirname(path)
    ? realpathSync(path)
    : join(real(dirname(path)), basename(path));
}

/** What this lake exported to a folder. To any other lake, those files are deliveries like the rest. */
export function exportedTo(folder: string, lake: string): ExportRecord["files"] {
  try {
    const record = JSON.parse(readFileSync(join(folder, EXPORT_RECORD), "utf8")) as ExportRecord;
    return record.lake === lakeFrom(folder, lake) ? { ...record.files } : {};
  } catch {
    return {};
  }
}

/** A folder's entries, less the exports of any of `lakes`. */
export function withoutExports(folder: string, entries: string[], lakes: string[]): string[] {
  if (!entries.includes(EXPORT_RECORD)) return entries;
  const exported = new Set(lakes.flatMap((lake) => Object.keys(exportedTo(folder, lake))));
  return entries.filter((entry) => !exported.has(entry));
}
