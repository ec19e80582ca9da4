// Vitest's global set-up for the spark project: one server for all its files, as a JVM is slow to warm up.
import { tmpdir } from "node:os";
import { TOKEN_VARIABLE } from "../../../src/engines/spark/connect/address";
import { findJava, findSpark } from "../../../src/engines/spark/installation";
import { startServer } from "../../../src/engines/spark/server";

export default async function startSharedServer() {
  if (process.env.DECANT_TEST_SPARK_URL) return;
  try {
    findSpark();
    findJava();
  } catch (error) {
    if (process.env.CI) throw error;
    console.warn(`Skipping the tests that need Spark. ${error.message} ${error.nextStep}`);
    return;
  }
  // On tables this small, Java's optimising compiler takes a third of the processor and never earns it back.
  process.env.JAVA_TOOL_OPTIONS = "-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=512m";
  const server = await startServer({ scratch: tmpdir(), memoryLimit: "3GB" });
  // Test workers, and the commands that they run, inherit both.
  process.env.DECANT_TEST_SPARK_URL = server.url;
  process.env[TOKEN_VARIABLE] = server.token;
  return server.stop;
}
