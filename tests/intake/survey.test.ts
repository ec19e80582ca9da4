import { readFileSync, rmSync, statSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { surveyLanding } from "../../src/intake/survey";
import { temporaryFolder } from "../support/files";
import { zip } from "./archives";
import { contractOf, SALES } from "./harness";

const SOURCE = "shop.sales";
const survey = (landing, options = {}) =>
  surveyLanding({ landing, contracts: [contractOf(SALES)], taken: {}, retake: new Set(), ...options });
const taken = ({ sources }, source = SOURCE) => sources[source].take.map(({ name }) => name);

/** Surveys a folder again and again, keeping the state that a lake would. */
function lakeOver(landing) {
  const state = { files: {}, duplicates: {} };
  const run = async (options = {}) => {
    const result = (await survey(landing, { taken: { [SOURCE]: state }, ...options })).sources[SOURCE];
    for (const name of result.remove) delete state.files[name];
    for (const { name, hash } of result.take) state.files[name] = { hash };
    state.duplicates = result.duplicates;
    return { ...result, take: result.take.map(({ name }) => name) };
  };
  return { state, run };
}

test("patterns match in any subfolder and case, clutter is ignored, and other files are listed", async () => {
  const names = ["2025/Q1 [x]/SALES.CSV", "sales a\u0301.csv", "notes.txt", "lake/sales.parquet"];
  const clutter = [
    "~$sales.xlsx",
    ".sales.csv",
    ".git/sales",
    "__MACOSX/sales",
    "Thumbs.db",
    "sales.csv.crdownload",
  ];
  const landing = temporaryFolder(Object.fromEntries([...names, ...clutter].map((name) => [name, name])));
  symlinkSync(landing, join(landing, "loop"), "junction");
  const result = await survey(landing, { exclude: [join(landing, "lake")] });
  expect([taken(result), result.unmatched]).toEqual([
    ["2025/Q1 [x]/SALES.CSV", "sales á.csv"],
    ["notes.txt"],
  ]);
});

test("an archive's entries are matched one by one, or else by the archive's own name", async () => {
  const result = await survey(
    temporaryFolder({
      "mail.zip": zip([
        ["in/sales.csv", "a"],
        ["other.csv", "b"],
        ["__MACOSX/in/._sales.csv", "c"],
      ]),
      "sales 2025.zip": zip([
        ["export.csv", "d"],
        ["README.txt", "e"],
      ]),
    }),
  );
  expect(taken(result)).toEqual(["mail.zip/in/sales.csv", "sales 2025.zip/export.csv"]);
  expect(result.unmatched).toEqual(["mail.zip/other.csv", "sales 2025.zip/README.txt"]);
});

test("content is taken once, under its shortest name, whether packed or not, and logged once", async () => {
  const files = {
    "sales (1).csv": "a",
    "sales.csv": "a",
    "sales.csv.gz": gzipSync("a"),
    "x.zip": zip([["sales.csv", "a"]]),
  };
  const { run } = lakeOver(temporaryFolder(files));
  const first = await run();
  expect([first.take, first.newDuplicates.map(({ sameAs }) => sameAs)]).toEqual([
    ["sales.csv"],
    Array(3).fill("sales.csv"),
  ]);
  expect(await run()).toMatchObject({ take: [], remove: [], newDuplicates: [], present: 4 });
});

test("a moved file keeps its rows and is not taken twice, until its contract changes", async () => {
  const landing = temporaryFolder({ "sales.csv": "a", "sales-old.csv": "b" });
  const { run } = lakeOver(landing);
  await run();
  for (const name of ["sales.csv", "sales-old.csv"]) rmSync(join(landing, name));
  writeFileSync(join(landing, "sales2.csv"), "a");
  expect(await run()).toMatchObject({ take: [], remove: [], gone: ["sales.csv", "sales-old.csv"].sort() });
  expect(await run({ retake: new Set([SOURCE]) })).toMatchObject({
    take: ["sales2.csv"],
    remove: ["sales.csv"],
    gone: ["sales-old.csv"],
  });
});

test("any order of arrivals and changes ends as a rebuild would", async () => {
  const write = fc.tuple(
    fc.constantFrom("sales", "sales1", "sales2", "sales (1)"),
    fc.constantFrom("a", "b", "c"),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(write, { minLength: 1, maxLength: 8 }), async (writes) => {
      const landing = temporaryFolder();
      const [gradual, rebuilt] = [lakeOver(landing), lakeOver(landing)];
      for (const [name, content] of writes) {
        writeFileSync(join(landing, name), content);
        await gradual.run();
      }
      await rebuilt.run();
      expect(gradual.state).toEqual(rebuilt.state);
    }),
    { seed: 4, numRuns: 60 },
  );
});

test("the narrower of two patterns wins, equal patterns share, and a real tie is refused", async () => {
  const patterns = {
    "a.all": "orders*",
    "a.items": "orders_items*",
    "b.items": "orders_items*",
    "a.tax": "*tax*",
  };
  const contracts = Object.entries(patterns).map(([source, pattern]) => contractOf(SALES, pattern, source));
  const result = await survey(temporaryFolder({ "orders.csv": "a", "orders_items.csv": "b" }), { contracts });
  expect(Object.keys(patterns).map((source) => taken(result, source))).toEqual([
    ["orders.csv"],
    ["orders_items.csv"],
    ["orders_items.csv"],
    [],
  ]);
  await expect(survey(temporaryFolder({ "orders_tax.csv": "a" }), { contracts })).rejects.toThrow(
    /orders_tax\.csv matches two sources.*a\.all\.yaml.*a\.tax\.yaml/,
  );
});

test("the cache spares hashing, yet sees an edit that keeps size and time, and survives damage", async () => {
  const landing = temporaryFolder({ "sales.csv": "a" });
  const [path, cacheFile] = [join(landing, "sales.csv"), join(temporaryFolder(), "cache.json")];
  const hash = async () => (await survey(landing, { cacheFile })).sources[SOURCE].take[0].hash;
  utimesSync(path, 1e9, 1e9);
  await setTimeout(statSync(path).ctimeMs % 1000 ? 50 : 2_100);
  const first = await hash();

  writeFileSync(cacheFile, readFileSync(cacheFile, "utf8").replace(first, "remembered"));
  expect(await hash()).toBe("remembered");
  writeFileSync(path, "b");
  utimesSync(path, 1e9, 1e9);
  const second = await hash();
  expect([first, "remembered"]).not.toContain(second);
  writeFileSync(cacheFile, "{broken");
  expect(await hash()).toBe(second);
});
