// What a benchmark needs on disk: the peers, and seeded data. Both are kept in .tools/ for the next time.
import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import type { Generator } from "../../scripts/seeds/generator";
import { DuckDb } from "../../src/engines/duckdb/duckdb";
import { literal } from "../../src/engines/duckdb/spelling";
import { HOME } from "../../src/home";

export const PEERS = join(HOME, "bench", "peers");
export const TOOLS = join(HOME, ".tools");
export const BENCH = process.env.DECANT_BENCH_DIR ?? join(TOOLS, "bench");
export const DBT_VENV = join(TOOLS, "dbt");
/** Folders of bench/peers, which dbt runs from copies in BENCH. */
export const DBT_PROJECTS = { beverage: "dbt", orders: "dbt-orders" };
export const HOLIDAYS = join(BENCH, "holidays.csv");
export const DECANT = [process.execPath, join(HOME, "bin", "decant.mjs")];

function run([program = "", ...args]: string[]): string {
  return execFileSync(program, args, { cwd: HOME, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
}

export function setUpPeers(): void {
  run(["npm", "run", "--silent", "setup:readers"]);
  if (!existsSync(DBT_VENV)) run(["python3", "-m", "venv", DBT_VENV]);
  run([
    join(DBT_VENV, "bin", "python"),
    "-m",
    "pip",
    "install",
    "--quiet",
    "-r",
    join(PEERS, "requirements.txt"),
  ]);
  for (const project of Object.values(DBT_PROJECTS))
    cpSync(join(PEERS, project), join(BENCH, project), { recursive: true });

  // The peers get their holidays ready made, as a seed file would give them.
  const lake = emptyFolder("holidays");
  run([...DECANT, "run", "--lake", lake, "--actions", "beverage_silver.holidays"]);
  writeFileSync(
    HOLIDAYS,
    run([...DECANT, "query", "from beverage_silver.holidays", "--lake", lake, "--format", "csv"]),
  );
}

/** A landing folder of generated files. */
export async function generated(domain: string, rows: number, batch = 0): Promise<string> {
  const folder = join(BENCH, "data", `${domain}-${rows}-${batch}`);
  if (existsSync(folder)) return folder;
  console.error(`Generating ${rows} rows of ${domain}`);
  const { default: generate } = (await import(`../../scripts/seeds/${domain}`)) as { default: Generator };
  await generate({ out: `${folder}.part`, rows, seed: 1, batch });
  renameSync(`${folder}.part`, folder);
  return folder;
}

/** An empty lake, a landing folder with a domain's files, and a way to add the next delivery, of 1% as many rows. */
export async function beforeIncrement(
  domain: string,
  rows: number,
): Promise<{ lake: string; landing: string; deliverMore: () => void }> {
  const [all, more] = [await generated(domain, rows), await generated(domain, Math.ceil(rows / 100), 1)];
  const [lake, landing] = [emptyFolder("increment-lake"), emptyFolder("increment-landing")];
  const deliver = (folder: string): void =>
    readdirSync(folder).forEach((file) => linkSync(join(folder, file), join(landing, file)));
  deliver(all);
  return { lake, landing, deliverMore: () => deliver(more) };
}

/** A landing folder with the generated beverage sales saved again in one of DuckDB's formats. */
export async function resavedSales(
  rows: number,
  format: "csv" | "json",
): Promise<{ landing: string; file: string }> {
  const source = join(await generated("beverage", rows), "*sales*");
  const landing = emptyFolder(`sales-as-${format}`);
  const file = join(landing, `beverage_sales.${format}`);
  const duckDb = await DuckDb.open();
  const sales = `read_csv(${literal(source)}, encoding = 'utf-16', all_varchar = true)`;
  await duckDb.native(`COPY (FROM ${sales}) TO ${literal(file)} (FORMAT ${format})`);
  await duckDb.close();
  return { landing, file };
}

export function emptyFolder(name: string): string {
  const folder = join(BENCH, "work", name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return folder;
}
