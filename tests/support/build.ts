import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";

export default function build() {
  // Tests that import src/ directly would otherwise find graphs that older source compiled.
  rmSync(".decant", { recursive: true, force: true });
  execFileSync(process.execPath, ["scripts/build.mjs"], { stdio: "inherit" });
}
