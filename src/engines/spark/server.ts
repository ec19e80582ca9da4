import { randomBytes } from "node:crypto";
import { availableParallelism } from "node:os";
import { DecantError } from "../../errors";
import { TOKEN_VARIABLE } from "./connect/address";
import { startJvm, type Jvm } from "./jvm";

/** Spark keeps 300 MB of its heap for itself, and refuses to start with little more. */
const LEAST_HEAP_MB = 512;

const SETTINGS = {
  "spark.master": "local[*]",
  "spark.app.name": "decant",
  "spark.connect.grpc.binding.address": "127.0.0.1",
  "spark.connect.grpc.binding.port": "0",
  "spark.driver.bindAddress": "127.0.0.1",
  "spark.driver.host": "127.0.0.1",
  // The driver has ports of its own, which the token does not guard.
  "spark.authenticate": "true",
  "spark.local.dir": ".",
  // The default is this too, but URL-encoded, which makes a stray folder beside any whose name has a space.
  "spark.sql.warehouse.dir": "warehouse",
  "spark.sql.catalogImplementation": "in-memory",
  "spark.sql.shuffle.partitions": String(availableParallelism() * 8),
  "spark.sql.codegen.cache.maxEntries": "2000",
  "spark.ui.enabled": "false",
  "spark.ui.retainedJobs": "10",
  "spark.ui.retainedStages": "10",
  "spark.sql.ui.retainedExecutions": "10",
  "spark.sql.maxPlanStringLength": "1000",
  // With ICU, the first UPPER or LOWER spends seconds building a table of all Unicode. Java's own gives the same.
  "spark.sql.icu.caseMappings.enabled": "false",
  // Hadoop's usual local file system writes a checksum file beside each file, and starts a chmod for both.
  "spark.hadoop.fs.file.impl": "org.apache.hadoop.fs.RawLocalFileSystem",
};

export interface ServerOptions {
  scratch: string;
  /** Such as `2GB`. Without it, Java takes up to a quarter of the machine's memory. */
  memoryLimit?: string;
  /** Spark's settings, over those for one machine. */
  settings?: Record<string, string>;
  /** How long it may take to start. */
  waitMs?: number;
}

export interface Server extends Jvm {
  url: string;
  token: string;
}

function heapOption(limit: string): string {
  const [, amount, unit = "", binary] = /^\s*([\d.]+)\s*([KMGT])(i)?B?\s*$/i.exec(limit) ?? [];
  const bytes = Number(amount) * (binary ? 1024 : 1000) ** ("KMGT".indexOf(unit.toUpperCase()) + 1);
  if (bytes >= LEAST_HEAP_MB * 1e6) return `-Xmx${Math.floor(bytes / 2 ** 20)}m`;
  throw new DecantError(
    `Spark cannot run in a memory limit of ${limit}.`,
    `Give it ${LEAST_HEAP_MB}MB or more, such as 4GB.`,
  );
}

/** Starts a Spark Connect server on a free loopback port. Only the holder of its token can use it. */
export async function startServer({
  scratch,
  memoryLimit,
  settings,
  waitMs,
}: ServerOptions): Promise<Server> {
  const token = randomBytes(32).toString("hex");
  const jvm = await startJvm({
    mainClass: "org.apache.spark.sql.connect.service.SparkConnectServer",
    javaOptions: [
      ...(memoryLimit ? [heapOption(memoryLimit)] : []),
      "-XX:+UseParallelGC",
      "-XX:MetaspaceSize=256m",
      ...Object.entries({ ...SETTINGS, ...settings }).map(([key, value]) => `-D${key}=${value}`),
    ],
    // Anyone on the machine can read a command line, but not an environment.
    env: { [TOKEN_VARIABLE]: token },
    scratch,
    waitMs,
    ready: /Spark Connect server started at: .*:(\d+)/,
  });
  return { ...jvm, url: `sc://127.0.0.1:${jvm.ready[1]}`, token };
}
