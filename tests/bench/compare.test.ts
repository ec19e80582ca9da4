import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { temporaryFolder } from "../support/files";

it("the benchmark's Decant and both floors agree at a tiny size, before and after an increment", async () => {
  const flags = [
    "--only",
    "large,increments",
    "--items",
    "1000",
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
  expect(stdout).toMatch(/beverage: 1% more[^]*large: Decant ÷ large: leanest floor/);
});
