import { readdirSync, readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { RunResult } from "../../src/run/result";
import { readLake } from "../../src/inspect/reader";
import { beverageFiles, channelFile, salesFile } from "../support/beverage";
import { projectWith, writeFiles, type Files } from "../support/files";
import { contentsOf, Lakehouse } from "../support/lakehouse";

const project = projectWith({}, ["beverage"]);

const worked = ({ actions }: RunResult) =>
  Object.fromEntries(
    actions
      .filter((each) => each.kind === "table" && each.outcome !== "unchanged")
      .map((each) => [each.name, each.outcome]),
  );

const lakeFiles = ({ lake }: Lakehouse) => readdirSync(lake, { recursive: true }).map(String).sort();

const dataFiles = ({ lake }: Lakehouse, table: string) =>
  readLake({ lake }, async ({ catalog }) => (await catalog.table(table))!.files.map((file) => file.path));

function edit(folder: string, file: string, from: string, to: string) {
  const text = readFileSync(join(folder, file), "utf8");
  expect(text).toContain(from);
  writeFiles(folder, { [file]: text.replace(from, to) });
}

describe("a later run", () => {
  it("writes nothing when no file's content and no model has changed", async () => {
    const house = new Lakehouse(beverageFiles([{}]), project);
    await house.run();
    const before = lakeFiles(house).filter((file) => !file.includes("cache"));
    utimesSync(join(house.landing, "beverage_sales_1.csv"), new Date(0), new Date(0));
    expect(await house.run()).toMatchObject({ status: "unchanged", runId: 1, checks: [] });
    expect(lakeFiles(house).filter((file) => !file.includes("cache"))).toEqual(before);
  });

  it("appends new dates, and rewrites only the data files whose keys a late file touches", async () => {
    const house = new Lakehouse(beverageFiles([{ date: "1/2/2006" }, { date: "1/3/2006" }]), project);
    await house.run({ loadDate: "2020-01-01" });
    const [january] = await dataFiles(house, "beverage_gold.sales_fact");

    house.deliver({ "beverage_sales_2.csv": salesFile([{ date: "2/2/2006" }, { date: "2/3/2006" }]) });
    expect(worked(await house.run({ loadDate: "2020-01-02" }))).toEqual({
      "beverage_bronze.sales": "merged",
      "beverage_silver.sales": "merged",
      "beverage_gold.sales": "merged",
      "beverage_gold.sales_fact": "merged",
    });
    const february = (await dataFiles(house, "beverage_gold.sales_fact")).find((file) => file !== january);

    await house
      .deliver({ "beverage_sales_3.csv": salesFile([{ date: "2/3/2006", volume: "99" }]) })
      .run({ loadDate: "2020-01-03" });
    const files = await dataFiles(house, "beverage_gold.sales_fact");
    expect(files).toContain(january);
    expect(files).not.toContain(february);
    expect(
      await house.lines("select dtregister, qtvolume, dtload from beverage_gold.sales_fact order by 1"),
    ).toEqual([
      "2006-01-02|10.00|2020-01-01",
      "2006-01-03|10.00|2020-01-01",
      "2006-02-02|10.00|2020-01-02",
      "2006-02-03|99.00|2020-01-03",
    ]);
    expect(readdirSync(join(house.lake, "beverage_bronze", "sales"))).toContain("dtload=2020-01-03");
  });

  it("takes content in once, whatever the file is called", async () => {
    const house = new Lakehouse(beverageFiles([{}]), project);
    await house.run();
    const again = await house.deliver({ "Copy of beverage_sales_1.csv": salesFile([{}]) }).run();
    expect(again.files).toMatchObject([{ file: "Copy of beverage_sales_1.csv", status: "duplicate" }]);
    expect(worked(again)).toEqual({});
    expect((await house.run()).status).toBe("unchanged");
  });

  it("keeps the rows of a file that was moved away, until a full refresh warns of them", async () => {
    const house = new Lakehouse(
      { ...beverageFiles([{}]), "beverage_sales_2.csv": salesFile([{ region: "EAST" }]) },
      project,
    );
    await house.run();
    expect((await house.deliver({ "beverage_sales_2.csv": null }).run()).status).toBe("published");
    const { warnings } = await house.run({ fullRefresh: true });
    expect(warnings).toEqual([expect.stringMatching(/beverage_sales_2\.csv is gone.*rows \(1\)/)]);
    expect(await house.lines("select dsregion from beverage_gold.sales")).toEqual(["NORTH"]);
  });

  it("rebuilds a changed model and what depends on it, and nothing for a changed comment", async () => {
    const own = projectWith({}, ["beverage"]);
    const house = new Lakehouse(beverageFiles([{}]), own);
    await house.run();
    const file = "definitions/beverage/silver/sales.sqlx";
    edit(own, file, "WITH typed", "-- A new remark.\nWITH typed");
    expect((await house.run()).status).toBe("unchanged");

    edit(own, file, "} AS dsregion", "} || '!' AS dsregion");
    expect(worked(await house.run())).toEqual({
      "beverage_silver.sales": "built",
      "beverage_gold.sales": "built",
      "beverage_gold.sales_fact": "built",
      "beverage_gold.sales_location": "built",
    });
    expect(await house.lines("select dsregion from beverage_gold.top3")).toEqual(["NORTH!"]);
  });

  it("reads the files again when their contract changes", async () => {
    const own = projectWith({}, ["beverage"]);
    const house = new Lakehouse(beverageFiles([{ date: "1/2/2006" }]), own);
    await house.run();
    edit(own, "definitions/beverage/bronze/sales.yaml", "month-first", "day-first");
    await house.run();
    expect(await house.lines("select dtregister from beverage_gold.sales")).toEqual(["2006-02-01"]);
  });

  it("catches up the models that an earlier selection left behind", async () => {
    const house = new Lakehouse(beverageFiles([{}]), project);
    await house.run();
    await house
      .deliver({ "beverage_sales_2.csv": salesFile([{ date: "1/3/2006" }]) })
      .run({ tags: ["bronze"] });
    expect(await house.value("select count(*) from beverage_gold.sales")).toBe("1");
    await house.deliver({ "beverage_sales_3.csv": salesFile([{ date: "1/4/2006" }]) }).run();
    expect(await house.value("select count(*) from beverage_gold.sales")).toBe("3");
  });
});

it("any sequence of new, changed, duplicate and late files ends equal to a full rebuild", async () => {
  const sale = fc.record({
    date: fc.constantFrom("1/2/2006", "1/3/2006", "2006-01-03", "2/20/2006", "3/4/2007", "never", ""),
    region: fc.constantFrom("NORTH", "SOUTH"),
    channel: fc.constantFrom("MARKET", "01 - market", "PUB"),
    volume: fc.constantFrom("1", "2.5", "-4", "", "1\textra"),
  });
  const group = fc.constantFrom("GROCERY", "OTHER");
  const place = fc.integer({ min: 1, max: 5 });
  // A place is drawn at random, so a file is as likely to be late, or to replace one, as to be the newest.
  const event = fc.oneof(
    { weight: 5, arbitrary: fc.record({ place, sales: fc.array(sale, { minLength: 1, maxLength: 6 }) }) },
    { weight: 2, arbitrary: fc.record({ place, copyOf: fc.nat() }) },
    {
      weight: 1,
      arbitrary: fc.record({ place, channel: fc.constantFrom("MARKET", "PUB", "PUB/INN"), group }),
    },
  );
  const deliveries = fc.array(fc.array(event, { minLength: 1, maxLength: 2 }), {
    minLength: 4,
    maxLength: 5,
  });

  // Some of these files have no usable row, which the guard would stop.
  const compile = { vars: { maxQuarantinedPercent: "100" } };

  await fc.assert(
    fc.asyncProperty(deliveries, async (sequence) => {
      const house = new Lakehouse(
        { "beverage_sales_3.csv": salesFile([{}]), "channel_group_3.csv": channelFile() },
        project,
      );
      const contents = [salesFile([{}])];
      await house.run({ compile });
      for (const events of sequence) {
        const files: Files = {};
        for (const each of events) {
          if ("sales" in each)
            contents.push((files[`beverage_sales_${each.place}.csv`] = salesFile(each.sales)));
          else if ("copyOf" in each)
            files[`beverage_sales_${each.place}.csv`] = contents[each.copyOf % contents.length]!;
          else files[`channel_group_${each.place}.csv`] = channelFile([[each.channel, each.group]]);
        }
        await house.deliver(files).run({ compile });
        const rebuilt = new Lakehouse({}, project);
        await rebuilt.run({ landing: house.landing, compile });
        expect(await contentsOf(house.lake)).toEqual(await contentsOf(rebuilt.lake));
      }
    }),
    { seed: 5, numRuns: Number(process.env.DECANT_PROPERTY_RUNS ?? 4), endOnFailure: true },
  );
}, 900_000);
