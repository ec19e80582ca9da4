import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { beverageFiles, channelFile, salesFile, type Sale } from "../support/beverage";
import { succeed } from "../support/cli";
import { projectWith, temporaryFolder, type Files } from "../support/files";
import { Lakehouse, queryLake } from "../support/lakehouse";
import { describeWithReference, expectReferenceTables, REFERENCE } from "../support/reference";

const project = projectWith({}, ["beverage"]);

async function built(files: Files) {
  const house = new Lakehouse(files, project);
  await house.run();
  return house;
}

const broken = (house: Lakehouse) =>
  house.lines(
    "select rule, action, rows_failed from control.quality_log where rows_failed > 0 order by rule",
  );

describeWithReference("the real beverage files", () => {
  it("give the three answers to the cent, and lose no sale", async () => {
    const lake = join(temporaryFolder(), "lake");
    await succeed("run", "--landing", join(REFERENCE, "data", "beverage"), "--lake", lake);
    await expectReferenceTables(lake, "beverage");
    const [figures] = await queryLake(
      lake,
      `select count(*) as mart, sum(qtvolume) as total,
        count(*) filter (qtvolume < 0) as negative, count(*) filter (qtvolume = 0) as zero,
        (select count(*) from beverage_gold.sales_fact) as fact,
        (select count(*) from beverage_gold.sales_location) as regions,
        (select count(*) from beverage_gold.sales_product) as products,
        (select count(*) from beverage_gold.channel_group) as channels
      from beverage_gold.sales`,
    );
    expect(figures).toEqual({
      ...{ mart: "16151", fact: "16151", total: "4348925.16", negative: "260", zero: "127" },
      ...{ regions: "7", products: "22", channels: "31" },
    });
  });
});

describe("the three answers", () => {
  let house: Lakehouse;
  beforeAll(async () => {
    const channels: [string, string][] = [
      ["MARKET", "GROCERY"],
      ["DELI", "GROCERY"],
      ["DEPOT", "GROCERY"],
      ["SCHOOL", "ACADEMIC"],
      ["GARAGE", "SERVICES"],
      ["CINEMA", "ENTERTAINMENT"],
      ["KIOSK", "OTHER"],
    ];
    const sales: Sale[] = [
      { channel: "MARKET", volume: "10.10" },
      { channel: "DELI", volume: "20.20" },
      { channel: "SCHOOL", volume: "50" },
      { channel: "GARAGE", volume: "5" },
      { channel: "CINEMA", volume: "5" },
      { channel: "KIOSK", volume: "4.99" },
      { region: "SOUTH", channel: "MARKET", volume: "7", brand: "PEACH", date: "1/9/2007" },
      { region: "SOUTH", channel: "SCHOOL", volume: "7", brand: "MANGO", date: "1/9/2007" },
      { region: "SOUTH", channel: "GARAGE", volume: "6", date: "1/9/2007" },
      { region: "SOUTH", channel: "KIOSK", volume: "2", date: "2/9/2007" },
    ];
    house = await built(beverageFiles(sales, channels));
  });

  it("count a sale once, however many channels its group has", async () => {
    expect(await house.lines("select ttlvolume from beverage_gold.top3 where tpgroup = 'GROCERY'")).toEqual([
      "30.30",
      "7.00",
    ]);
  });

  it("give tied groups one rank, and show them all", async () => {
    expect(await house.lines("from beverage_gold.top3")).toEqual([
      "NORTH|1|ACADEMIC|50.00",
      "NORTH|2|GROCERY|30.30",
      "NORTH|3|ENTERTAINMENT|5.00",
      "NORTH|3|SERVICES|5.00",
      "SOUTH|1|ACADEMIC|7.00",
      "SOUTH|1|GROCERY|7.00",
      "SOUTH|3|SERVICES|6.00",
    ]);
  });

  it("show every brand that ties for least", async () => {
    expect(await house.lines("from beverage_gold.lowest_volume")).toEqual([
      "NORTH|LIME|95.29",
      "SOUTH|MANGO|7.00",
      "SOUTH|PEACH|7.00",
    ]);
  });

  it("keep one month of two years apart", async () => {
    expect(await house.lines("from beverage_gold.sales_volume where dsbrand = 'LIME'")).toEqual([
      "LIME|2006|1|95.29",
      "LIME|2007|1|6.00",
      "LIME|2007|2|2.00",
    ]);
  });
});

