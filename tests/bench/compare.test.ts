import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { temporaryFolder } from "../support/files";

it("the benchmark's Decant and both floors agree at a tiny size", async () => {
  const flags = [
    "--only",
    "large",
    "--rows",
    "3000",
    "--repeats",
    "1",
    "--contenders",
    "Decant,floor,leanest floor",
  ];
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    ["--import", "tsx", "bench/compare.ts", ...flags],
    {
      env: { ...process.env, DECANT_BENCH_DIR: temporaryFolder() },
    },
  );
  expect(stderr).toContain("the answers agree across Decant, floor, leanest floor");
  expect(stdout).toMatch(/large: Decant ÷ large: leanest floor/);
});
