// `npm run bench:intake`: what do a few bad rows cost, and how near is NDJSON to DuckDB's own reading of it?
import { createReadStream, createWriteStream } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { pipeline } from "node:stream/promises";
import { parseArgs } from "node:util";
import { literal } from "../src/engines/duckdb/spelling";
import { HOME } from "../src/home";
import { readLake } from "../src/inspect/reader";
import { decantRun } from "./compare/contenders";
import { measure } from "./compare/measure";
import { Scoreboard } from "./compare/scoreboard";
import { emptyFolder, resavedSales } from "./compare/workbench";

const { values } = parseArgs({
  options: { rows: { type: "string", default: "5000000" }, runs: { type: "string", default: "3" } },
});
const [rows, runs] = [Number(values.rows), Number(values.runs)];
const BRONZE = "beverage_bronze.sales";
const MOST = 1.5;

/** A landing folder with a copy of the file, and a line put in at each of these shares of its length, or else last. */
async function withLines(file: string, name: string, shares: number[], line: string): Promise<string> {
  const landing = emptyFolder(`intake-${name}`);
  const places = new Set(shares.map((share) => Math.floor(share * rows)));
  async function* lines(): AsyncGenerator<string> {
    let [count, text] = [0, ""];
    for await (const each of createInterface(createReadStream(file))) {
      text += places.has(++count) ? `${each}\n${line}\n` : `${each}\n`;
      if (count % 10_000 === 0) {
        yield text;
        text = "";
      }
    }
    yield shares.length > 0 ? text : `${text}${line}\n`;
  }
  await pipeline(lines(), createWriteStream(join(landing, "beverage_sales.csv")));
  return landing;
}

function bareRead(file: string): { argv: string[]; cwd: string } {
  const target = join(emptyFolder("intake-bare"), "sales.parquet");
  const sql = `COPY (FROM read_json(${literal(file)})) TO ${literal(target)}`;
  const script = `const { DuckDBInstance } = await import("@duckdb/node-api");
    await (await (await DuckDBInstance.create()).connect()).run(${JSON.stringify(sql)});`;
  return { argv: [process.execPath, "--input-type=module", "--eval", script], cwd: HOME };
}

/** How many rows a lake's bronze has, and a sum that any changed value would change. */
function contentsOf(lake: string): Promise<string> {
  return readLake({ lake }, async ({ catalog, duckDb }) => {
    await catalog.bind(BRONZE);
    const own = `FROM ${BRONZE} SELECT * EXCLUDE (source_file, source_row, dtload, ingestion_date, processing_timestamp)`;
    return JSON.stringify(await duckDb.native(`SELECT count(*), sum(hash(own)) FROM (${own}) AS own`));
  });
}

async function main(): Promise<void> {
  const [csv, json] = [await resavedSales(rows, "csv"), await resavedSales(rows, "json")];
  const short = "1/1/2024,too,short";
  const irregular = {
    "five malformed rows": await withLines(csv.file, "five", [0.1, 0.3, 0.5, 0.7, 0.9], short),
    "one malformed row, half way": await withLines(csv.file, "one", [0.5], short),
    "a footer": await withLines(csv.file, "footer", [], "End of report"),
  };

  // The first run compiles the project.
  await measure(decantRun(csv.landing, emptyFolder("intake-lake"), "--actions", BRONZE));
  const board = new Scoreboard();
  const contents = new Set<string>();
  for (let run = 0; run < runs; run++) {
    for (const [leg, landing] of Object.entries({
      regular: csv.landing,
      ...irregular,
      NDJSON: json.landing,
    })) {
      const lake = emptyFolder("intake-lake");
      await board.time(leg, decantRun(landing, lake, "--actions", BRONZE));
      if (run === 0) contents.add(await contentsOf(lake));
    }
    await board.time("read_json", bareRead(json.file));
  }
  if (contents.size > 1) throw new Error(`The files gave different rows: ${[...contents].join(", ")}`);

  for (const leg of Object.keys(irregular)) {
    board.target(`${leg} ÷ regular`, board.seconds(leg) / board.seconds("regular"), "at most", MOST);
  }
  board.target("NDJSON ÷ read_json", board.seconds("NDJSON") / board.seconds("read_json"), "at most", MOST);
  console.log(String(board));
}

void main();
