import { readdirSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import { run } from "../../src/run/run";
import { start } from "../support/cli";
import { AFTER, BEFORE, busyLake, copyOf, expectTidy, leadsOfLogs, summaryOf } from "./shop";
import { openLake } from "./writer";

const SLOW = 600_000;
const MOMENTS = Number(process.env.DECANT_PROPERTY_RUNS ?? 8);

let shop: Awaited<ReturnType<typeof busyLake>>;
beforeAll(async () => {
  shop = await busyLake();
});

/** Returns what a query saw between the kill and the next run. */
async function expectRecovery(lake: string, moment: string) {
  const seen = await summaryOf(lake);
  expect([BEFORE, AFTER], moment).toContain(seen);
  expect(Math.max(...leadsOfLogs(lake)), moment).toBeLessThanOrEqual(0);

  const next = await run({ ...shop, lake });
  expect(next, moment).toMatchObject({
    status: seen === BEFORE ? "published" : "unchanged",
    runId: 11,
    warnings: [],
  });
  if (seen === BEFORE) expect(await summaryOf(lake), moment).toBe(AFTER);
  await expectTidy(lake);
  return seen;
}

test(
  "a run killed at each step of publishing leaves the old run or the new, and the next recovers",
  async () => {
    const seen = [];
    for (let step = 1; ; step++) {
      const lake = copyOf(shop.lake);
      const env = {
        KILL_AT_STEP: String(step),
        NODE_OPTIONS: `--require ${JSON.stringify(join(__dirname, "fault.cjs"))}`,
      };
      const { child, finished } = start(["run", shop.project, "--lake", lake], { env });
      const { status } = await finished;
      seen.push(await expectRecovery(lake, `step ${step}`));
      if (child.signalCode === "SIGKILL") continue;

      // The run that outlived the last step shows what the steps were.
      expect(status).toBe(0);
      const published = openLake(lake);
      const bronze = await published.table("shop_bronze.stock", 8);
      expect(bronze.files.map((file) => file.rows)).toEqual([16, 2]);
      expect(readdirSync(published.layout.log("control.runs"))).toContain("_last_checkpoint");
      break;
    }
    // One step is the commit point, with many on either side.
    const commitPoint = seen.indexOf(AFTER);
    expect(seen.lastIndexOf(BEFORE)).toBe(commitPoint - 1);
    expect(Math.min(commitPoint, seen.length - commitPoint)).toBeGreaterThan(10);
  },
  SLOW,
);

/** Starts a run, and returns when it has begun to touch the lake. */
async function startAndAwaitLock(lake: string) {
  const started = start(["run", shop.project, "--lake", lake]);
  const { locks } = openLake(lake).layout;
  while (readdirSync(locks).length === 0 && started.child.exitCode === null) await sleep(2);
  return started;
}

test(
  "so does a run killed at random moments",
  async () => {
    const { finished } = await startAndAwaitLock(copyOf(shop.lake));
    const lockedAt = performance.now();
    await finished;
    let span = performance.now() - lockedAt;

    const moments = fc.infiniteStream(fc.noBias(fc.nat(1000)));
    let kills = 0;
    for (const thousandths of fc.sample(moments, { seed: 5, numRuns: 1 })[0]) {
      const lake = copyOf(shop.lake);
      const { child, finished } = await startAndAwaitLock(lake);
      const timer = setTimeout(() => child.kill("SIGKILL"), (span * thousandths) / 1000);
      const { status, stderr } = await finished;
      clearTimeout(timer);
      if (child.signalCode !== "SIGKILL") {
        // It finished first, so the machine is less busy than it was. That moment does not count.
        expect(status, stderr).toBe(0);
        span *= 0.9;
        continue;
      }
      await expectRecovery(lake, `${thousandths / 10}% of the way`);
      if (++kills === MOMENTS) break;
    }
  },
  SLOW,
);
