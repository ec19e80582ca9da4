// Puts the cluster's benchmark on S3, emulated by SeaweedFS, where the runner and the workers share no folder.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { parseBucketAddress } from "../../src/lake/address";
import { Bucket } from "../../src/lake/bucket/bucket";
import { BUCKET, HADOOP_JARS, S3_KEYS, startEmulators } from "../../tests/cloud/support/emulators";

/** Where the benchmark keeps its lakes and landing files. */
export interface Storage {
  at(name: string): string;
  /** Brings the files of a local folder to `at("landing")`. */
  deliver(folder: string): Promise<void>;
  /** For the Spark Connect server, which hands them to its executors. */
  settings: Record<string, string>;
  /** What goes before the runner's command. */
  launcher: string[];
  stop(): Promise<void>;
}

export function onDisk(folder: string): Storage {
  const nothing = async (): Promise<void> => undefined;
  return { at: (name) => join(folder, name), deliver: nothing, settings: {}, launcher: [], stop: nothing };
}

export async function inBucket(folder: string): Promise<Storage> {
  if (!existsSync(HADOOP_JARS)) throw new Error("Run `npm run setup:cloud -- --spark` first.");
  const cache = join(folder, "runner");
  mkdirSync(cache);
  Object.assign(process.env, {
    SPARK_DIST_CLASSPATH: join(HADOOP_JARS, "*"),
    DECANT_CACHE: join(folder, "checker"),
  });

  // All the runner's files are in its cache, and no other process can see what is mounted there.
  const script = 'mount -t tmpfs tmpfs "$0" && DECANT_CACHE="$0" exec "$@"';
  const launcher = ["unshare", "--map-root-user", "--mount", "sh", "-c", script, cache];
  if (spawnSync("unshare", [...launcher.slice(1), "true"]).status !== 0)
    throw new Error("--bucket needs Linux's unshare, to keep the runner's files from the workers.");

  const { ports, stop } = await startEmulators();
  const at = (name: string): string => `s3://${BUCKET}/${name}`;
  const landing = await Bucket.open(parseBucketAddress(at("landing")));
  const s3a = {
    endpoint: `http://127.0.0.1:${ports.s3}`,
    "endpoint.region": "us-east-1",
    "path.style.access": "true",
    "aws.credentials.provider": "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
    "access.key": S3_KEYS.id,
    "secret.key": S3_KEYS.secret,
  };
  return {
    at,
    async deliver(from) {
      for (const name of readdirSync(from))
        await landing.upload(join(from, name), statSync(join(from, name)).size, name);
    },
    settings: {
      ...Object.fromEntries(Object.entries(s3a).map(([key, value]) => [`spark.hadoop.fs.s3a.${key}`, value])),
      // S3A buffers uploads through Hadoop's usual local file system, which a server for one machine replaces.
      "spark.hadoop.fs.file.impl": "org.apache.hadoop.fs.LocalFileSystem",
    },
    launcher,
    stop,
  };
}
