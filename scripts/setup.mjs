// Makes a bare clone ready: installs the locked dependencies if they are absent, and builds dist/.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

if (!existsSync("node_modules/.package-lock.json")) {
  execSync("npm ci --include=dev --no-audit --no-fund", { stdio: ["ignore", process.stderr, "inherit"] });
}
await import("./build.mjs");
