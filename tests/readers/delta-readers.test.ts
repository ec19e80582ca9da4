import { cpSync, existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { HOME } from "../../src/home";
import { restore } from "../../src/run/publish/restore";
import { openLake, publish } from "../lake/writer";
import { temporaryFolder } from "../support/files";
import { Lakehouse } from "../support/lakehouse";
import { isInstalled, readWith, samplesOf, type Sample } from "./readers";

const DOMAINS = readdirSync(join(HOME, "seeds"));

const EVERY_TYPE = `SELECT true AS flag, 1::TINYINT AS i8, 2::SMALLINT AS i16, 3 AS i32, 9007199254740993 AS i64,
  170141183460469231731687303715884105::HUGEINT AS i128, 18446744073709551615::UBIGINT AS u64, 255::UTINYINT AS u8,
  0.1::FLOAT AS f32, 1e300::DOUBLE AS f64, -1.5::DECIMAL(4, 1) AS small, 0::DECIMAL(18, 9) AS zero,
  DATE '1500-02-28' AS day, TIMESTAMP '1969-12-31 23:59:59.00012' AS at, TIMESTAMPTZ '2025-01-01 00:00:00-03' AS zoned,
  TIME '12:30:00' AS clock, '00000000-0000-0000-0000-000000000001'::UUID AS id, 'São "Paulo" 🍾' AS "preço.líquido",
  '' AS empty, [1, NULL, 3] AS list, {'a': 1, 'b': ['x']} AS struct, MAP {'k': 2} AS map,
  INTERVAL 2 DAYS AS took, 'b'::ENUM('b', 'it''s') AS mood, [1, 2]::INT[2] AS pair, {'t': [TIME '01:00:00']} AS times
  UNION ALL BY NAME SELECT false AS flag`;

/** Every domain: a load, a merge, restores up to a checkpoint, another merge, another restore, and a vacuum. */
async function domainsLake() {
  const house = new Lakehouse();
  cpSync(join(HOME, "seeds"), house.landing, { recursive: true });
  expect((await house.run()).skippedDomains).toEqual([]);
  for (const domain of DOMAINS) {
    const { default: generate } = await import(`../../scripts/seeds/${domain}.ts`);
    await generate({ out: join(house.landing, domain), seed: 1, batch: 1 });
  }
  await house.run();
  for (let runId = 3; runId <= 11; runId++) await restore(house.lake, runId % 2 === 1 ? 1 : 2);
  const merged = (await house.run()).actions
    .filter(({ outcome }) => outcome === "merged")
    .map(({ name }) => name);
  await restore(house.lake, 11);

  const unvacuumed = join(temporaryFolder(), "copy of the lake é");
  cpSync(house.lake, unvacuumed, { recursive: true });
  const lake = openLake(house.lake);
  const [from, to] = [11, 12].map((runId) => Date.parse(lake.manifest(runId).finishedAt));
  const vacuum = await lake.vacuum((Date.now() - (from + to) / 2) / 3_600_000);

  expect(vacuum.retainedRuns).toEqual([11, 12, 13]);
  expect(vacuum.dataFiles.length).toBeGreaterThan(merged.length / 2);
  for (const domain of DOMAINS) expect(merged.join(), domain).toContain(`${domain}_`);
  // A reader has nothing to start from but the checkpoint.
  for (const table of merged) expect(existsSync(lake.layout.commit(table, 9)), table).toBe(false);
  return { lake: house.lake, unvacuumed };
}

/** What the domains do not show: every type, changes of schema and partitioning, compaction, and no rows. */
async function oddLake() {
  const lake = openLake();
  await publish(lake, {
    "odd.types": EVERY_TYPE,
    "odd.shape": "SELECT 'old' AS n",
    "odd.empty": "SELECT 1 AS n",
  });
  await publish(lake, { "odd.shape": null, "odd.empty": "SELECT 1 AS n WHERE false" });
  for (let n = 0; n < 11; n++) {
    const part = n === 0 ? "a b/%é=" : "plain";
    await publish(lake, {
      "odd.shape": {
        append: `SELECT ${n} AS n, '${part}' AS part${n > 4 ? ", 1 AS gained" : ""}`,
        partition: { part },
      },
    });
  }
  return [...(await samplesOf(lake.folder, 1)), ...(await samplesOf(lake.folder))];
}

if (!isInstalled && process.env.CI)
  throw new Error("The Delta readers are missing. Run `npm run setup:readers`.");
if (!isInstalled)
  console.warn("Skipped, because `npm run setup:readers` has not been run: other Delta readers");

describe.runIf(isInstalled)("other Delta readers get the rows and types that dataform query does", () => {
  const samples: Record<string, Sample[]> = {};
  beforeAll(async () => {
    const { lake, unvacuumed } = await domainsLake();
    samples.odd = await oddLake();
    samples.firstMerge = await samplesOf(unvacuumed, 2);
    samples.checkpoint = await samplesOf(lake, 11);
    samples.laterMerge = await samplesOf(lake, 12);
    samples.current = await samplesOf(lake);
  });

  async function expectSame(reader: "delta_rs" | "spark", wanted: Sample[]) {
    const results = await readWith(reader, wanted);
    for (const [index, { label, expected }] of wanted.entries())
      expect.soft(results[index], label).toEqual(expected);
  }

  test("delta-rs, for every table, before, at and after a checkpoint", async () => {
    await expectSame("delta_rs", Object.values(samples).flat());
  });

  test("Spark, for every column type, and for one domain's and the control tables at two versions", async () => {
    // Spark takes a second for each, and what is written for one domain is written for all.
    const isTaken = ({ label }: Sample) => /^(beverage|control)/.test(label);
    const earlier = samples.laterMerge.filter((sample) => sample.version > 0 && isTaken(sample));
    const types = new Set();
    const addsType = ({ expected }: Sample) => {
      const known = types.size;
      if (expected.rows.length > 0) expected.columns.forEach(({ type }) => types.add(JSON.stringify(type)));
      return types.size > known;
    };
    const current = samples.current.filter((sample) => addsType(sample) || isTaken(sample));
    await expectSame("spark", [...samples.odd, ...earlier, ...current]);
  });
});
