// The names of data files, on disk and in a log.
import { randomBytes } from "node:crypto";
import { basename, join, sep } from "node:path";
import { DecantError } from "../../errors";

export function isInside(folder: string, path: string): boolean {
  return path.startsWith(folder + sep);
}

export function toLogPath(tableFolder: string, path: string): string {
  const segments = path.slice(tableFolder.length + 1).split(sep);
  return segments.map((segment) => encodeURIComponent(segment).replaceAll("%3D", "=")).join("/");
}

export function fromLogPath(tableFolder: string, logPath: string): string {
  const path = join(tableFolder, decodeURIComponent(logPath));
  if (isInside(tableFolder, path)) return path;
  throw new DecantError(
    `The log of ${tableFolder} is damaged: it names ${logPath}, which is outside the table.`,
    "Put the log back from a copy of the lake.",
  );
}

/**
 * Readers take partition values from the log, so a folder's name only has to guide the eye. Keeping it plain
 * spares it the readers' differing ways of decoding a path.
 */
function partitionFolder(column: string, value: string): string {
  const plain = (text: string): string => text.replace(/[^\w.-]|\.$/g, "_").slice(0, 100);
  // Delta ignores a folder whose name starts with an underscore or a dot.
  return `${plain(column).replace(/^[_.]/, "p$&")}=${plain(value)}`;
}

export function newDataPath(tableFolder: string, partition: Record<string, string>, runId: number): string {
  const folders = Object.entries(partition).map(([column, value]) => partitionFolder(column, value));
  return join(tableFolder, ...folders, `run-${runId}-${randomBytes(8).toString("hex")}.parquet`);
}

/** The run that brought a data file into the lake; nothing for a file that the lake did not name. */
export function runOfDataPath(path: string): number | undefined {
  const match = /^run-(\d+)-[0-9a-f]{16}\.parquet$/.exec(basename(path));
  return match ? Number(match[1]) : undefined;
}
