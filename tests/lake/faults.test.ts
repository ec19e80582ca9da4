import fs, { readdirSync } from "node:fs";
import { createRequire, syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { restore } from "../../src/run/publish/restore";
import { run } from "../../src/run/run";
import { temporaryFolder } from "../support/files";
import {
  AFTER,
  BEFORE,
  busyLake,
  copyOf,
  deliver,
  expectTidy,
  leadsOfLogs,
  summaryAfter,
  summaryOf,
} from "./shop";
import { openLake } from "./writer";

const { watchSteps } = createRequire(__filename)("./fault.cjs");

let shop: Awaited<ReturnType<typeof busyLake>>;
beforeAll(async () => {
  shop = await busyLake();
});

const systemError = (code: string) => Object.assign(new Error(`${code}: made by a test`), { code });

/** A copy of the lake from before each step of `work`: what a kill there would leave, without a process each. */
async function wrecksOf(lake: string, work: () => Promise<unknown>, startsAt?: RegExp) {
  const wrecks: string[] = [];
  const stop = watchSteps(() => wrecks.push(copyOf(lake)), startsAt);
  await work().finally(stop);
  expect(wrecks.length).toBeGreaterThan(5);
  return wrecks;
}

async function recover(lake: string) {
  expect(Math.max(0, ...leadsOfLogs(lake))).toBe(0);
  await (await openLake(lake).begin()).close();
}

describe("stopping at any step", () => {
  test("of a first run leaves a folder that the next run accepts", async () => {
    const [landing, lake] = [temporaryFolder(), join(temporaryFolder(), "lake")];
    deliver(landing, 1);
    const wrecks = await wrecksOf(lake, () => run({ ...shop, landing, lake }), /_decant.staged$/);
    for (const [step, wreck] of wrecks.entries()) {
      await recover(wreck);
      if (openLake(wreck).latest()) await expectTidy(wreck);
      else expect(readdirSync(wreck)).toEqual(["_decant"]);
      if (step % 8 > 0) continue;
      await run({ ...shop, landing, lake: wreck });
      expect(await summaryOf(wreck)).toBe(summaryAfter(1));
    }
  });

  test("of a restore, or of the recovery from it, loses none of the files that it reuses", async () => {
    const lake = copyOf(shop.lake);
    const wrecks = await wrecksOf(lake, () => restore(lake, 3));
    const commitPoint = wrecks.findIndex((wreck) => openLake(wreck).latest().runId === 11);
    const [undone, finished] = [wrecks[commitPoint - 1], wrecks[commitPoint]].map(copyOf);
    for (const wreck of [undone, finished])
      wrecks.push(...(await wrecksOf(wreck, () => recover(wreck), /lake/)));
    for (const wreck of wrecks) {
      await recover(wreck);
      await expectTidy(wreck);
      await expectEveryRunWhole(wreck);
    }
    expect(await summaryOf(undone)).toBe(BEFORE);
    expect(await summaryOf(finished)).toBe("11 runs, 8 logged, 3 files, 6 rows, 4 items, 33 units");
  });

  test("of a vacuum leaves each run either whole or refused", async () => {
    const lake = copyOf(shop.lake);
    await run({ ...shop, lake });
    for (const wreck of await wrecksOf(lake, () => openLake(lake).vacuum(0))) {
      await expectEveryRunWhole(wreck);
      expect((await openLake(wreck).vacuum(0)).retainedRuns).toEqual([11]);
      await expectTidy(wreck);
    }
    expect(await summaryOf(lake)).toBe(AFTER);
  });
});

async function expectEveryRunWhole(folder: string) {
  const lake = openLake(folder);
  const tables = lake.retainedRuns().flatMap((runId) => Object.entries(lake.manifest(runId).tables));
  await expect(Promise.all(tables.map(([name, version]) => lake.table(name, version)))).resolves.not.toEqual(
    [],
  );
}

test("a disk that fills at any step fails the run clearly, or past the commit point only warns", async () => {
  const statuses = new Set();
  for (let firstFailure = 1, failures = 1; failures > 0; firstFailure++) {
    const lake = copyOf(shop.lake);
    failures = 0;
    const stop = watchSteps((step, call) => {
      if (step < firstFailure || call.startsWith("rm")) return;
      failures++;
      throw systemError("ENOSPC");
    });
    const result = await run({ ...shop, lake }).finally(stop);
    if (failures > 0) statuses.add(result.status);

    if (result.status === "failed") {
      expect(result.error.message).toContain(`The disk that holds the lake ${lake} is full`);
    } else {
      expect(result.warnings.length > 0).toBe(failures > 0);
      await recover(lake);
    }
    expect(await summaryOf(lake)).toBe(result.status === "failed" ? BEFORE : AFTER);
    await expectTidy(lake);
  }
  expect([...statuses]).toEqual(["failed", "published"]);
});

test("a file system without hard links can hold a lake", async () => {
  const lake = copyOf(shop.lake);
  const link = vi.spyOn(fs, "linkSync").mockImplementation(() => {
    throw systemError("EPERM");
  });
  syncBuiltinESMExports();
  try {
    expect(await run({ ...shop, lake })).toMatchObject({ status: "published", warnings: [] });
    expect(link).toHaveBeenCalled();
  } finally {
    link.mockRestore();
    syncBuiltinESMExports();
  }
  expect(await summaryOf(lake)).toBe(AFTER);
  await expectTidy(lake);
});
