import { existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { restore } from "../../src/run/publish/restore";
import { run } from "../../src/run/run";
import { start } from "../support/cli";
import { temporaryFolder, writeFiles } from "../support/files";
import { contentsOf, queryLake } from "../support/lakehouse";
import { copyOf, deliver, expectTidy, shopProject, SUMMARY, summaryAfter, summaryOf } from "./shop";
import { openLake } from "./writer";

const project = shopProject();
const landing = temporaryFolder();
/** Runs 1 and 2 load a file each, run 3 fails, and run 4 loads a third file. */
const original = join(temporaryFolder(), "lake");

beforeAll(async () => {
  for (const n of [1, 2, 3]) {
    deliver(landing, n);
    if (n === 3) writeFiles(landing, { "stock_bad.csv": "colour\nred\n" });
    await run({ project, landing, lake: original });
  }
  writeFiles(landing, { "stock_bad.csv": null });
  await run({ project, landing, lake: original });
});

const launch = (lake: string, ...args: string[]) => start([...args, "--lake", lake], { cwd: project });
const dataform = (lake: string, ...args: string[]) => launch(lake, ...args).finished;

const refusal = (message: string) => ({ status: 1, stdout: "", stderr: expect.stringContaining(message) });

describe("time travel", () => {
  test("query --as-of reads every table and view as that run left it", async () => {
    const { stdout } = await dataform(original, "query", SUMMARY, "--as-of", "1", "--format", "json");
    expect(JSON.parse(stdout)).toEqual([{ summary: summaryAfter(1) }]);
    expect(await summaryOf(original, 3)).toBe(summaryAfter(2));
    await expect(summaryOf(original, 5)).rejects.toThrow("has no run 5");
  });

  test("restore is a new run, and lists the files that the next run then takes in again", async () => {
    const lake = copyOf(original);
    expect((await dataform(lake, "restore", "1")).stdout.split("\n").slice(0, 4)).toEqual([
      "Published run 5, which restores run 1: 3 tables put back.",
      `The next run would take in 2 files from ${landing}:`,
      "  stock_102.csv",
      "  stock_103.csv",
    ]);
    expect(await summaryOf(lake)).toBe("4 runs, 3 logged, 1 files, 2 rows, 2 items, 11 units");
    expect(await summaryOf(lake, 4)).toBe(summaryAfter(3));

    const next = await run({ project, lake });
    expect(next.files.map(({ file }) => file)).toEqual(["stock_102.csv", "stock_103.csv"]);
    expect(await contentsOf(lake)).toEqual(await contentsOf(original));
  });

  test("restore undoes changed models too, and can itself be undone", async () => {
    const lake = copyOf(original);
    const changed = shopProject({
      "definitions/shop/gold/total.sqlx": `config { type: "table", ...model("shop_gold.total") } SELECT 0 AS units`,
      "definitions/shop/gold/extra.sqlx": `config { type: "table", ...model("shop_gold.extra") } SELECT 1 AS n`,
    });
    await run({ project: changed, lake });
    const [before, after] = [await contentsOf(original), await contentsOf(lake)];

    expect((await restore(lake, 4)).dropped.sort()).toEqual(["shop_gold.extra", "shop_gold.total"]);
    expect(await contentsOf(lake)).toEqual(before);
    expect((await run({ project, lake })).status).toBe("unchanged");
    await restore(lake, 5);
    expect(await contentsOf(lake)).toEqual(after);
  });

  test("a failed run restores the tables that it found, unless there were none", async () => {
    const lake = copyOf(original);
    await restore(lake, 3);
    expect(await summaryOf(lake)).toBe("4 runs, 3 logged, 2 files, 4 rows, 3 items, 22 units");

    const stillborn = join(temporaryFolder(), "lake");
    await run({ project, landing: temporaryFolder({ "stock.csv": "colour\nred\n" }), lake: stillborn });
    await expect(restore(stillborn, 1)).rejects.toThrow("Run 1 failed before the lake had any table");
  });

  test("restore refuses a missing lake, and stands without the landing folder", async () => {
    const [lake, nowhere] = [copyOf(original), join(temporaryFolder(), "typo")];
    await expect(restore(nowhere, 1)).rejects.toThrow("There is no run in");
    expect(existsSync(nowhere)).toBe(false);

    renameSync(landing, `${landing}-away`);
    const restored = await dataform(lake, "restore", "2").finally(() =>
      renameSync(`${landing}-away`, landing),
    );
    expect(restored).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("Could not tell which files"),
    });
  });

  test("a vacuumed run stays in the history, and asking for it gives a clear error", async () => {
    const lake = copyOf(original);
    await restore(lake, 2);
    expect((await dataform(lake, "vacuum")).stdout).toMatch(/^Nothing to remove.* Retained: runs 1 to 5\./);
    expect(await dataform(lake, "vacuum", "--retain-hours", "-1")).toEqual(refusal("zero or more"));
    const rehearsal = await dataform(lake, "vacuum", "--retain-hours", "0", "--dry-run");
    const vacuum = await dataform(lake, "vacuum", "--retain-hours", "0");
    expect(vacuum.stdout).toMatch(/^Removed runs 1 to 4, \d data files .* Retained: run 5\./);
    expect(rehearsal.stdout).toBe(vacuum.stdout.replace("Removed", "Would remove"));

    expect(await dataform(lake, "query", SUMMARY, "--as-of", "2")).toEqual(
      refusal("Run 2 has been vacuumed"),
    );
    await expect(restore(lake, 4)).rejects.toThrow("Run 4 has been vacuumed");
    expect(await queryLake(lake, "FROM shop_gold.total")).toEqual([{ units: "22" }]);

    expect(JSON.parse((await dataform(lake, "history", "--json")).stdout)).toMatchObject([
      { run_id: 5, status: "published", restored_run: 2, files_read: 0, vacuumed: false },
      { run_id: 4, status: "published", files_read: 1, rows_read: 2, vacuumed: true },
      { run_id: 3, status: "failed", files_read: 0, error: expect.stringContaining("stock_bad.csv") },
      { run_id: 2 },
      { run_id: 1, started_at: expect.stringMatching(/^[\d-]{10}T[\d:.]{12}Z$/) },
    ]);
    expect((await dataform(lake, "history")).stdout).toMatch(
      /5 +published .* restores run 2\n +4 .* vacuumed\n/,
    );
  });
});

