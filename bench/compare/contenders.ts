import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDb } from "../../src/engines/duckdb/duckdb";
import { literal } from "../../src/engines/duckdb/spelling";
import { HOME } from "../../src/home";
import { readLake } from "../../src/inspect/reader";
import { measure, type Command } from "./measure";
import { DBT_PROJECT, DBT_VENV, DECANT, HOLIDAYS, PEERS, TOOLS } from "./workbench";

export interface Contender {
  name: string;
  /** Builds the beverage pipeline from a landing folder into `out`. */
  command(landing: string, out: string): Command;
  /** The three answers, as a view's name and a row's values. Reading them is not timed. */
  answers(out: string): Promise<string[][]>;
}

const VIEWS = ["top3", "sales_volume", "lowest_volume"];

async function answersIn(duckDb: DuckDb, schema: string): Promise<string[][]> {
  const rows = VIEWS.map(async (view) =>
    (await duckDb.native(`FROM ${schema}.${view}`)).map((row) => [view, ...Object.values(row).map(String)]),
  );
  return (await Promise.all(rows)).flat();
}

async function answersAfter(sql: string, schema: string): Promise<string[][]> {
  const duckDb = await DuckDb.open();
  await duckDb.native(sql);
  return answersIn(duckDb, schema).finally(() => duckDb.close());
}

export function decantRun(landing: string, lake: string, ...flags: string[]): Command {
  return { argv: [...DECANT, "run", HOME, "--landing", landing, "--lake", lake, "--json", ...flags] };
}

export const decant: Contender = {
  name: "Decant",
  command: decantRun,
  answers: (lake) =>
    readLake({ lake }, async ({ catalog, duckDb }) => {
      for (const view of VIEWS) await catalog.bind(`beverage_gold.${view}`);
      return answersIn(duckDb, "beverage_gold");
    }),
};

export const floor: Contender = {
  name: "floor",
  command: (landing, out) => ({ argv: [process.execPath, join(PEERS, "floor", "run.mjs"), landing, out] }),
  answers(out) {
    const views = readFileSync(join(PEERS, "floor", "answers.sql"), "utf8");
    return answersAfter(`CREATE VIEW mart AS FROM ${literal(join(out, "mart.parquet"))}; ${views}`, "main");
  },
};

const peerSettings = (landing: string, out: string): Record<string, string> => ({
  BENCH_LANDING: landing,
  BENCH_OUT: out,
  BENCH_HOLIDAYS: HOLIDAYS,
  BENCH_JARS: join(TOOLS, "delta"),
  SPARK_LOCAL_IP: "127.0.0.1",
  DO_NOT_TRACK: "1",
});

/** Paths stay the same from run to run, so dbt keeps its parse cache, as Decant keeps its compiled graph. */
export const dbt: Contender = {
  name: "dbt-duckdb",
  command: (landing, out) => ({
    argv: [join(DBT_VENV, "bin", "dbt"), "build"],
    cwd: DBT_PROJECT,
    env: peerSettings(landing, out),
  }),
  answers: (out) =>
    answersAfter(`ATTACH ${literal(join(out, "warehouse.duckdb"))} (READ_ONLY)`, "warehouse.main"),
};

const sparkJob = (job: string, landing: string, out: string): Command => ({
  argv: [join(TOOLS, "venv", "bin", "python"), join(PEERS, "pyspark_delta.py"), job],
  cwd: out,
  env: peerSettings(landing, out),
});

export const pyspark: Contender = {
  name: "PySpark",
  command: (landing, out) => sparkJob("build", landing, out),
  answers: async (out) => JSON.parse((await measure(sparkJob("answers", "", out))).stdout) as string[][],
};
