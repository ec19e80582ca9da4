import { readFileSync, statSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { sourceMatcher } from "../../src/intake/landing/patterns";
import { surveyLanding } from "../../src/intake/survey";
import { planSource } from "../../src/plan/deliveries/plan";
import { temporaryFolder } from "../support/files";
import { zip } from "./archives";
import { contractOf, SALES } from "./harness";

const SOURCE = "shop.sales";
const survey = (landing, options = {}) =>
  surveyLanding({ landing, contracts: [contractOf(SALES)], ...options });
const taken = ({ files }, source = SOURCE) => files[source].map(({ name }) => name);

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
  const landing = temporaryFolder({
    "sales (1).csv": "a",
    "sales.csv": "a",
    "sales.csv.gz": gzipSync("a"),
    "x.zip": zip([["sales.csv", "a"]]),
  });
  const files = (await survey(landing)).files[SOURCE];
  const first = planSource({ files, state: { files: {}, duplicates: {} } });
  expect([first.take.map(({ label }) => label), first.copies.length]).toEqual([["sales.csv"], 3]);
  expect(planSource({ files, state: first.next })).toMatchObject({
    take: [],
    remove: [],
    rename: [],
    copies: [],
  });
});

test.each([
  [
    "sales/*.csv",
    ["sales/a.csv", "2025/Sales/a.csv.gz", "sales/x.zip/a.csv"],
    ["a.csv", "sales/old/a.csv", "presales/a.csv"],
  ],
  [
    "exports/**/orders*",
    ["exports/orders.csv", "exports/a/b/orders 1.csv"],
    ["orders.csv", "exports/orders/a.csv"],
  ],
  ["in/**", ["in/a.csv", "in/b/c.csv"], ["in.csv"]],
  ["mail.zip/*", ["mail.zip/a.csv"], ["other.zip/a.csv"]],
])("the pattern %s matches by folder", (pattern, yes, no) => {
  const sourcesOf = sourceMatcher([contractOf(SALES, pattern)]);
  expect([...yes, ...no].filter((name) => sourcesOf(name).length > 0)).toEqual(yes);
});

test("a pattern with a folder is narrower than the same without", () => {
  const sourcesOf = sourceMatcher([
    contractOf(SALES, "*.csv", "a.all"),
    contractOf(SALES, "returns/*.csv", "a.returns"),
  ]);
  expect(["x.csv", "returns/x.csv"].map(sourcesOf)).toEqual([["a.all"], ["a.returns"]]);
});

test("a person's numbered parts stay files, a Delta table is named, and a folder under way is refused", async () => {
  const contracts = [contractOf(SALES, "*")];
  const files = {
    "a/part-1.csv": "a",
    "a/part-2.csv": "b",
    "b/part-00000.parquet": "c",
    "b/_delta_log/0.json": "",
  };
  const result = await survey(temporaryFolder(files), { contracts });
  expect([taken(result), result.warnings]).toEqual([
    ["a/part-1.csv", "a/part-2.csv"],
    [expect.stringMatching(/^b is a Delta table/)],
  ]);
  await expect(survey(temporaryFolder({ "sales/_temporary/0/task/part-00000.csv": "a" }))).rejects.toThrow(
    "sales is still being written",
  );
});

test.runIf(process.platform === "linux")(
  "names that differ only in Unicode form are one file if equal, and refused if not",
  async () => {
    const twins = (content) => temporaryFolder({ "sales \u00e9.csv": "a", "sales e\u0301.csv": content });
    expect(taken(await survey(twins("a")))).toEqual(["sales é.csv"]);
    await expect(survey(twins("b"))).rejects.toThrow(/both called sales é.csv/);
  },
);

test("a link that leads nowhere is named", async () => {
  const landing = temporaryFolder();
  symlinkSync(join(landing, "unmounted"), join(landing, "sales.csv"), "junction");
  expect((await survey(landing)).warnings).toEqual([
    expect.stringMatching(/^sales.csv is a link to .*unmounted/),
  ]);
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
  const hash = async () => (await survey(landing, { cacheFile })).files[SOURCE][0].hash;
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