test("a newer format is refused by its number, by every command, and nothing is written", async () => {
  const lake = copyOf(original);
  const { layout } = openLake(lake);
  writeFileSync(layout.manifest(5), JSON.stringify({ formatVersion: 99, shape: "unknown" }));
  rmSync(layout.locks, { recursive: true });
  const listing = () => readdirSync(lake, { recursive: true }).sort();
  const before = listing();

  const commands = [
    ["run"],
    ["query", "select 1", "--as-of", "1"],
    ["history"],
    ["restore", "1"],
    ["vacuum"],
  ];
  for (const args of commands) {
    expect(await dataform(lake, ...args), args[0]).toEqual(
      refusal("has format version 99, and this release"),
    );
  }
  expect(listing()).toEqual(before);
});

describe("side by side", () => {
  test("a long run turns away a second, lets queries through, and stops cleanly on Ctrl-C", async () => {
    const lake = copyOf(original);
    const endless = shopProject({
      "definitions/shop/gold/endless.sqlx": `config { type: "table", ...model("shop_gold.endless") }
        SELECT max(hash(range)) AS n FROM range(1000000000000000)`,
    });
    const long = launch(lake, "run", endless);
    try {
      const { scratch } = openLake(lake).layout;
      await vi.waitFor(
        () => expect(readdirSync(scratch, { recursive: true }).length).toBeGreaterThan(1),
        60_000,
      );
      expect(await summaryOf(lake)).toBe(summaryAfter(3));
      expect(await dataform(lake, "run")).toEqual(
        refusal(`is writing to the lake ${lake}: process ${long.child.pid}`),
      );

      long.child.kill("SIGINT");
      expect(await long.finished).toMatchObject({
        status: 130,
        stderr: expect.stringContaining("Interrupted"),
      });
    } finally {
      long.child.kill("SIGKILL");
    }
    expect(openLake(lake).latest().runId).toBe(4);
    await expectTidy(lake);
  });

  test("of runs that start together, one publishes, while queries see only whole runs", async () => {
    const [ownLanding, lake] = [temporaryFolder(), join(temporaryFolder(), "lake")];
    for (const n of [1, 2, 3]) {
      deliver(ownLanding, n);
      let isRunning = true;
      const racing = Promise.all([1, 2].map(() => dataform(lake, "run", "--landing", ownLanding, "--json")));
      void racing.then(() => (isRunning = false));
      while (isRunning && n > 1)
        expect([summaryAfter(n - 1), summaryAfter(n)]).toContain(await summaryOf(lake));

      const outcomes = (await racing)
        .map(({ stdout }) => JSON.parse(stdout))
        .map((run) => run.error?.message ?? run.status);
      expect(outcomes.filter((outcome) => !/^(unchanged|Another run is writing)/.test(outcome))).toEqual([
        "published",
      ]);
    }
    expect(await summaryOf(lake)).toBe(summaryAfter(3));
    await expectTidy(lake);
  });
});

test("a lake that has been moved keeps its history and goes on merging", async () => {
  const [copy, moved] = [copyOf(original), join(temporaryFolder(), `José's "lake" [2] 100%`)];
  renameSync(copy, moved);
  const laterLanding = temporaryFolder();
  for (const n of [1, 2, 3, 4]) deliver(laterLanding, n);

  const { actions } = await run({ project, landing: laterLanding, lake: moved });
  expect(actions).toContainEqual(expect.objectContaining({ name: "shop_silver.stock", outcome: "merged" }));
  expect([await summaryOf(moved, 1), await summaryOf(moved)]).toEqual([summaryAfter(1), summaryAfter(4)]);
  expect(readFileSync(openLake(moved).layout.commit("shop_silver.stock", 3), "utf8")).not.toContain("Jos");
});
