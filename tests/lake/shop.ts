// The smallest project that takes in files and merges by key, and the checks that a lake of it is sound.
import { cpSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { Catalog } from "../../src/run/catalog/catalog";
import { restore } from "../../src/run/publish/restore";
import { run } from "../../src/run/run";
import { projectWith, temporaryFolder, type Files } from "../support/files";
import { duckDb, openLake } from "./writer";

const MODELS = {
  "definitions/shop/bronze/stock.yaml": 'pattern: "stock*"\ncolumns: { item: text, units: integer }\n',
  "definitions/shop/bronze/stock.sqlx": `
    config { type: "incremental", ...model("shop_bronze.stock", { contract: "stock.yaml" }) }
    SELECT * FROM \${ref("shop_landing", "stock")}`,
  "definitions/shop/silver/stock.sqlx": `
    config { type: "incremental", uniqueKey: ["item"], ...model("shop_silver.stock") }
    SELECT item, CAST(arg_max(units, source_file) AS INT) AS units
    FROM \${ref("shop_bronze", "stock")} GROUP BY item`,
  "definitions/shop/gold/total.sqlx": `
    config { type: "view", ...model("shop_gold.total") }
    SELECT SUM(units) AS units FROM \${ref("shop_silver", "stock")}`,
};

export const shopProject = (files: Files = {}) => projectWith({ ...MODELS, ...files });

/** Delivery `n` counts one shared item again, and brings one of its own. */
export function deliver(landing: string, n: number): void {
  writeFileSync(join(landing, `stock_${100 + n}.csv`), `item,units\nshared,${n}\nitem ${n},10\n`);
}

/** What `summaryOf` gives after `n` deliveries and as many runs, with `idleRuns` more that loaded nothing. */
export const summaryAfter = (n: number, idleRuns = 0) =>
  `${n + idleRuns} runs, ${n} logged, ${n} files, ${2 * n} rows, ${n + 1} items, ${11 * n} units`;

/** A figure from every table that a run changes, so that a mixture of two runs shows. */
export const SUMMARY = `SELECT concat_ws(', ',
  (SELECT count(*) FROM \`control.runs\` WHERE status = 'published') || ' runs',
  (SELECT count(*) FROM \`control.ingestion_log\` WHERE status = 'loaded') || ' logged',
  (SELECT count(*) FROM \`control.source_files\`) || ' files',
  (SELECT count(*) FROM \`shop_bronze.stock\`) || ' rows',
  (SELECT count(*) FROM \`shop_silver.stock\`) || ' items',
  (SELECT units FROM \`shop_gold.total\`) || ' units') AS summary`;

/** Read through the latest manifest, or a run's, as a query is. One DuckDB serves all, as it is slow to start. */
export async function summaryOf(folder: string, asOf?: number) {
  const lake = openLake(folder);
  const catalog = new Catalog(lake, asOf ? lake.manifest(asOf) : lake.requireLatest(), duckDb);
  await catalog.bindFor(SUMMARY);
  const [{ summary }] = await (await duckDb()).query(SUMMARY);
  return summary;
}

export function copyOf(lake: string): string {
  const copy = join(temporaryFolder(), "lake");
  cpSync(lake, copy, { recursive: true });
  return copy;
}

/** The summaries before and after the run that awaits `busyLake`. */
export const [BEFORE, AFTER] = [summaryAfter(8, 2), summaryAfter(9, 2)];

/** A lake whose next run, the 11th, opens a partition, merges, compacts and writes a checkpoint. */
export async function busyLake() {
  const [project, landing, lake] = [shopProject(), temporaryFolder(), join(temporaryFolder(), "lake")];
  for (let n = 1; n <= 8; n++) {
    deliver(landing, n);
    await run({ project, landing, lake, loadDate: "2025-01-01" });
  }
  // These put control.runs, alone, one commit from a checkpoint. More would only repeat its steps.
  await restore(lake, 8);
  await restore(lake, 8);
  deliver(landing, 9);
  return { project, landing, lake };
}

/** How many commits each table's log, which is all that a Delta reader sees, is ahead of the latest run. */
export function leadsOfLogs(folder: string): number[] {
  const lake = openLake(folder);
  if (!existsSync(folder)) return [];
  const versions = { ...lake.latest()?.dropped, ...lake.latest()?.tables };
  return readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith("_delta_log"))
    .map((path) => {
      const commits = readdirSync(join(folder, path)).filter((file) => file.endsWith(".json"));
      const last = Math.max(-1, ...commits.map((file) => parseInt(file)));
      return last - (versions[path.split(/[\\/]/, 2).join(".")] ?? -1);
    });
}

/** No file is left over, and every log is level with the latest run. */
export async function expectTidy(folder: string): Promise<void> {
  const lake = openLake(folder);
  const { staged, scratch, locks } = lake.layout;
  expect([staged, scratch, locks].flatMap((own) => readdirSync(own))).toEqual([]);
  expect((await lake.vacuum(1e6, { dryRun: true })).dataFiles).toEqual([]);
  const { tables, dropped } = lake.latest();
  expect(leadsOfLogs(folder)).toEqual(Object.keys({ ...dropped, ...tables }).map(() => 0));
}
