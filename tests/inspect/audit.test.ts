import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, it, onTestFinished } from "vitest";
import { readLake } from "../../src/inspect/reader";
import { arrivalsOf } from "../../src/run/audit/deliveries";
import { judgeSize } from "../../src/plan/monitors";
import { PlainProject, sqlx, table } from "../project/support";
import { runCli, shopWith } from "../run/support";
import { dataform } from "../support/cli";
import { writeFiles } from "../support/files";
import type { Lakehouse } from "../support/lakehouse";

async function audit(house: Lakehouse, ...flags: string[]) {
  const { status, stdout, stderr } = await dataform(
    "audit",
    house.project,
    "--lake",
    house.lake,
    "--json",
    ...flags,
  );
  const { checks = [] } = JSON.parse(stdout);
  const verdicts = checks.map(
    (each) => `${each.rule} ${each.error ? "error" : `${each.action} ${each.rowsFailed}`}`,
  );
  return { status, stderr, verdicts };
}

const silver = (rules: string) => ({
  "definitions/silver.sqlx": `config { type: "table", ...model("shop_silver.orders", { drop: { has_id: "id IS NOT NULL" }, ${rules} }) }
    SELECT id, amount, length(amount) AS _digits, source_file, source_row FROM \${ref("shop_bronze", "orders")}`,
});
const contract = (more: string) => ({
  "definitions/orders.yaml": `description: Orders.\npattern: "orders*"\ncolumns: { id: text, amount: text }\n${more}\n`,
});
const rows = (count: number, from: number) =>
  `id,amount\n${Array.from({ length: count }, (_, index) => `${from + index},1\n`).join("")}`;

