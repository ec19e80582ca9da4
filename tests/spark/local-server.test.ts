import { mkdirSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { SPARK_VERSION } from "../../src/engines/spark/installation";
import { start } from "../support/cli";
import { projectWith, temporaryFolder } from "../support/files";
import { Lakehouse } from "../support/lakehouse";
import { describeOnSpark, openTestSpark } from "./support/spark";

const PATIENTLY = { timeout: 180_000, interval: 100 };

const childrenOf = (pid: number) =>
  readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean).map(Number);

/** The addresses that a process listens on, as Linux prints them: hexadecimal `host:port`. */
function listeners(pid: number): string[] {
  const open = readdirSync(`/proc/${pid}/fd`).flatMap((fd) => {
    try {
      return readlinkSync(`/proc/${pid}/fd/${fd}`);
    } catch {
      return [];
    }
  });
  return readdirSync("/proc/net")
    .filter((table) => /^tcp6?$/.test(table))
    .flatMap((table) => readFileSync(`/proc/net/${table}`, "utf8").split("\n"))
    .map((line) => line.trim().split(/\s+/))
    .filter((fields) => fields[3] === "0A" && open.includes(`socket:[${fields[9]}]`))
    .map((fields) => fields[1]);
}

/** A project whose first table is soon built, and whose second takes ten minutes when asked to. */
const sleepyProject = () =>
  projectWith({
    "definitions/quick.sqlx": `config { type: "table", schema: "demo" }
      SELECT \${dataform.projectConfig.vars.nap ? 2 : 1} AS n`,
    "definitions/slow.sqlx": `config { type: "table", schema: "demo" }
      SELECT n \${when(dataform.projectConfig.vars.nap, ", java_method('java.lang.Thread', 'sleep', 600000L) AS nap")}
      FROM \${ref("quick")}`,
  });

describeOnSpark("the server that a run starts", () => {
  const onLinux = test.runIf(process.platform === "linux");

  /** Starts a run on a server of its own, and waits until that server is in the middle of it. */
  async function runUnderWay(house: Lakehouse) {
    const cwd = temporaryFolder();
    const args = ["run", house.project, "--lake", house.lake, "--engine", "spark", "--vars", "nap=yes"];
    const run = start([...args, "--memory-limit", "1GB"], { cwd });
    onTestFinished(() => void run.child.kill("SIGKILL"));
    const files = () => readdirSync(house.lake, { recursive: true, encoding: "utf8" });
    const before = new Set(files());
    await vi.waitFor(() => {
      expect(
        files().filter((path) => !before.has(path) && /part-[\da-f-]{36}\.parquet$/.test(path)),
        run.output.stderr,
      ).not.toEqual([]);
    }, PATIENTLY);
    const [java] = childrenOf(run.child.pid!).flatMap(childrenOf);
    return { ...run, java, cwd };
  }

  onLinux("is private, and dies with a runner that is killed outright", async () => {
    const house = new Lakehouse({}, sleepyProject());
    await house.run();
    const { child, java, cwd } = await runUnderWay(house);
    const javaFolder = readlinkSync(`/proc/${java}/cwd`);

    const addresses = listeners(java);
    expect(addresses.length).toBeGreaterThan(0);
    for (const address of addresses) expect(address).toMatch(/^(0{16}FFFF0000)?0100007F:/);
    const token = /SPARK_CONNECT_AUTHENTICATE_TOKEN=(\w{64})/.exec(
      readFileSync(`/proc/${java}/environ`, "utf8"),
    )![1];
    expect(token).not.toBe(process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN);
    expect(readFileSync(`/proc/${java}/cmdline`, "utf8")).not.toContain(token);

    child.kill("SIGKILL");
    await vi.waitFor(() => {
      expect(() => process.kill(java, 0)).toThrow();
      expect(() => readdirSync(javaFolder)).toThrow();
    }, PATIENTLY);
    expect(readdirSync(cwd)).toEqual([]);
  });

  onLinux("can be killed mid-run, and nothing is published", async () => {
    const house = new Lakehouse({}, sleepyProject());
    await house.run();
    const { java, finished } = await runUnderWay(house);
    process.kill(java, "SIGKILL");

    const { status, stderr } = await finished;
    expect(status).toBe(1);
    expect(stderr).toContain("The local Spark server stopped");
    expect(stderr).not.toMatch(/\n\s+at /);
    expect(await house.lines("SELECT n FROM demo.quick")).toEqual(["1"]);
    expect(await house.lines("SELECT status FROM control.runs ORDER BY run_id")).toEqual([
      "published",
      "failed",
    ]);
  });
});

describe("a machine that cannot start Spark is told what it lacks", () => {
  afterEach(() => void vi.unstubAllEnvs());
  const openLocal = (memoryLimit?: string) => openTestSpark({ url: undefined, memoryLimit });
  const hollowSpark = () => temporaryFolder({ [`jars/spark-connect_2.13-${SPARK_VERSION}.jar`]: "" });
  const javaThatSays = (version: string) => {
    const home = temporaryFolder();
    mkdirSync(join(home, "bin"));
    const script = `#!/bin/sh\n[ "$1" = -version ] && echo 'openjdk version "${version}"' >&2 && exit\necho "Error: no room"; exit 1`;
    writeFileSync(join(home, "bin", "java"), script, { mode: 0o755 });
    return home;
  };

  test("Spark", async () => {
    vi.stubEnv("SPARK_HOME", temporaryFolder({ "jars/spark-connect_2.12-3.5.1.jar": "" }));
    await expect(openLocal()).rejects.toThrow("holds no Spark 4");
  });

  test("Java, or a Java of the right age", async () => {
    vi.stubEnv("SPARK_HOME", hollowSpark()).stubEnv("JAVA_HOME", temporaryFolder());
    await expect(openLocal()).rejects.toThrow("Spark needs Java, and there is none in JAVA_HOME");
    vi.stubEnv("JAVA_HOME", javaThatSays("1.8.0_392"));
    await expect(openLocal()).rejects.toThrow("does not run on Java 8");
  });

  test("memory, or whatever else Java complains of", async () => {
    await expect(openLocal("200MB")).rejects.toThrow("cannot run in a memory limit of 200MB");
    vi.stubEnv("SPARK_HOME", hollowSpark()).stubEnv("JAVA_HOME", javaThatSays("21.0.2"));
    await expect(openLocal()).rejects.toThrow("Spark did not start: Error: no room");
  });
});
