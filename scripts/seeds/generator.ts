import { closeSync, mkdirSync, openSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

export interface SeedOptions {
  /** The folder for the domain's files. */
  out: string;
  /** Of the domain's largest table. Each domain has its own small default. */
  rows?: number;
  seed: number;
  /** Which delivery this is, from 0. A later one has new keys and its own file names. */
  batch: number;
}

/** What scripts/seeds/<domain>.ts exports by default. */
export type Generator = (options: SeedOptions) => void | Promise<void>;

const CHUNK_LENGTH = 1 << 20;

/** Writes lines as they come, so that a file of any size takes little memory. */
export function writeLines(
  path: string,
  lines: Iterable<string>,
  {
    encoding = "utf8",
    bom = false,
    newline = "\n",
  }: { encoding?: BufferEncoding; bom?: boolean; newline?: string } = {},
): void {
  mkdirSync(dirname(path), { recursive: true });
  const file = openSync(path, "w");
  let chunk = bom ? "\uFEFF" : "";
  for (const line of lines) {
    chunk += line + newline;
    if (chunk.length < CHUNK_LENGTH) continue;
    writeFileSync(file, chunk, encoding);
    chunk = "";
  }
  writeFileSync(file, chunk, encoding);
  closeSync(file);
}
