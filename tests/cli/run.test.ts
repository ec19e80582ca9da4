import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it, vi } from "vitest";
import { HOME } from "../../src/home";
import { beverageFiles, salesFile } from "../support/beverage";
import { dataform, start, succeed } from "../support/cli";
import { projectWith, temporaryFolder } from "../support/files";
import { contentsOf, Lakehouse, queryLake } from "../support/lakehouse";
import { describeWithReference, expectReferenceTables, REFERENCE } from "../support/reference";

const DOMAINS = readdirSync(join(HOME, "seeds"));
const project = projectWith({}, ["beverage"]);
const flagsOf = (house: Lakehouse) => [house.project, "--landing", house.landing, "--lake", house.lake];
const domainsIn = async (lake: string) => [
  ...new Set(Object.keys(await contentsOf(lake, /_gold\./)).map((name) => name.split("_")[0])),
];

describeWithReference("all the real files at once", () => {
  it("build every domain, and every expected table matches", async () => {
    const lake = join(temporaryFolder(), "lake");
    const { stderr } = await succeed("run", "--landing", join(REFERENCE, "data"), "--lake", lake);
    expect(stderr).toMatch(/No source matches.*SOURCES\.md/);
    for (const domain of readdirSync(join(REFERENCE, "expected")))
      await expectReferenceTables(lake, domain, ["id_fato"]);
  });
});

describe("the sample files", () => {
  it("build every domain when no landing is named, and give way to a user's files", async () => {
    const house = new Lakehouse(beverageFiles([{}]));
    const sample = await succeed("run", "--lake", house.lake);
    expect(sample.stderr).toContain("sample files in seeds/");
    expect(sample.stdout).toMatch(
      /beverage +2 tables, .*\n[^]*Published run 1.*checks passed[^]* query "select/,
    );
    expect((sample.stdout + sample.stderr).split("\n").length).toBeLessThan(25);
    expect(await domainsIn(house.lake)).toEqual(DOMAINS);

    const own = await succeed("run", ...flagsOf(house));
    expect(own.stderr).toContain(`Skipped ${DOMAINS.filter((domain) => domain !== "beverage").join(", ")}`);
    expect(await domainsIn(house.lake)).toEqual(["beverage"]);
    expect(await house.value("select count(*) from beverage_bronze.sales")).toBe("1");
    expect(await house.value("select count(*) from control.quarantine")).toBe("0");

    const back = await dataform("run", "--landing", "seeds", "--lake", house.lake);
    expect(back).toMatchObject({ status: 1, stderr: expect.stringContaining("takes no sample files") });
  });

  it("give way too when one folder of them was named", async () => {
    const house = new Lakehouse(beverageFiles([{}]));
    await house.run({ landing: join(HOME, "seeds", "beverage") });
    expect((await house.run({ landing: undefined })).status).toBe("unchanged");
    await house.run();
    expect(await house.value("select count(*) from beverage_bronze.sales")).toBe("1");
  });
});

