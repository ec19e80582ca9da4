// Where this machine keeps its copies of what is in buckets and on the web.
import { createHash } from "node:crypto";
import { mkdirSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { readIfPresent } from "./disk";
import { Layout } from "./layout";

export function cacheFolder(): string {
  const { DECANT_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (DECANT_CACHE) return resolve(DECANT_CACHE);
  if (process.platform === "win32" && LOCALAPPDATA) return join(LOCALAPPDATA, "decant", "cache");
  return join(XDG_CACHE_HOME || join(homedir(), ".cache"), "decant");
}

/** A name for a folder, made of any text. */
export function slug(...parts: string[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("hex").slice(0, 20);
}

/** Stands in for the folder of a lake in a bucket. */
export function mirrorOf(url: string): string {
  return join(cacheFolder(), "lakes", slug(url));
}

const projectNote = (url: string): string => join(new Layout(mirrorOf(url)).cache, "project");

/** A lake in a bucket cannot say where its project is, so each machine remembers the one that it last ran there. */
export function noteProject(url: string, folder: string): void {
  mkdirSync(dirname(projectNote(url)), { recursive: true });
  writeFileSync(projectNote(url), resolve(folder));
}

export function notedProject(url: string): string | undefined {
  return readIfPresent(projectNote(url)) || undefined;
}