describe("a sale's channel", () => {
  let house: Lakehouse;
  beforeAll(async () => {
    const written = [
      "01 - Food  market",
      "3. FOOD MARKET",
      "12_food market",
      "CASH+CARRY",
      "PLANT/OFFICE",
      "HYPER - MALL",
    ];
    const sales = [...written, "24 HOUR STORE", "TAVERN", "BAR", "INN", "SPACESHIP", ""].map(
      (channel, index) => ({
        channel,
        volume: String(index),
      }),
    );
    house = await built(
      beverageFiles(sales, [
        ["FOOD MARKET", "GROCERY"],
        ["02 - Cash + Carry", "GROCERY"],
        ["PLANT / OFFICE", "SERVICES"],
        ["HYPER-MALL", "NEW GROUP"],
        ["24 HOUR STORE", "OTHER"],
        ["BAR/TAVERN/INN", "ENTERTAINMENT"],
        ["TAVERN/PUB", "ENTERTAINMENT"],
        ["SNACK/BAR", "SERVICES"],
        ["INN", "GOV & MILITARY"],
      ]),
    );
  });
  const matched = (from: number, to: number) =>
    house.lines(
      `select dschannel, cdgroup, tpgroup from beverage_gold.sales where qtvolume between ${from} and ${to} order by qtvolume`,
    );

  it("is matched whatever its case, spacing or numeric prefix, on either side", async () => {
    expect(await matched(0, 6)).toEqual([
      ...Array(3).fill("FOOD MARKET|4|GROCERY"),
      "CASH+CARRY|4|GROCERY",
      "PLANT/OFFICE|1|SERVICES",
      "HYPER-MALL|-1|NEW GROUP",
      "24 HOUR STORE|3|OTHER",
    ]);
  });

  it("is matched whole first, then by a part on whose group all channels agree", async () => {
    expect(await matched(7, 9)).toEqual(["TAVERN|2|ENTERTAINMENT", "BAR|-1|UNKNOWN", "INN|0|GOV & MILITARY"]);
  });

  it("is UNKNOWN when nothing matches, with a warning, and the sale stays in the star", async () => {
    expect(await matched(10, 11)).toEqual(["SPACESHIP|-1|UNKNOWN", "UNKNOWN|-1|UNKNOWN"]);
    expect(await broken(house)).toEqual(["channel_is_known|warn|3"]);
    expect(
      await house.value(
        "select count(*) from beverage_gold.sales_fact join beverage_gold.channel_group on dschannel = tpchannel",
      ),
    ).toBe("12");
  });

  it("moves to another group when a later file says so", async () => {
    await house.deliver({ "channel_group_2.csv": channelFile([["food market", "SERVICES"]]) }).run();
    expect(await matched(0, 0)).toEqual(["FOOD MARKET|1|SERVICES"]);
  });

  it("cannot be in two groups within one file", async () => {
    const file = channelFile([
      ["KIOSK", "OTHER"],
      ["DELI", "OTHER"],
      ["01 - kiosk", "GROCERY"],
    ]);
    const { status, checks } = await house.deliver({ "channel_group_0.csv": file }).attempt();
    expect(status).toBe("failed");
    expect(checks.find((check) => check.action === "fail" && check.rowsFailed > 0)?.sample).toMatchObject([
      { source_file: "channel_group_0.csv", source_row: "2" },
      { source_file: "channel_group_0.csv", source_row: "4" },
    ]);
  });
});

