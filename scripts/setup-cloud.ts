// `npm run setup:cloud`: installs the emulators of S3 and Azure that tests/cloud runs against, into .tools/.
// With --spark, also the jars through which Spark reaches S3. They are 560 MB, so only benchmarks use them.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { findJava, findSpark } from "../src/engines/spark/installation";
import { AZURITE, HADOOP_JARS, TOOLS, WEED } from "../tests/cloud/support/emulators";

function run(command: string, ...args: string[]): void {
  execFileSync(command, args, { stdio: "inherit" });
}

if (!existsSync(WEED)) {
  try {
    run(
      "micromamba",
      "create",
      "--yes",
      "--quiet",
      "--prefix",
      dirname(dirname(WEED)),
      "--channel",
      "conda-forge",
      "seaweedfs=4.18",
    );
  } catch {
    throw new Error(
      `SeaweedFS could not be installed. Install micromamba, or put SeaweedFS 4.18's weed at ${WEED}.`,
    );
  }
}

if (!existsSync(AZURITE)) {
  const prefix = join(TOOLS, "azurite");
  mkdirSync(prefix, { recursive: true });
  // The last release that runs on Node 20.
  run(
    "npm",
    "install",
    "--prefix",
    prefix,
    "--ignore-scripts",
    "--no-audit",
    "--no-fund",
    "--loglevel=error",
    "azurite@3.35.0",
  );
}

if (process.argv.includes("--spark")) {
  const jars = join(findSpark(), "jars");
  const ivy = join(jars, readdirSync(jars).find((jar) => jar.startsWith("ivy-")) ?? "ivy.jar");
  const artifacts = [
    ["org.apache.hadoop", "hadoop-aws", "3.4.1"],
    ["software.amazon.awssdk", "bundle", "2.24.6"],
  ];
  for (const [group = "", artifact = "", version = ""] of artifacts) {
    if (existsSync(join(HADOOP_JARS, `${artifact}-${version}.jar`))) continue;
    run(
      findJava(),
      ...["-jar", ivy, "-error", "-cache", join(TOOLS, "ivy"), "-notransitive", "-confs", "default"],
      ...["-dependency", group, artifact, version, "-types", "jar"],
      ...["-retrieve", join(HADOOP_JARS, "[artifact]-[revision].[ext]")],
    );
  }
}
console.log("SeaweedFS and Azurite are ready in .tools/");
