import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { dataform, succeed } from "../support/cli";
import { temporaryFolder } from "../support/files";
import { contentsOf, Lakehouse } from "../support/lakehouse";
import { dataFiles } from "./support";

const project = temporaryFolder();
cpSync("tests/fixtures/dataform-shop", project, { recursive: true });
const onDay = (day: number) => ({ compile: { vars: { day: String(day) } } });

describe("a Dataform project that uses every feature, and none of Decant's includes", () => {
  const shop = new Lakehouse({}, project);

  test("a dry run lists the work and writes nothing", async () => {
    const { stdout } = await succeed("run", project, "--lake", shop.lake, "--dry-run");
    expect(stdout).toContain("Would run shop.load");
    expect(stdout).toContain("Would build shop.latest");
    expect(stdout).not.toContain("retired");
    expect(() => dataFiles(shop.lake)).toThrow(/ENOENT/);
  });

  test("it builds from the command line, after its unit tests", async () => {
    const { stderr } = await succeed("run", project, "--lake", shop.lake, "--run-tests", "--timeout", "1m");
    expect(stderr).toContain("1 unit test passed.");
    expect(await shop.lines("from shop.invoices")).toEqual(["ann|12.00", "bob|3.00", "nobody|0.00"]);
    expect(await shop.lines("from shop.totals order by 1")).toEqual([
      "ann|10.00|true",
      "bob|2.50|false",
      "nobody|0.00|false",
    ]);
    expect(await shop.lines("from shop.vips, shop.due_total, shop.customer_count, shop.kept")).toEqual([
      "ann|15.00|2|2|1",
    ]);
    expect(await shop.value("select shop.with_tax(5)")).toBe("6.00");
    expect(Object.keys(await contentsOf(shop.lake, /draft|retired/))).toEqual([]);
  });

  test("a run whose operations change no row writes no data file", async () => {
    const before = dataFiles(shop.lake);
    expect(await shop.run()).toMatchObject({ status: "unchanged", runId: 1 });
    expect(dataFiles(shop.lake)).toEqual(before);
  });

  test("the next day's rows merge by key, append, and reach what reads them", async () => {
    await succeed("run", project, "--lake", shop.lake, "--vars=day=2");
    expect(await shop.lines("from shop.latest order by id")).toEqual([
      "1|1|ann|10.00",
      "2|2|bob|3.00",
      "4|2|cy|7.00",
    ]);
    expect(await shop.lines("from shop.days order by day")).toEqual(["1|2", "2|3"]);
    expect(await shop.lines("from shop.customers order by name")).toEqual([
      "ann|1|new",
      "bob|1|back",
      "cy|2|new",
    ]);
    expect(await shop.lines("from shop.due_total, shop.customer_count")).toEqual(["24.00|3|4"]);
  });

  test("a failed assertion stops what waits for it, and no operation's change is published", async () => {
    const before = await contentsOf(shop.lake);
    const result = await shop.attempt(onDay(3));
    expect(result.error?.message).toContain("checks.shop_latest_assertions_rowConditions failed");
    expect(result.actions.map((action) => action.name)).toContain("shop.load");
    expect(result.actions.map((action) => action.name)).not.toContain("shop.totals");
    expect(await contentsOf(shop.lake)).toEqual(before);
  });

  test("--disable-assertions lets the row through, and the next run finds it", async () => {
    await succeed("run", project, "--lake", shop.lake, "--vars=day=3", "--disable-assertions");
    expect(await shop.value("select amount from shop.latest where id = 5")).toBe("-0.05");
    expect((await shop.attempt(onDay(3))).status).toBe("failed");
  });

  test("--full-refresh rebuilds an incremental table, unless it is protected", async () => {
    await shop.run({ ...onDay(2), fullRefresh: true });
    expect(await shop.lines("select id from shop.latest order by id")).toEqual(["1", "2", "4"]);
    expect(await shop.lines("from shop.days order by day")).toEqual(["1|2", "2|3", "3|4"]);
  });

  test("the selection flags choose as the stock ones do", async () => {
    const chosen = async (selection: object) =>
      (await shop.run({ ...selection, dryRun: true })).actions
        .flatMap(({ name, kind }) => (kind === "assertion" ? [] : name.replace("shop.", "")))
        .sort();
    expect(await chosen({ tags: ["daily", "sources"] })).toEqual(["latest", "load", "totals"]);
    expect(await chosen({ actions: ["my-shop.shop.totals"], includeDeps: true })).toEqual([
      "latest",
      "load",
      "totals",
    ]);
    expect(await chosen({ actions: ["totals"], includeDependents: true })).toEqual([
      "due_total",
      "invoices",
      "totals",
      "vips",
    ]);
    expect(await chosen({ actions: ["customer*"] })).toEqual(["customer_count", "customers"]);
  });

  test("a suffix and a prefix make a second set of tables, and a database changes nothing", async () => {
    const flags = "--schema-suffix dev --table-prefix my --default-database other --database-suffix x".split(
      " ",
    );
    const { stderr } = await succeed(
      "run",
      project,
      "--lake",
      shop.lake,
      ...flags,
      "--actions",
      "my_invoices",
      "--include-deps",
    );
    expect(stderr).toContain("A lake is one database");
    expect(await shop.value("select sum(due) from shop_dev.my_invoices")).toBe("15.00");
    expect(await shop.value("select sum(due) from shop.invoices")).toBe("24.00");
  });

  test("a flag that is for BigQuery is refused by name", async () => {
    const { status, stderr } = await dataform(
      "run",
      project,
      "--lake",
      join(project, "lake"),
      "--credentials",
      "x.json",
    );
    expect([status, stderr]).toEqual([
      1,
      "Error: --credentials is not supported: it is for BigQuery.\nLeave it out.\n",
    ]);
  });
});

test("Decant's own domains run under a schema suffix", async () => {
  const lake = join(temporaryFolder(), "lake");
  await succeed("run", "--lake", lake, "--tags", "retail", "--schema-suffix", "dev");
  const names = Object.keys(await contentsOf(lake, /^retail/));
  expect(names).toContain("retail_gold_dev.fato_vendas");
  expect(names.filter((name) => !name.includes("_dev."))).toEqual([]);
});
