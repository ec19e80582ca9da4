import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { HOME } from "../home";
import { digest } from "./digest";

const FOLDER = join(".decant", "graphs");
const MOST_ENTRIES = 8;

interface Entry<T> {
  /** The hash of each file that the value was made from. */
  files: Record<string, string>;
  value: T;
}

/** A value, and a large part of it that is parsed only if it is asked for. */
export type Cached<T, Rest> = [value: T, rest: () => Rest];

/** Plain ASCII, which is the quickest for Node to read back. */
function toLine(value: unknown): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value).replace(/[\x80-\uffff]/g, escape);
}

/** Compiled graphs, kept in the project's folder. The cache is a shortcut only, so it never throws. */
export class GraphCache<T, Rest> {
  private readonly path: string;

  constructor(
    private readonly root: string,
    key: unknown,
  ) {
    // The bundle's file has a name that changes with its code, and so with whatever shapes a value.
    const code = basename(import.meta.url);
    const versions = readFileSync(join(HOME, "package.json"), "utf8");
    this.path = join(root, FOLDER, `${digest(key, code, versions)}.json`);
  }

  read(): Cached<T, Rest> | undefined {
    try {
      const bytes = readFileSync(this.path);
      const end = bytes.indexOf("\n");
      const { files, value } = JSON.parse(bytes.toString("latin1", 0, end)) as Entry<T>;
      const isWhole = bytes.lastIndexOf("\n") > end;
      if (!isWhole || Object.entries(files).some(([file, hash]) => this.hashOf(file) !== hash))
        return undefined;
      let rest: Rest | undefined;
      return [value, () => (rest ??= JSON.parse(bytes.toString("latin1", end)) as Rest)];
    } catch {
      return undefined;
    }
  }

  /** `sources` holds the text that was compiled, in case a file has been saved again since. */
  write([value, rest]: Cached<T, Rest>, sources: Map<string, string>, otherFiles: string[]): void {
    const folder = join(this.root, FOLDER);
    try {
      const files = Object.fromEntries([
        ...otherFiles.map((file) => [file, this.hashOf(file)] as const),
        ...[...sources].map(([file, source]) => [file, digest(source)] as const),
      ]);
      mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, "..", ".gitignore"), "*\n");
      writeFileSync(`${this.path}.${process.pid}`, `${toLine({ files, value })}\n${toLine(rest())}\n`);
      renameSync(`${this.path}.${process.pid}`, this.path);
      const newestFirst = readdirSync(folder)
        .map((name) => ({ path: join(folder, name), time: statSync(join(folder, name)).mtimeMs }))
        .sort((a, b) => b.time - a.time);
      for (const { path } of newestFirst.slice(MOST_ENTRIES)) rmSync(path);
    } catch {
      // A read-only project compiles afresh each time.
    }
  }

  private hashOf(file: string): string {
    return digest(readFileSync(join(this.root, file), "utf8"));
  }
}
