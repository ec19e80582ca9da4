// `npm run bench:streaming`: does taking in a file four times as large need more memory?
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { DuckDb } from "../src/engines/duckdb/duckdb";
import { literal } from "../src/engines/duckdb/spelling";
import { decantRun } from "./compare/contenders";
import { Scoreboard } from "./compare/scoreboard";
import { emptyFolder, generated } from "./compare/workbench";

const rows = Number(parseArgs({ options: { rows: { type: "string", default: "2000000" } } }).values.rows);
const GROWTH = 4;
const MOST_MEMORY_GROWTH = 1.5;

/** A landing folder with the generated sales saved again in one of DuckDB's formats. */
async function resaved(source: string, format: "csv" | "json", ending = ""): Promise<string> {
  const landing = emptyFolder("streaming-landing");
  const file = join(landing, `beverage_sales.${format}`);
  const duckDb = await DuckDb.open();
  const sales = `read_csv(${literal(join(source, "*sales*"))}, encoding = 'utf-16', all_varchar = true)`;
  await duckDb.native(`COPY (FROM ${sales}) TO ${literal(file)} (FORMAT ${format})`);
  await duckDb.close();
  appendFileSync(file, ending);
  return landing;
}

const FORMS: Record<string, (source: string) => Promise<string>> = {
  "UTF-16": async (source) => source,
  "UTF-8": (source) => resaved(source, "csv"),
  NDJSON: (source) => resaved(source, "json"),
  "UTF-8 with a malformed last row": (source) => resaved(source, "csv", "1/1/2024,too,short\n"),
};

async function main(): Promise<void> {
  const board = new Scoreboard();
  for (const [form, landingFrom] of Object.entries(FORMS)) {
    const peaks = [];
    for (const size of [rows, rows * GROWTH]) {
      const landing = await landingFrom(await generated("beverage", size));
      const leg = `${form}, ${size} rows`;
      await board.time(leg, decantRun(landing, emptyFolder("alone"), "--actions", "beverage_bronze.sales"));
      peaks.push(board.peakGigabytes(leg));
    }
    const [small = NaN, large = NaN] = peaks;
    board.target(`${form}: growth of peak memory`, large / small, "at most", MOST_MEMORY_GROWTH);
  }
  console.log(String(board));
}

void main();