describe("dataform run", () => {
  it("remembers the landing folder, and gives a scheduler its summary as JSON", async () => {
    const house = new Lakehouse(beverageFiles([{}]), project);
    await house.run();
    house.deliver({ "beverage_sales_2.csv": salesFile([{ region: "EAST" }]) });
    const summary = JSON.parse((await succeed("run", project, "--lake", house.lake, "--json")).stdout);
    expect(summary).toMatchObject({
      status: "published",
      runId: 2,
      files: [{ file: "beverage_sales_2.csv", rowsRead: 1 }],
    });
    expect(summary.actions).toContainEqual(expect.objectContaining({ name: "beverage_gold.sales", rows: 2 }));
  });

  it("says in a dry run what it would do, and makes no lake", async () => {
    const house = new Lakehouse(beverageFiles([{}]), project);
    const { stdout } = await succeed("run", ...flagsOf(house), "--dry-run");
    expect(stdout).toMatch(/Would read beverage_sales_1\.csv[^]*Would build beverage_gold\.top3/);
    expect(existsSync(house.lake)).toBe(false);
  });

  it("builds only what is selected, and says what a selection lacks", async () => {
    const house = new Lakehouse(beverageFiles([{}]), project);
    expect((await house.attempt({ actions: ["top3"] })).error).toMatchObject({
      nextStep: expect.stringContaining("--include-deps"),
    });
    await house.run({ actions: ["top3"], includeDeps: true });
    expect(Object.keys(await contentsOf(house.lake, /_gold\./))).toEqual(
      ["channel_alias", "channel_group", "sales", "top3"].map((name) => `beverage_gold.${name}`),
    );
    await expect(house.attempt({ actions: ["sales"] })).rejects.toThrow("could mean");
    await expect(house.attempt({ tags: ["platinum"] })).rejects.toThrow("No action is tagged platinum");
  });

  it.each([
    ["has no file for any domain", { "notes.txt": "x" }, "has no files for beverage"],
    ["lacks a required source", { "beverage_sales.csv": salesFile([{}]) }, "No file matches *channel_group*"],
  ])("fails when the landing %s", async (_, files, message) => {
    expect((await new Lakehouse(files, project).attempt()).error?.message).toContain(message);
  });

  it("gives the same tables in any time zone", async () => {
    const lakes = ["Pacific/Kiritimati", "America/Los_Angeles"].map(async (TZ) => {
      const house = new Lakehouse(beverageFiles([{ date: "1/1/2006" }]), projectWith({}, ["beverage"]));
      await start(["run", ...flagsOf(house)], { env: { TZ } }).finished;
      return contentsOf(house.lake);
    });
    const [east, west] = await Promise.all(lakes);
    expect(east!["beverage_gold.sales_time"]).toHaveLength(365);
    expect(east).toEqual(west);
  });

  it("with --watch, runs again when files settle, and outlives a failed run", async () => {
    const house = new Lakehouse(beverageFiles([{}]), project);
    const { child, output, finished } = start([
      "run",
      ...flagsOf(house),
      "--watch",
      "--settle",
      "0.2",
      "--json",
    ]);
    const statuses = () =>
      output.stdout
        .split("\n")
        .slice(0, -1)
        .map((line) => JSON.parse(line).status);
    const until = (...wanted: string[]) =>
      vi.waitFor(() => expect(statuses()).toEqual(wanted), { timeout: 60_000 });
    try {
      await until("published");
      house.deliver({ "beverage_sales_2.csv": salesFile([{}], "date") });
      await until("published", "failed");
      house.deliver({ "beverage_sales_2.csv": salesFile([{ region: "EAST" }]) });
      await until("published", "failed", "published");
    } finally {
      child.kill("SIGINT");
      await finished;
    }
    expect(await queryLake(house.lake, "select count(*) as n from beverage_gold.sales")).toEqual([
      { n: "2" },
    ]);
  });
});

describe("dataform query", () => {
  const house = new Lakehouse(beverageFiles([{ region: 'A, "B"\x1b[31M', volume: "7.5" }]), project);
  const query = (sql: string, ...flags: string[]) => dataform("query", sql, "--lake", house.lake, ...flags);
  beforeAll(async () => void (await house.run()));

  it("prints a table, CSV or JSON, and lets no text command the terminal", async () => {
    const sql = "select dsregion, ttlvolume, '\\' as mark from `beverage_gold.top3`;";
    const [table, csv, json] = await Promise.all(
      ["table", "csv", "json"].map((format) => query(sql, "--format", format)),
    );
    expect(table!.stdout).toMatch(/A, "B"\\x1b\[31M +7\.50/);
    expect(csv!.stdout).toBe('dsregion,ttlvolume,mark\n"A, ""B""\x1b[31M",7.50,\\\n');
    expect(JSON.parse(json!.stdout)).toEqual([{ dsregion: 'A, "B"\x1b[31M', ttlvolume: 7.5, mark: "\\" }]);
  });

  it("lists the tables, also when one is misspelt", async () => {
    expect(await house.lines("show tables")).toContain("beverage_gold.top3");
    expect(await query("select * from beverage_gold.top4")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/top4[^]*beverage_gold\.top3/),
    });
  });

  it.each(["delete from beverage_gold.sales", "select 1; select 2", "copy (select 1) to 'x.csv'"])(
    "refuses %s",
    async (sql) => {
      await expect(house.query(sql)).rejects.toThrow("one SELECT");
    },
  );
});
