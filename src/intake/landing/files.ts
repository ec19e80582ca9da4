import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { changedWhileRead, naming } from "../fault";
import { isGzip, measure, readChunks, readHead, unpacked, type Bytes, type Content } from "./content";
import type { Facts } from "./memory";
import { isIgnored, stampOf, statOf, type DiskFile } from "./walk";

/** A file in the landing folder, or in an archive there. */
export interface LandingFile extends Content {
  /** Below the landing folder, with forward slashes, in NFC: `x.zip/entry.csv` in an archive. */
  name: string;
  /** Of the file on disk, which may be the archive. */
  path: string;
  stamp: string;
  fetch?: DiskFile["fetch"];
  /** When that was last written, in milliseconds since 1970. */
  modified: number;
  /** Its position in the archive. */
  entry?: number;
  /** For a folder of parts, which is one file to its source. */
  parts?: LandingFile[];
}

/** What a file on disk holds: the files that sources take, and the names that none does. */
export interface Holdings {
  matched: { file: LandingFile; sources: string[] }[];
  unmatched: string[];
}

type Matcher = (name: string) => string[];
const CHUNK_SIZE = 2 ** 22;
const TABLE_EXTENSION = /\.(csv|tsv|psv|txt|dat|json|ndjson|jsonl|xls[xmb]?|ods|parquet)(\.gz)?$/i;

/** Reads only what `facts` does not know yet, and adds it there. */
export async function holdingsOf(disk: DiskFile, facts: Facts, sourcesOf: Matcher): Promise<Holdings> {
  const list = /\.zip$/i.test(disk.name) ? archiveHoldings : plainHoldings;
  const origin = { ...disk, stamp: facts.stamp };
  return list(disk, facts, sourcesOf).catch((error: unknown) => {
    throw naming(disk.name, hasChanged(origin) ? changedWhileRead() : error);
  });
}

async function plainHoldings(
  { name, path, stats, fetch }: DiskFile,
  facts: Facts,
  sourcesOf: Matcher,
): Promise<Holdings> {
  const sources = sourcesOf(name);
  if (sources.length === 0) return { matched: [], unmatched: [name] };
  const origin = { name, path, fetch, stamp: facts.stamp, modified: Number(stats.mtimeMs) };
  if (!facts.contents[0]) {
    await fetch?.();
    facts.contents[0] = await measure(plainBytes(path, Number(stats.size)));
    if (hasChanged(origin)) throw changedWhileRead();
  }
  return { matched: [{ file: { ...origin, ...facts.contents[0] }, sources }], unmatched: [] };
}

async function archiveHoldings(disk: DiskFile, facts: Facts, sourcesOf: Matcher): Promise<Holdings> {
  if (!facts.entries) await disk.fetch?.();
  facts.entries ??= await inArchive(disk.path, async (entries) => entries.map(({ name }) => name));
  const seen = new Set<string>();
  let members = facts.entries.flatMap((inner, entry) => {
    if (inner.split("/").some(isIgnored)) return [];
    // An archive that was added to can hold one name twice.
    const name = `${disk.name}/${seen.has(inner) ? `${entry + 1}/` : ""}${inner}`;
    seen.add(inner);
    return { name, entry, sources: sourcesOf(name) };
  });
  if (members.every(({ sources }) => sources.length === 0)) {
    // sales_2025.zip may well hold export.csv.
    const sources = sourcesOf(disk.name);
    const isTable = (name: string): boolean =>
      TABLE_EXTENSION.test(name) && !/\/(readme|licen[cs]e)[^/]*$/i.test(name);
    members = members.map((member) => (isTable(member.name) ? { ...member, sources } : member));
  }

  const wanted = members.filter(({ sources }) => sources.length > 0);
  const origin = {
    path: disk.path,
    fetch: disk.fetch,
    stamp: facts.stamp,
    modified: Number(disk.stats.mtimeMs),
  };
  if (wanted.some(({ entry }) => !facts.contents[entry])) {
    await disk.fetch?.();
    await inArchive(disk.path, async (entries) => {
      for (const { entry } of wanted) {
        facts.contents[entry] ??= await measure(unpacked(entries[entry]!.read(), Number(disk.stats.size)));
      }
    });
    if (hasChanged(origin)) throw changedWhileRead();
  }
  return {
    matched: wanted.map(({ name, entry, sources }) => ({
      file: { name, entry, ...origin, ...facts.contents[entry]! },
      sources,
    })),
    unmatched:
      members.length > 0
        ? members.filter(({ sources }) => sources.length === 0).map(({ name }) => name)
        : [disk.name],
  };
}

/** The path of a file's content: its own if it is not packed, or else `scratch`, where it is unpacked. */
export async function contentPath(
  { path, entry, size, fetch }: LandingFile,
  scratch: string,
): Promise<string> {
  await fetch?.();
  if (entry === undefined && !isGzip(await readHead(path, 2))) return path;
  const save = (bytes: Bytes): Promise<void> => pipeline(bytes, createWriteStream(scratch));
  if (entry === undefined) await save(plainBytes(path, size));
  else await inArchive(path, (entries) => save(unpacked(entries[entry]!.read(), size)));
  return scratch;
}

export function hasChanged({ path, stamp, fetch }: Pick<LandingFile, "path" | "stamp" | "fetch">): boolean {
  return !fetch && stampOf(statOf(path)) !== stamp;
}

function plainBytes(path: string, size: number): Bytes {
  return unpacked(readChunks(path, Math.min(CHUNK_SIZE, size + 2)), size);
}

const inArchive: typeof import("./zip").withZip = async (path, work) =>
  (await import("./zip")).withZip(path, work);
