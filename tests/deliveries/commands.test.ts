import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { dataform, start, succeed } from "../support/cli";
import { projectWith, temporaryFolder, writeFiles, type Files } from "../support/files";
import { Lakehouse } from "../support/lakehouse";
import { bronzeModel, contractOf, csv, HEADER, shopWith } from "./shop";

const ANY = 'pattern: "*.csv"';
const shop = (files: Files, settings = ""): Lakehouse =>
  new Lakehouse(files, shopWith({ sales: `${ANY}\n${settings}` }));
const silver = (house: Lakehouse, schema = "shop_silver"): Promise<string[]> =>
  house.lines(`SELECT id, amount, source_file FROM ${schema}.sales ORDER BY id`);
const run = (house: Lakehouse, ...flags: string[]): string[] => [
  "run",
  house.project,
  "--lake",
  house.lake,
  ...flags,
];

test("forget takes a file's rows out of all that follows, as a run that can be restored, once the file is gone", async () => {
  const house = shop({ "p_1.csv": csv("1,1"), "p_2.csv": csv("1,2", "2,2", "3,3,3") });
  writeFiles(house.project, {
    "definitions/total.sqlx":
      'config { type: "table", schema: "shop_gold" } SELECT SUM(amount) AS n FROM ${ref("shop_silver", "sales")}',
  });
  await house.run();
  const forget = (file: string) =>
    start(["forget", file, "--lake", house.lake], { cwd: house.project }).finished;

  const [present, mistyped] = await Promise.all([forget(join(house.landing, "p_2.csv")), forget("p2.csv")]);
  expect(present).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("p_2.csv is still in the landing folder"),
  });
  expect(mistyped).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("the nearest name is p_2.csv"),
  });

  house.deliver({ "p_2.csv": null });
  expect(await forget("p_2.csv")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("Published run 2"),
  });
  expect(await silver(house)).toEqual(["1|1|p_1.csv"]);
  expect(
    await house.lines("SELECT n, (SELECT COUNT(*) FROM control.quarantine) FROM shop_gold.total"),
  ).toEqual(["1|0"]);
  expect(await house.lines("SELECT source_file, status FROM control.ingestion_log WHERE run_id = 2")).toEqual(
    ["p_2.csv|removed"],
  );

  await succeed("restore", "1", "--lake", house.lake);
  expect(await silver(house)).toEqual(["1|2|p_2.csv", "2|2|p_2.csv"]);
});

test("a file that had rows and now has only its header fails the run, until it is forgotten as the error says", async () => {
  const house = shop({ "a.csv": csv("1,1"), "b.csv": csv("2,2") });
  await house.run();
  house.deliver({ "a.csv": HEADER });
  const failed = await dataform(...run(house));
  expect(failed.status).toBe(1);
  expect(failed.stderr).toMatch(/a.csv had 1 row, and now has only its header[^]*dataform forget "a.csv"/);
  expect(await silver(house)).toHaveLength(2);

  await house.deliver({ "a.csv": null }).run({ forget: ["a.csv"] });
  await house.deliver({ "a.csv": HEADER }).run();
  expect(await silver(house)).toEqual(["2|2|b.csv"]);
  // Its content is now that of another file, so it is never read.
  expect((await house.deliver({ "b.csv": HEADER }).attempt()).error?.message).toMatch(/^b.csv had 1 row/);
});

test("a snapshot with only its header fails the run, and a full refresh accepts it", async () => {
  const house = shop({ "s_1.csv": csv("1,1") }, "deliveries: snapshot");
  await house.run();
  const { error } = await house.deliver({ "s_2.csv": HEADER }).attempt();
  expect(error).toMatchObject({
    message: expect.stringMatching(/s_2.csv.*the 1 row of s_1.csv/),
    nextStep: expect.stringContaining("--full-refresh"),
  });
  await house.run({ fullRefresh: true });
  expect(await silver(house)).toEqual([]);
});

test("one name in two landing folders is two deliveries, and going back to the first changes nothing", async () => {
  const house = shop({ "export.csv": csv("1,1", "2,1") });
  await house.run();
  await succeed(...run(house, "--landing", temporaryFolder({ "export.csv": csv("1,2") })));
  expect(await silver(house)).toEqual(["1|2|export.csv#2", "2|1|export.csv"]);
  await house.run();
  expect(await silver(house)).toEqual(["1|2|export.csv#2", "2|1|export.csv"]);
});

test("a protected bronze table keeps an archived file's rows under --full-refresh", async () => {
  const house = shop({ "a.csv": csv("1,1"), "b.csv": csv("2,2") });
  writeFiles(house.project, {
    "definitions/shop/bronze/sales.sqlx": bronzeModel("sales", "protected: true,"),
  });
  await house.run();
  house.deliver({ "a.csv": null });
  expect((await succeed(...run(house, "--full-refresh"))).stderr).not.toContain("drops its rows");
  expect(await silver(house)).toEqual(["1|1|a.csv", "2|2|b.csv"]);
});

