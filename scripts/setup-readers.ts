// `npm run setup:readers`: installs the Delta readers that tests/readers checks the lake with, into .tools/.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { findJava, findSpark, SPARK_VERSION, VENV } from "../src/engines/spark/installation";
import { HOME } from "../src/home";

const DELTA_VERSION = "4.0.1";
const DELTA_JARS = join(HOME, ".tools", "delta");

function run(command: string, ...args: string[]): void {
  execFileSync(command, args, { stdio: "inherit" });
}

const python = join(VENV, "bin", "python");
if (!existsSync(python)) run("python3", "-m", "venv", VENV);
const requirements = join(HOME, "tests", "readers", "requirements.txt");
run(
  python,
  "-m",
  "pip",
  "install",
  "--quiet",
  "--no-compile",
  `pyspark==${SPARK_VERSION}`,
  "-r",
  requirements,
);

// Spark ships Ivy, which fetches from Maven Central. All else that Delta depends on is among Spark's jars.
const sparkJars = join(findSpark(), "jars");
const ivy = join(sparkJars, readdirSync(sparkJars).find((jar) => jar.startsWith("ivy-")) ?? "ivy.jar");
for (const artifact of ["delta-spark_2.13", "delta-storage"]) {
  if (existsSync(join(DELTA_JARS, `${artifact}-${DELTA_VERSION}.jar`))) continue;
  run(
    findJava(),
    ...["-jar", ivy, "-error", "-cache", join(HOME, ".tools", "ivy"), "-notransitive", "-confs", "default"],
    ...["-dependency", "io.delta", artifact, DELTA_VERSION, "-types", "jar"],
    ...["-retrieve", join(DELTA_JARS, "[artifact]-[revision].[ext]")],
  );
}
console.log(`delta-rs and Delta ${DELTA_VERSION} for Spark are ready in .tools/`);
