import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { DecantError } from "../../errors";
import { HOME } from "../../home";

export const SPARK_VERSION = "4.0.1";
export const VENV = join(HOME, ".tools", "venv");

const OLDEST_JAVA = 17;
/** From Java 23 on, Hadoop cannot tell who the user is, and Spark 4.0 does not start. */
const NEWEST_JAVA = 22;

const list = (folder: string) => (existsSync(folder) ? readdirSync(folder) : []);

/** The version of the Spark Connect server in a Spark folder, if it has one. */
export function versionIn(home: string): string | undefined {
  const versions = list(join(home, "jars")).map((jar) => /^spark-connect_[\d.]+-(\d.*)\.jar$/.exec(jar)?.[1]);
  return versions.find(Boolean);
}

/** Where pip has put Spark in a virtual environment, on POSIX or on Windows. */
export function sparkIn(venv: string): string | undefined {
  const libraries = [...list(join(venv, "lib")).map((python) => join("lib", python)), "Lib"];
  return libraries.map((library) => join(venv, library, "site-packages", "pyspark")).find(versionIn);
}

export function findSpark(): string {
  const chosen = process.env.SPARK_HOME;
  if (chosen) {
    if (parseInt(versionIn(chosen) ?? "0") >= 4) return chosen;
    throw new DecantError(
      `SPARK_HOME is ${chosen}, which holds no Spark 4 with Spark Connect.`,
      "Point it at one, or unset it and run `decant setup-spark`.",
    );
  }
  const installed = sparkIn(VENV);
  if (installed) return installed;
  throw new DecantError(
    "Spark is not installed.",
    "Run `decant setup-spark` (in a clone, `npm run setup:spark`), set SPARK_HOME, or pass --spark-url.",
  );
}

/** The command that starts a Java that Spark can run on. */
export function findJava(): string {
  const home = process.env.JAVA_HOME;
  const java = home ? join(home, "bin", "java") : "java";
  const nextStep = "Install Java 17 or 21, and put it on the PATH or name it in JAVA_HOME.";
  const banner = spawnSync(java, ["-version"], { encoding: "utf8" }).stderr ?? "";
  const version = Number(/ version "(?:1\.)?(\d+)/.exec(banner)?.[1]);
  if (!version) {
    throw new DecantError(
      `Spark needs Java, and there is none ${home ? `in JAVA_HOME, ${home}` : "on the PATH"}.`,
      nextStep,
    );
  }
  if (version < OLDEST_JAVA || version > NEWEST_JAVA) {
    throw new DecantError(`Spark ${SPARK_VERSION} does not run on Java ${version}.`, nextStep);
  }
  return java;
}
