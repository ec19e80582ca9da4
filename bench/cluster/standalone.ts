import { randomUUID } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { startJvm, type Jvm } from "../../src/engines/spark/jvm";
import { startServer, type Server } from "../../src/engines/spark/server";

const ON_LOOPBACK = ["--host", "127.0.0.1", "--port", "0", "--webui-port", "0"];
const EXECUTOR_MEMORY = "3g";

export interface Worker extends Jvm {
  /** As its executors' own logs count them. */
  tasks(): { started: number; finished: number };
}

export interface Cluster {
  workers: [Worker, Worker];
  server: Server;
}

function tasksLoggedIn(folder: string): ReturnType<Worker["tasks"]> {
  const entries = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }) : [];
  const log = entries
    .filter((entry) => entry.endsWith("stderr"))
    .map((entry) => readFileSync(join(folder, entry), "utf8"))
    .join("");
  const count = (phrase: string) => log.split(phrase).length - 1;
  return { started: count("Running task "), finished: count("Finished task ") };
}

/** Runs `work` on a master, two one-core workers and a Spark Connect server, each in a JVM of its own. */
export async function withCluster<T>(
  scratch: string,
  more: Record<string, string>,
  work: (cluster: Cluster) => Promise<T>,
): Promise<T> {
  const secret = { "spark.authenticate": "true", "spark.authenticate.secret": randomUUID() };
  const started: Jvm[] = [];
  const daemon = async (mainClass: string, args: string[], ready: RegExp) => {
    const settings = Object.entries({ ...secret, "spark.master.rest.enabled": "false" });
    const javaOptions = ["-Xmx512m", ...settings.map(([key, value]) => `-D${key}=${value}`)];
    const env = { SPARK_SCALA_VERSION: "2.13", SPARK_LOCAL_DIRS: scratch };
    const jvm = await startJvm({
      mainClass,
      args: [...ON_LOOPBACK, ...args],
      javaOptions,
      env,
      scratch,
      ready,
    });
    started.push(jvm);
    return jvm;
  };

  try {
    const master = await daemon(
      "org.apache.spark.deploy.master.Master",
      [],
      /Starting Spark master at (spark:\S+)/,
    );
    const url = String(master.ready[1]);
    const worker = async (): Promise<Worker> => {
      const folder = join(scratch, `worker-${randomUUID()}`);
      const args = ["--cores", "1", "--memory", EXECUTOR_MEMORY, "--work-dir", folder, url];
      const jvm = await daemon(
        "org.apache.spark.deploy.worker.Worker",
        args,
        /Successfully registered with master/,
      );
      return { ...jvm, tasks: () => tasksLoggedIn(folder) };
    };
    const workers: Cluster["workers"] = [await worker(), await worker()];
    const settings = {
      ...secret,
      ...more,
      "spark.master": url,
      "spark.executor.memory": EXECUTOR_MEMORY,
      "spark.executor.extraJavaOptions": "-XX:+UseParallelGC -XX:-DontCompileHugeMethods",
    };
    const server = await startServer({ scratch, memoryLimit: "2GB", settings });
    started.push(server);
    return await work({ workers, server });
  } finally {
    for (const jvm of started.reverse()) await jvm.stop();
  }
}
