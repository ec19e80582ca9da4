import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdir, mkdtemp, writeFile } from "node:fs/promises";
import { delimiter, join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { DecantError } from "../../errors";
import { findJava, findSpark } from "./installation";

const START_MS = 180_000;

/** What Spark's launcher script would open. Starting Java directly saves a JVM, and needs no shell. */
const OPENED = `java.lang java.lang.invoke java.lang.reflect java.io java.net java.nio java.util java.util.concurrent
  java.util.concurrent.atomic jdk.internal.ref sun.nio.ch sun.nio.cs sun.security.action sun.util.calendar`;

const JAVA_OPTIONS = [
  ...OPENED.split(/\s+/).map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
  "-Djdk.reflect.useDirectMethodHandle=false",
  "-Dio.netty.tryReflectionSetAccessible=true",
  "-Dlog4j2.configurationFile=log4j2.properties",
  "-Djava.io.tmpdir=.",
  "-Duser.timezone=UTC",
  "-Duser.language=en",
  "-Duser.country=US",
  "-Dfile.encoding=UTF-8",
  "-XX:-UsePerfData",
  // Spark loads many thousands of classes of its own, and checking each is a good part of starting.
  "-XX:+UnlockDiagnosticVMOptions",
  "-XX:-BytecodeVerificationRemote",
  // Spark walks a plan by recursion, and models make deep ones.
  "-Xss16m",
];

/**
 * A program for Node that stands between the runner and Java. Its standard input closes however the runner
 * ends, SIGKILL included. It then kills Java and deletes Java's folder.
 */
const TETHER = `
const [cwd, command, ...args] = process.argv.slice(1);
const java = require("node:child_process").spawn(command, args, { cwd, stdio: ["ignore", 1, 1] });
const finish = () => {
  require("node:fs").rmSync(cwd, { recursive: true, force: true, maxRetries: 3 });
  process.exit();
};
java.on("exit", finish).on("error", finish);
if (java.pid) require("node:fs").writeSync(1, "pid " + java.pid + "\\n");
process.stdin.on("close", () => java.kill("SIGKILL")).resume();
process.on("SIGTERM", () => java.kill("SIGKILL"));
`;

export interface JvmOptions {
  mainClass: string;
  args?: string[];
  javaOptions: string[];
  env?: Record<string, string>;
  /** Everything that it writes goes in a new folder in this one, which ends with it. */
  scratch: string;
  /** The line that the main class logs once it is ready. */
  ready: RegExp;
  /** How long that may take. */
  waitMs?: number;
}

export interface Jvm {
  pid: number;
  ready: RegExpExecArray;
  /** Its last complaint, once it has ended. */
  ended: Promise<string | undefined>;
  stop(): Promise<void>;
}

function logging(mainClass: string): string {
  return `rootLogger = error, console
appender.console.type = Console
appender.console.name = console
appender.console.layout.type = PatternLayout
appender.console.layout.pattern = %m %ex{1}%n
logger.main.name = ${mainClass}
logger.main.level = info
`;
}

/** Starts one of Spark's programs, which cannot outlive this process. */
export async function startJvm(options: JvmOptions): Promise<Jvm> {
  const [home, java] = [resolve(findSpark()), findJava()];
  await mkdir(options.scratch, { recursive: true });
  const folder = await mkdtemp(resolve(options.scratch, "spark-"));
  await writeFile(join(folder, "log4j2.properties"), logging(options.mainClass));

  const javaArgs = [
    ...JAVA_OPTIONS,
    ...options.javaOptions,
    "-cp",
    // Spark's own launcher adds these jars too, and last.
    [join(home, "jars", "*"), process.env.SPARK_DIST_CLASSPATH].filter(Boolean).join(delimiter),
    options.mainClass,
  ];
  const tether = spawn(process.execPath, ["-e", TETHER, folder, java, ...javaArgs, ...(options.args ?? [])], {
    // Java spells file names in the locale's encoding, which must hold any name.
    env: { ...process.env, LC_ALL: "C.UTF-8", SPARK_HOME: home, SPARK_LOCAL_IP: "127.0.0.1", ...options.env },
    stdio: ["pipe", "pipe", "ignore"],
    // Ctrl-C is for the runner, which has work to undo before Spark goes.
    detached: true,
    windowsHide: true,
  });

  let pid = 0;
  let complaint: string | undefined;
  const ended = once(tether, "close").then(() => complaint);
  const stop = async () => {
    tether.stdin.destroy();
    await ended;
  };
  const started = new Promise<RegExpExecArray>((resolve) => {
    createInterface({ input: tether.stdout }).on("line", (line) => {
      pid ||= Number(/^pid (\d+)$/.exec(line)?.[1] ?? 0);
      if (/^\S.*(Error|Exception)|^(Error|Invalid|Could not)/.test(line)) complaint = line.trim();
      const match = options.ready.exec(line);
      if (match) resolve(match);
    });
  });

  const { waitMs = START_MS } = options;
  const timer = setTimeout(stop, waitMs);
  const ready = await Promise.race([started, ended]).finally(() => clearTimeout(timer));
  if (Array.isArray(ready)) return { pid, ready, ended, stop };
  throw new DecantError(
    `Spark did not start: ${ready ?? `it was not ready in ${waitMs / 1000} s, or was killed.`}`,
    `Check the memory limit, and that ${java} and the Spark in ${home} are whole. To wait longer, set --spark-wait.`,
  );
}