describe("silver sales", () => {
  it("keeps sales that differ only in package, or only in volume, and counts equal rows once", async () => {
    const house = await built(
      beverageFiles([{}, { package: "2L PET" }, { volume: "-3" }, { volume: "0" }, { brand: "lime " }]),
    );
    expect(await house.lines("select source_row, qtvolume from beverage_gold.sales_fact order by 1")).toEqual(
      ["2|10.00", "3|10.00", "4|-3.00", "5|0.00"],
    );
    expect(await house.lines("select outcome, source_row from control.duplicates")).toEqual(["duplicate|6"]);
  });

  it("lets the later file by name replace all earlier rows for a key, unless its row is unusable", async () => {
    const house = await built({
      "channel_group.csv": channelFile(),
      "z/beverage_sales_1.csv": salesFile([
        { volume: "1" },
        { volume: "2" },
        { region: "EAST", volume: "3" },
      ]),
      "a/beverage_sales_2.csv": salesFile([
        { volume: "4" },
        { volume: "5" },
        { region: "EAST", volume: "oops" },
      ]),
    });
    expect(await house.lines("select qtvolume from beverage_gold.sales order by 1")).toEqual([
      "3.00",
      "4.00",
      "5.00",
    ]);
    expect(await house.lines("select outcome, source_file from control.duplicates")).toEqual(
      Array(2).fill("superseded|z/beverage_sales_1.csv"),
    );
  });

  it("takes year, month and quarter from the date, and warns of a YEAR or MONTH that disagrees", async () => {
    const house = await built(
      beverageFiles([
        { date: "3/31/2006", period: "5" },
        { date: "10/1/2006", year: "2007", month: "1" },
      ]),
    );
    expect(
      await house.lines("select dsyear, dsmonth, dsquarter, dsperiod from beverage_silver.sales order by 2"),
    ).toEqual(["2006|3|1|5", "2006|10|4|1"]);
    expect(await broken(house)).toEqual(["month_agrees_with_date|warn|1", "year_agrees_with_date|warn|1"]);
  });

  it("quarantines a row with no usable date, brand, region or volume, as the file had it", async () => {
    const house = await built(
      beverageFiles([
        {},
        { date: "2/30/2006" },
        { date: "" },
        { brand: " " },
        { region: "" },
        { volume: "lots" },
      ]),
    );
    expect(
      await house.lines("select rule, source_row, record ->> 'volume' from control.quarantine order by 2"),
    ).toEqual(["has_date|3|10", "has_date|4|10", "has_brand|5|10", "has_region|6|10", "has_volume|7|lots"]);
    expect(await house.value("select count(*) from beverage_gold.sales")).toBe("1");
  });

  it.each([
    { bad: 10, of: 20, vars: {}, status: "published" },
    { bad: 11, of: 220, vars: {}, status: "published" },
    { bad: 11, of: 219, vars: {}, status: "failed" },
    { bad: 11, of: 219, vars: { maxQuarantinedPercent: "5.5" }, status: "published" },
    { bad: 10, of: 20, vars: { maxQuarantinedRows: "9" }, status: "failed" },
  ])("with $bad bad rows of $of and vars $vars, the run is $status", async ({ bad, of, vars, status }) => {
    const sales = Array.from({ length: of }, (_, index) => ({ volume: index < bad ? "" : String(index) }));
    expect((await new Lakehouse(beverageFiles(sales), project).attempt({ compile: { vars } })).status).toBe(
      status,
    );
  });
});

describe("the calendar", () => {
  let house: Lakehouse;
  beforeAll(async () => {
    house = await built(beverageFiles([{ date: "1/1/2006" }, { date: "6/1/2008" }, { date: "12/25/1980" }]));
  });
  const days = (columns: string, ...dates: string[]) =>
    house.lines(
      `select ${columns} from beverage_gold.sales_time where dtregister in ('${dates.join("', '")}') order by dtregister`,
    );

  it("has every day of each year with sales, and no other", async () => {
    expect(
      await house.lines("select dsyear, count(*) from beverage_gold.sales_time group by 1 order by 1"),
    ).toEqual(["1980|366", "2006|365", "2008|366"]);
  });

  it("knows that 2006-01-01 is a Sunday, in ISO week 52", async () => {
    expect(await days("dsdayofweek, nmdayofweek, dsweekofyear, nmmonth", "2006-01-01", "2006-01-07")).toEqual(
      ["1|Sunday|52|January", "7|Saturday|1|January"],
    );
  });

  it("has both countries' holidays and substitute days, in later years too, and one row for a shared day", async () => {
    expect(
      await days("flholiday", "2006-01-02", "2006-01-03", "2008-07-01", "2008-07-04", "2008-12-25"),
    ).toEqual(["1", "0", "1", "1", "1"]);
  });

  it("never passes a day outside the generated years as a working day", async () => {
    expect(await days("flholiday", "1980-12-25")).toEqual(["null"]);
    expect(await broken(house)).toEqual(["year_is_in_holiday_calendar|warn|366"]);
  });

  it("takes its countries and years from vars", async () => {
    await house.run({ compile: { vars: { holidayCountries: "CA", holidayFirstYear: "1980" } } });
    expect(await days("flholiday", "1980-12-25", "2008-07-01", "2008-07-04")).toEqual(["1", "1", "0"]);
  });
});