async function webhook(status = 200) {
  const texts: string[] = [];
  const server = createServer(async (request, response) => {
    texts.push(JSON.parse(await text(request)).text);
    response.writeHead(status).end();
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  return { texts, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/hooks/SECRET` };
}

describe("dataform audit", () => {
  it("makes every check on the published tables, goes on past a broken one, and writes nothing", async () => {
    const house = shopWith(silver(""), { "orders.csv": "id,amount\n1,10\n2,300\n,4000\n" });
    await house.run();
    const before = readdirSync(house.lake, { recursive: true });
    expect(await audit(house)).toMatchObject({
      status: 0,
      verdicts: expect.arrayContaining(["has_id drop 1"]),
    });

    writeFiles(house.project, {
      ...silver(`warn: { is_short: "_digits < 3" }, fail: { is_first: "id = '1'" }`),
      "definitions/broken.sqlx": sqlx(
        'type: "assertion"',
        'SELECT nothing FROM ${ref("shop_silver", "orders")}',
      ),
    });
    const { status, verdicts, stderr } = await audit(house);
    expect([status, verdicts]).toEqual([
      1,
      expect.arrayContaining(["is_short warn 1", "is_first fail 1", "broken error"]),
    ]);
    expect(stderr).toContain("definitions/broken.sqlx, line 2");
    expect(await audit(house, "--actions", "*is_short")).toMatchObject({
      status: 0,
      verdicts: ["is_short warn 1"],
    });
    expect(readdirSync(house.lake, { recursive: true })).toEqual(before);
  });

  it("fails when there is nothing to check", async () => {
    const house = new PlainProject({ "t.sqlx": table("SELECT 1 AS n") });
    await house.run();
    expect(await audit(house)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("nothing to check"),
    });
  });

  it("judges freshness by the latest delivery, which reading a file again does not renew", async () => {
    const house = shopWith(contract("freshness: { warnAfter: 2d, failAfter: 7d }"));
    const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);
    await house.run({ loadDate: daysAgo(10) });
    expect(await audit(house)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/orders\.csv, came 9 days ago, and failAfter is 7d/),
    });
    await house.deliver({ "orders_2.csv": rows(1, 2) }).run({ loadDate: daysAgo(4) });
    expect(await audit(house)).toMatchObject({
      status: 0,
      verdicts: expect.arrayContaining(["freshness warn 1"]),
    });
    await house.deliver({ "orders_3.csv": rows(1, 3) }).run();
    expect(await audit(house)).toMatchObject({
      status: 0,
      verdicts: expect.arrayContaining(["freshness fail 0"]),
    });

    const taken = await house.value("select max(started_at) from control.runs");
    await house.run({ fullRefresh: true });
    const arrivals = await readLake(house, ({ catalog, duckDb }) =>
      arrivalsOf(catalog, duckDb, ["shop.orders"]),
    );
    expect(arrivals.at(-1)!.at).toBe(Date.parse(`${taken}Z`));
  });
});

it("an assertion or a rule that a run selects by name always runs", async () => {
  const house = shopWith({
    ...silver('warn: { is_short: "_digits < 2" }'),
    "definitions/any.sqlx": sqlx(
      'type: "assertion"',
      'SELECT 1 FROM ${ref("shop_silver", "orders")} WHERE FALSE',
    ),
  });
  await house.run();
  const { status, checks } = await runCli(house, "--actions", "assertions.*");
  expect(status).toBe("unchanged");
  expect(checks.map(({ rule, rowsFailed }) => `${rule} ${rowsFailed}`)).toEqual(
    expect.arrayContaining(["any 0", "has_id 0", "is_short 1"]),
  );
});

describe("a delivery of an unusual size", () => {
  it("is warned of by the run and by the audit, and the webhook hears of it", async () => {
    const house = shopWith(
      {},
      { "orders_1.csv": rows(90, 0), "orders_2.csv": rows(100, 100), "orders_3.csv": rows(110, 200) },
    );
    const hook = await webhook();
    await runCli(house, "--landing", house.landing, "--notify", hook.url);
    expect(hook.texts).toEqual([]);
    const { warnings } = await runCli(house.deliver({ "orders_4.csv": rows(12, 400) }), "--notify", hook.url);
    const said = /orders_4\.csv is far smaller .* it has 12 rows, and the last 3 had 90 to 110/;
    expect(warnings).toEqual([expect.stringMatching(said)]);
    expect((await audit(house, "--notify", hook.url)).stderr).toMatch(said);
    expect(hook.texts).toEqual([expect.stringMatching(said), expect.stringMatching(said)]);
  });

  it.each([
    [[100, 100, 100], 1000, true],
    [[100, 100], 1000, false],
    [[100, 100, 900], 1000, false],
    [[3, 3, 3], 12, false],
    [[100, 0, 100, 100], 0, false],
    [[100, 100, 100], 60, false],
  ])("after %j, is %i far off? %s", (sizes, rows, isFarOff) => {
    const earlier = sizes.map((rows) => ({ file: "a", rows, runId: 1, at: 0 }));
    expect(judgeSize("s", { file: "b", rows }, earlier) !== undefined).toBe(isFarOff);
  });
});

describe("--notify", () => {
  it("sends no value of a row, and lets no name command Slack", async () => {
    const house = shopWith(
      {
        "definitions/cast.sqlx": table(
          'SELECT CAST(amount AS INT) AS n FROM ${ref("shop_silver", "orders")}',
        ),
      },
      { "orders <!channel>.csv": `${rows(30, 0)}99,private\n1,2,3\n` },
    );
    const hook = await webhook();
    const { status, stderr } = await dataform(
      "run",
      house.project,
      "--lake",
      house.lake,
      "--landing",
      house.landing,
      "--notify",
      hook.url,
    );
    expect([status, stderr]).toEqual([1, expect.stringContaining("private")]);
    expect(hook.texts).toEqual([
      expect.stringMatching(/run 1 failed[^]*definitions\/cast\.sqlx[^]*orders &lt;!channel&gt;\.csv/),
    ]);
    expect(hook.texts[0]).not.toContain("private");
  });

  it("changes nothing when it fails, and never prints its address", async () => {
    const house = shopWith({}, { "orders.csv": "id,amount\n1,1\n,2\n" });
    const hook = await webhook(500);
    const junit = join(house.project, "out", "junit.xml");
    const { status, stderr } = await runCli(
      house,
      "--landing",
      house.landing,
      "--notify",
      hook.url,
      "--junit",
      junit,
    );
    expect([status, stderr]).toEqual([
      "published",
      expect.stringContaining("not sent: the server answered 500"),
    ]);
    const mistyped = await audit(house, "--notify", "htp:/SECRET");
    expect(mistyped).toMatchObject({ status: 0, stderr: expect.stringContaining("not sent") });
    expect(stderr + mistyped.stderr + readFileSync(junit, "utf8")).not.toContain("SECRET");
  });
});
