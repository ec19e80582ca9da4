import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDb } from "../../src/engines/duckdb/duckdb";
import { literal } from "../../src/engines/duckdb/spelling";
import { HOME } from "../../src/home";
import { readLake } from "../../src/inspect/reader";
import { measure, type Command } from "./measure";
import { ORDERS_ANSWERS } from "./orders-answers";
import { BENCH, DBT_PROJECTS, DBT_VENV, DECANT, HOLIDAYS, PEERS, TOOLS } from "./workbench";

export type RacedDomain = "beverage" | "orders";

export interface Contender {
  name: string;
  /** Builds a domain from a landing folder into `out`. */
  command(landing: string, out: string): Command;
  /** Each answer's rows, as its name and the row's values. Reading them is not timed. */
  answers(out: string): Promise<string[][]>;
}

const ANSWERS: Record<RacedDomain, Record<string, string>> = {
  beverage: Object.fromEntries(
    ["top3", "sales_volume", "lowest_volume"].map((view) => [view, `FROM {gold}.${view}`]),
  ),
  orders: ORDERS_ANSWERS,
};

/** The memory that Spark's driver has, under Decant and in the peer alike. */
const SPARK_GIB = 6;

async function answersIn(
  duckDb: DuckDb,
  domain: RacedDomain,
  schemaOf: (layer: string) => string,
): Promise<string[][]> {
  const rows = Object.entries(ANSWERS[domain]).map(async ([answer, sql]) => {
    const found = await duckDb.native(
      sql.replace(/\{(silver|gold)\}/g, (_, layer: string) => schemaOf(layer)),
    );
    return found.map((row) => [answer, ...Object.values(row).map(String)]);
  });
  return (await Promise.all(rows)).flat();
}

async function answersAfter(sql: string, domain: RacedDomain, schema: string): Promise<string[][]> {
  const duckDb = await DuckDb.open();
  await duckDb.native(sql);
  return answersIn(duckDb, domain, () => schema).finally(() => duckDb.close());
}

export function decantRun(landing: string, lake: string, ...flags: string[]): Command {
  return { argv: [...DECANT, "run", HOME, "--landing", landing, "--lake", lake, "--json", ...flags] };
}

export const decant = (domain: RacedDomain): Contender => ({
  name: "Decant",
  command: decantRun,
  answers: (lake) =>
    readLake({ lake }, async ({ catalog, duckDb }) => {
      for (const name of catalog.names()) await catalog.bind(name);
      return answersIn(duckDb, domain, (layer) => `${domain}_${layer}`);
    }),
});

export const decantOnSpark: Contender = {
  ...decant("beverage"),
  name: "Decant on Spark",
  command: (landing, lake) =>
    decantRun(landing, lake, "--engine", "spark", "--memory-limit", `${SPARK_GIB}GiB`),
};

export const floor = (kind: "numbered" | "lean"): Contender => ({
  name: kind === "lean" ? "leanest floor" : "floor",
  command: (landing, out) => ({
    argv: [process.execPath, join(PEERS, "floor", "run.mjs"), kind, landing, out],
  }),
  answers(out) {
    const views = readFileSync(join(PEERS, "floor", "answers.sql"), "utf8");
    return answersAfter(
      `CREATE VIEW mart AS FROM ${literal(join(out, "mart.parquet"))}; ${views}`,
      "beverage",
      "main",
    );
  },
});

const peerSettings = (landing: string, out: string): Record<string, string> => ({
  BENCH_LANDING: landing,
  BENCH_OUT: out,
  BENCH_HOLIDAYS: HOLIDAYS,
  BENCH_JARS: join(TOOLS, "delta"),
  BENCH_MEMORY: `${SPARK_GIB}g`,
  SPARK_LOCAL_IP: "127.0.0.1",
  DO_NOT_TRACK: "1",
});

/** Paths stay the same from run to run, so dbt keeps its parse cache, as Decant keeps its compiled graph. */
export const dbt = (domain: RacedDomain): Contender => ({
  name: "dbt-duckdb",
  command: (landing, out) => ({
    argv: [join(DBT_VENV, "bin", "dbt"), "build"],
    cwd: join(BENCH, DBT_PROJECTS[domain]),
    env: peerSettings(landing, out),
  }),
  answers: (out) =>
    answersAfter(`ATTACH ${literal(join(out, "warehouse.duckdb"))} (READ_ONLY)`, domain, "warehouse.main"),
});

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
