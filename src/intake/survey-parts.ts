// Spark and Hive write one table as a folder: orders.parquet/part-00000-….parquet, beside _SUCCESS. Each writing
// gives the parts new names, so the folder is the delivery.
import { createHash } from "node:crypto";
import { DecantError } from "../errors";
import type { LandingFile } from "./landing/files";
import type { DiskFile } from "./landing/walk";

/** The folder, any partitions such as `year=2025`, and the part. */
const PART = /^(.+?)((?:\/[^/=]+=[^/]*)*)\/part-[^/]*$/;
const HIVE_NULL = "__HIVE_DEFAULT_PARTITION__";

export interface PartFolder<File = DiskFile> {
  name: string;
  parts: File[];
  /** `_SUCCESS` and its like. */
  markers: File[];
}

/** The folders that hold nothing but parts and their markers. */
export function partFolders<File extends DiskFile>(files: File[]): PartFolder<File>[] {
  const folders = new Map<string, File[]>();
  for (const { name } of files) {
    const folder = PART.exec(name.replace(/\/_temporary\/.*\//, "/"))?.[1];
    if (folder !== undefined) folders.set(folder, []);
  }
  for (const file of folders.size > 0 ? files : []) {
    for (const { index } of file.name.matchAll(/\//g)) folders.get(file.name.slice(0, index))?.push(file);
  }
  return [...folders].flatMap(([name, within]) => {
    const isMarker = (file: DiskFile): boolean => /\/_[^/=]*(\/|$)/.test(file.name.slice(name.length));
    const [markers, parts] = [within.filter(isMarker), within.filter((file) => !isMarker(file))];
    // A person's part-1.csv and part-2.csv are files in their own right.
    const isWritten =
      markers.length > 0 || parts.every((file) => /\/part-(r-|m-)?\d{5}[^/]*$/.test(file.name));
    return isWritten && parts.every((file) => PART.exec(file.name)?.[1] === name)
      ? { name, parts, markers }
      : [];
  });
}

export function refuseUnfinished({ name, markers }: PartFolder): void {
  if (!markers.some((marker) => marker.name.startsWith(`${name}/_temporary/`))) return;
  throw new DecantError(
    `${name} is still being written: it holds _temporary.`,
    "Run again once the job that writes it has finished.",
  );
}

/** One file that stands for a folder's parts. Their names play no part in its content. */
export function joined(name: string, parts: LandingFile[]): LandingFile {
  const contents = parts.map((part) => `${part.hash}${PART.exec(part.name)?.[2]}\n`).sort();
  return {
    ...parts[0]!,
    name,
    hash: createHash("sha256").update(contents.join("")).digest("hex"),
    size: parts.reduce((sum, { size }) => sum + size, 0),
    modified: parts.reduce((latest, { modified }) => Math.max(latest, modified), -Infinity),
    parts,
  };
}

/** The columns that a part's path stands for. An empty value is NULL. */
export function partitionOf(part: string): [header: string, value: string][] {
  const unescaped = (text: string): string =>
    text.replace(/%([0-7][0-9A-F])/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  return (PART.exec(part)?.[2] ?? "")
    .split("/")
    .slice(1)
    .map((folder) => {
      const at = folder.indexOf("=");
      const value = folder.slice(at + 1);
      return [unescaped(folder.slice(0, at)), value === HIVE_NULL ? "" : unescaped(value)];
    });
}