test("production, a suffixed copy and another project in one lake each go on reading their own folder", async () => {
  const house = shop({ "a.csv": csv("1,1") });
  const other = new Lakehouse({ "c.csv": csv("3,3") }, shopWith({ returns: ANY }));
  const dev = temporaryFolder({ "b.csv": csv("2,2") });
  await house.run();
  await succeed(...run(house, "--schema-suffix", "dev", "--landing", dev));
  await other.run({ lake: house.lake });

  house.deliver({ "d.csv": csv("4,4") });
  expect(JSON.parse((await succeed(...run(house, "--json"))).stdout).landing).toBe(house.landing);
  expect(await silver(house)).toEqual(["1|1|a.csv", "4|4|d.csv"]);
  expect((await house.run({ landing: undefined, compile: { schemaSuffix: "dev" } })).landing).toBe(dev);
  expect((await other.run({ landing: undefined, lake: house.lake })).landing).toBe(other.landing);
  expect(await silver(house, "shop_silver_dev")).toEqual(["2|2|b.csv"]);
});

test("the var landingFolder names the folder until --landing does", async () => {
  const house = shop({ "a.csv": csv("1,1") });
  writeFiles(house.project, { "in/b.csv": csv("2,2"), "other/c.csv": csv("3,3") });
  const chosen = async (landingFolder: string, landing?: string) =>
    (await house.run({ landing, compile: { vars: { landingFolder } } })).landing;
  expect(await chosen("in")).toMatch(/in$/);
  expect(await chosen("other")).toMatch(/other$/);
  expect(await chosen("other", house.landing)).toBe(house.landing);
  expect(await chosen("in")).toBe(house.landing);
});

test("an export, a lake and the project itself may lie in the landing folder, and are never read", async () => {
  const project = projectWith({
    "definitions/shop/bronze/sales.yaml": contractOf("sales", 'pattern: "*sales*"'),
    "definitions/shop/bronze/sales.sqlx": bronzeModel("sales"),
    "seeds/sales.csv": csv("9,9"),
    "sales.csv": csv("1,1"),
  });
  const house = new Lakehouse({}, project);
  const [lake, options] = [join(project, "lake"), { landing: project, lake: join(project, "lake") }];
  await house.run(options);
  await succeed(
    "export",
    "--format",
    "csv",
    "--actions",
    "shop_bronze.sales",
    "--out",
    join(project, "out"),
    "--lake",
    lake,
  );
  cpSync(lake, join(project, "backup"), { recursive: true });
  const { files, warnings } = await house.run(options);
  expect(files).toEqual([]);
  expect(warnings.join("\n")).toMatch(/^backup is a lake[^]*out\/shop_bronze.sales.csv is an export/);
});

test("columns that swap names keep an archived file's values and its decimal marks, and a lost one is named", async () => {
  const house = new Lakehouse(
    { "a.csv": "id;x;y\n1;1,500;2.500\n2;1,5;2.5\n" },
    shopWith({ sales: ANY }, ["sales"]),
  );
  const runWith = (columns: string) => {
    writeFiles(house.project, {
      "definitions/shop/bronze/sales.yaml": `${ANY}\ncolumns: { id: text, ${columns} }`,
    });
    return house.run();
  };
  await runWith("x: decimal, y: decimal");
  house.deliver({ "a.csv": null });
  await runWith("x: { type: decimal, name: y }, y: { type: decimal, name: x }");
  const first = (columns: string) =>
    house.lines(`SELECT ${columns}, source_notation FROM shop_bronze.sales WHERE id = '1'`);
  expect(await first("x, y")).toEqual(["2.500|1,500|;y=comma;x=point;"]);

  expect((await runWith("Cost: decimal, y: { type: decimal, name: x }")).warnings).toEqual([
    expect.stringMatching(/gained cost and lost y.*aliases: \["x"\]/),
  ]);
  await runWith("Cost: { type: decimal, aliases: [x] }, y: { type: decimal, name: x }");
  expect(await first("x, cost")).toEqual(["2.500|1,500|;cost=comma;x=point;"]);
});

test("includes that rank files letter by letter still work, and are named when that gives another winner", async () => {
  const house = new Lakehouse(
    { "week8.csv": csv("1,8"), "week9.csv": csv("1,9") },
    shopWith({ sales: ANY }, ["sales"]),
  );
  writeFiles(house.project, {
    "definitions/last.sqlx": `config { type: "table", schema: "shop_silver" }
      SELECT amount FROM \${ref("shop_bronze", "sales")} ORDER BY regexp_extract(source_file, '([^/]*)$', 1) DESC, source_file DESC LIMIT 1`,
  });
  expect((await house.run()).warnings).toEqual([]);
  expect((await house.deliver({ "week10.csv": csv("1,10") }).run()).warnings).toEqual([
    expect.stringMatching(/week9.csv wins over the later week10.csv.*dataform upgrade/),
  ]);
});
