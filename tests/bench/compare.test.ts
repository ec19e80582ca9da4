import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { temporaryFolder } from "../support/files";

it("the benchmark's Decant and floor legs agree at a tiny size, before and after an increment", async () => {
  const flags = ["--only", "large", "--rows", "3000", "--repeats", "1", "--contenders", "Decant,floor"];
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    ["--import", "tsx", "bench/compare.ts", ...flags],
    {
      env: { ...process.env, DECANT_BENCH_DIR: temporaryFolder() },
    },
  );
  expect(stderr).toContain("the three answers agree across Decant, floor");
  expect(stdout).toMatch(/1% more: Decant[^]*large: Decant ÷ floor/);
});
