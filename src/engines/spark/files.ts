// Where Spark reads and writes: in this machine's own folders, or in the lake's bucket.
import { randomUUID } from "node:crypto";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { DecantError } from "../../errors";
import type { DuckDb } from "../duckdb/duckdb";
import { type ClusterStorage, type DataFile, fetchFiles, type Written } from "../engine";
import { collectFiles, isOutput, splitOf, stagingIn } from "./output";

/** Each path that it returns is for `location`. */
export interface SparkFiles {
  /** The same files, at paths that Spark can read. */
  reachable(files: DataFile[]): Promise<DataFile[]>;
  /** The same for a file that is to be scanned. */
  share(path: string): Promise<string>;
  /** Where Spark is to write the files of a local folder. */
  staging(folder: string): string;
  collect(staging: string, folder: string): Promise<Written["files"]>;
  /** What to do if the server cannot read a shared file. */
  readonly advice: string;
}

/** For a server that sees this machine's folders. Of a lake in a bucket it reads the local copies, as DuckDB does. */
export function inSharedFolders(local: DuckDb): SparkFiles {
  return {
    reachable: (files) => fetchFiles(files).then(() => files),
    share: async (path) => path,
    staging: stagingIn,
    collect: (staging) => collectFiles(staging, local),
    advice:
      "Keep the lake on S3, or put it and the landing folder on storage that every Spark node mounts at the same path.",
  };
}

/** Enough for most footers, so that one request does. */
const TAIL_BYTES = 2 ** 16;

export function inBucket(storage: ClusterStorage, local: DuckDb): SparkFiles {
  if (!storage.location.startsWith("s3://")) {
    throw new DecantError(
      `--spark-url does not work with a lake on Azure, and ${storage.location} is one.`,
      "Leave out --spark-url to run Spark on this machine, or keep the lake on S3.",
    );
  }
  const shared = new Map<string, Promise<string>>();
  const urlOf = ({ path, remote }: DataFile): string | Promise<string> => {
    if (!remote && !shared.has(path)) shared.set(path, storage.share(path, basename(path)));
    return remote?.url ?? shared.get(path)!;
  };

  /** A footer with the format's mark before it is all that DuckDB needs to count a file's rows. */
  const rowsIn = async (url: string, size: number, stub: string): Promise<number> => {
    let tail = await storage.readRange(url, Math.max(0, size - TAIL_BYTES), size);
    const length = tail.readUInt32LE(tail.length - 8) + 8;
    if (length > tail.length) tail = await storage.readRange(url, size - length, size);
    await writeFile(stub, Buffer.concat([Buffer.from("PAR1"), tail.subarray(-length)]));
    const [file] = await local.describeFiles([stub]).finally(() => rm(stub));
    return file!.rows;
  };

  return {
    reachable: (files) => Promise.all(files.map(async (file) => ({ ...file, path: await urlOf(file) }))),
    share: (path) => storage.share(path, "landing"),
    staging: () => storage.newFolder(),
    async collect(staging, folder) {
      await mkdir(folder, { recursive: true });
      const taken = new Set<string>();
      const written = (await storage.list(staging)).filter(({ name }) => isOutput(name));
      const files = written.map(async ({ name, size }) => {
        // One task's files share a name across splits.
        const path = join(
          folder,
          taken.has(basename(name)) ? `part-${randomUUID()}.parquet` : basename(name),
        );
        taken.add(basename(name));
        const [url, split] = [`${staging}/${name}`, splitOf(name)];
        const rows = await rowsIn(url, size, `${path}.footer`);
        if (rows === 0) return [];
        return {
          path,
          size,
          rows,
          remote: await storage.adopt(url, size, path),
          ...(split !== undefined && { split }),
        };
      });
      return (await Promise.all(files)).flat();
    },
    advice:
      "Give the server and its workers hadoop-aws, with the bucket's endpoint and credentials: see docs/cloud.md.",
  };
}
