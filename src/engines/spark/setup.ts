import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { DecantError } from "../../errors";
import { findJava, findSpark, SPARK_VERSION, sparkIn, VENV, versionIn } from "./installation";

const WINDOWS = process.platform === "win32";
const BY_HAND = `Or install pyspark==${SPARK_VERSION} anywhere, and set SPARK_HOME to its folder.`;

/** Its output is progress, so it goes to standard error. */
function succeeds(command: string, ...args: string[]): boolean {
  return spawnSync(command, args, { stdio: ["ignore", 2, 2] }).status === 0;
}

function install(): void {
  const bin = join(VENV, WINDOWS ? "Scripts" : "bin");
  const hasPip = existsSync(join(bin, WINDOWS ? "pip.exe" : "pip"));
  if (!hasPip && !succeeds(WINDOWS ? "python" : "python3", "-m", "venv", VENV)) {
    throw new DecantError(
      `Could not make a Python environment in ${VENV}.`,
      `Install Python 3.9 or later with its venv module, and check that the folder can be written. ${BY_HAND}`,
    );
  }
  const pip = ["-m", "pip", "install", "--disable-pip-version-check", "--no-compile"];
  if (!succeeds(join(bin, "python"), ...pip, `pyspark==${SPARK_VERSION}`)) {
    throw new DecantError(
      `pip could not install Spark ${SPARK_VERSION}.`,
      `Mend what pip says above. ${BY_HAND}`,
    );
  }
}

/** Installs the pinned Spark, unless it is there or SPARK_HOME names another. Returns a line for the user. */
export function setUpSpark(): string {
  findJava();
  const installed = sparkIn(VENV);
  if (!process.env.SPARK_HOME && (!installed || versionIn(installed) !== SPARK_VERSION)) install();
  const home = findSpark();
  return `Spark ${versionIn(home)} is ready in ${home}`;
}
