// `npm run bench:streaming`: does taking in a file four times as large need more memory?
import { appendFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { decantRun } from "./compare/contenders";
import { Scoreboard } from "./compare/scoreboard";
import { emptyFolder, generated, resavedSales } from "./compare/workbench";

const rows = Number(parseArgs({ options: { rows: { type: "string", default: "2000000" } } }).values.rows);
const GROWTH = 4;
const MOST_MEMORY_GROWTH = 1.5;

async function resaved(size: number, format: "csv" | "json", ending = ""): Promise<string> {
  const { landing, file } = await resavedSales(size, format);
  appendFileSync(file, ending);
  return landing;
}

const FORMS: Record<string, (size: number) => Promise<string>> = {
  "UTF-16": (size) => generated("beverage", size),
  "UTF-8": (size) => resaved(size, "csv"),
  NDJSON: (size) => resaved(size, "json"),
  "UTF-8 with a malformed last row": (size) => resaved(size, "csv", "1/1/2024,too,short\n"),
};

async function main(): Promise<void> {
  const board = new Scoreboard();
  for (const [form, landingFrom] of Object.entries(FORMS)) {
    const peaks = [];
    for (const size of [rows, rows * GROWTH]) {
      const landing = await landingFrom(size);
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
