// `npm run bench`: Decant beside PySpark with Delta, dbt-duckdb and bare DuckDB. docs/benchmarks.md has the method.
import { deepStrictEqual, ok, strictEqual } from "node:assert";
import { availableParallelism, cpus, totalmem } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import type { RunResult } from "../src/run/result";
import { dbt, decant, decantOnSpark, decantRun, floor, pyspark, type Contender } from "./compare/contenders";
import { measure } from "./compare/measure";
import { Scoreboard } from "./compare/scoreboard";
import { beforeIncrement, emptyFolder, generated, setUpPeers } from "./compare/workbench";

const { values: flags } = parseArgs({
  options: {
    only: { type: "string", default: "small,large,spark,orders,increments,huge,memory" },
    contenders: { type: "string", default: "Decant,floor,leanest floor,dbt-duckdb,PySpark,Decant on Spark" },
    rows: { type: "string", default: "5000000" },
    items: { type: "string", default: "1000000" },
    repeats: { type: "string", default: "3" },
    // For the legs that take minutes: Spark's, and those with ten times the rows.
    "long-repeats": { type: "string", default: "1" },
  },
});
const REAL_ROWS = 16_151;
const [rows, items] = [Number(flags.rows), Number(flags.items)];
const times = (count: string): number[] => [...Array(Number(count)).keys()];
const wanted = (work: string): boolean => flags.only.split(",").includes(work);
const entered = (...all: Contender[]): Contender[] =>
  all.filter(({ name }) => flags.contenders.split(",").includes(name));
const FULL_SIZES = { beverage: rows, retail: rows, orders: items, olist: items };
const board = new Scoreboard();

async function answersOf(contender: Contender, out: string): Promise<string[]> {
  const answers = await contender.answers(out);
  ok(answers.length > 0, `${contender.name} gave no answers.`);
  return answers.map((row) => row.join("|")).sort();
}

/**
 * The contenders take turns, each from nothing, and must agree.
 * @param rehearsal A small landing folder. An untimed run on it fills the caches that a second use of a tool finds full.
 */
async function race(
  work: string,
  landing: string,
  contenders: Contender[],
  repeats: string,
  rehearsal?: string,
): Promise<void> {
  const outs = new Map<Contender, string>();
  for (const round of times(repeats)) {
    for (const contender of contenders) {
      const fresh = (): string => emptyFolder(`${work}-${contender.name}`);
      if (round === 0 && rehearsal && contender !== pyspark)
        await measure(contender.command(rehearsal, fresh()));
      const out = fresh();
      await board.time(`${work}: ${contender.name}`, contender.command(landing, out));
      outs.set(contender, out);
    }
  }
  let first: string[] | undefined;
  for (const [contender, out] of outs) {
    const answers = await answersOf(contender, out);
    deepStrictEqual(answers, (first ??= answers), `${contender.name} disagrees with ${contenders[0]?.name}.`);
  }
  console.error(`${work}: the answers agree across ${contenders.map(({ name }) => name).join(", ")}.`);
}

/** A full run, one with nothing new, and one with the generator's next delivery, of 1% as many rows. */
async function increments(domain: string, size: number): Promise<void> {
  for (const round of times(flags.repeats)) {
    const { lake, landing, deliverMore } = await beforeIncrement(domain, size);
    const time = async (leg: string, status: RunResult["status"]): Promise<void> => {
      const { stdout } = await board.time(`${domain}: ${leg}`, decantRun(landing, lake));
      strictEqual((JSON.parse(stdout) as RunResult).status, status);
    };
    await time("full run", "published");
    // Files that were linked an instant before the first run saw them are hashed once more.
    await measure(decantRun(landing, lake));
    await time("nothing new", "unchanged");
    deliverMore();
    await time("1% more", "published");
    if (round === 0 && domain === "beverage") await agreesWithFloor(landing, lake);
  }
}

async function agreesWithFloor(landing: string, lake: string): Promise<void> {
  const out = emptyFolder("check");
  await measure(floor("numbered").command(landing, out));
  deepStrictEqual(
    await answersOf(decant("beverage"), lake),
    await answersOf(floor("numbered"), out),
    "The increment disagrees with a full build.",
  );
}

async function underLimit(leg: string, landing: string): Promise<void> {
  for (let left = Number(flags["long-repeats"]); left > 0; left--)
    await board.time(leg, decantRun(landing, emptyFolder("alone"), "--memory-limit", "2GB"));
}

function noteTargets(): void {
  const ratio = (a: string, b: string, bound: "at least" | "at most", limit: number): void =>
    board.target(`${a} ÷ ${b}`, board.seconds(a) / board.seconds(b), bound, limit);
  ratio("small: PySpark", "small: Decant", "at least", 54);
  ratio("small: dbt-duckdb", "small: Decant", "at least", 6.3);
  ratio("large: dbt-duckdb", "large: Decant", "at least", 2.2);
  ratio("large: Decant", "large: floor", "at most", 1.25);
  ratio("large: Decant", "large: leanest floor", "at most", 1.25);
  ratio("spark: PySpark", "large: Decant", "at least", 5);
  ratio("spark: Decant on Spark", "spark: PySpark", "at most", 1);
  ratio("orders: dbt-duckdb", "orders: Decant", "at least", 2);
  for (const domain of Object.keys(FULL_SIZES))
    ratio(`${domain}: 1% more`, `${domain}: full run`, "at most", 0.1);
  ratio("small: dbt-duckdb", "beverage: nothing new", "at least", 5);
  for (const [domain, mostGigabytes] of Object.entries({ beverage: 4, orders: 3, olist: 3 })) {
    ratio(`${domain}: tenfold`, `${domain}: full run`, "at most", 12);
    board.target(
      `${domain}: tenfold, peak GB`,
      board.peakGigabytes(`${domain}: tenfold`),
      "at most",
      mostGigabytes,
    );
  }
}

async function main(): Promise<void> {
  if (entered(dbt("beverage"), pyspark).length > 0 && ["small", "large", "spark", "orders"].some(wanted))
    setUpPeers();
  const onDuckDb = entered(decant("beverage"), floor("numbered"), floor("lean"), dbt("beverage"));
  if (wanted("small")) {
    const reference = process.env.DECANT_REFERENCE;
    if (!reference)
      console.error("DECANT_REFERENCE is not set, so generated files stand in for the real ones.");
    const landing = reference
      ? resolve(reference, "data", "beverage")
      : await generated("beverage", REAL_ROWS);
    await race("small", landing, [...onDuckDb, ...entered(pyspark)], flags.repeats, landing);
  }
  if (wanted("large")) {
    const rehearsal = await generated("beverage", Math.min(rows, REAL_ROWS));
    await race("large", await generated("beverage", rows), onDuckDb, flags.repeats, rehearsal);
  }
  if (wanted("spark"))
    await race(
      "spark",
      await generated("beverage", rows),
      entered(decantOnSpark, pyspark),
      flags["long-repeats"],
    );
  if (wanted("orders")) {
    const rehearsal = await generated("orders", Math.min(items, REAL_ROWS));
    await race(
      "orders",
      await generated("orders", items),
      entered(decant("orders"), dbt("orders")),
      flags.repeats,
      rehearsal,
    );
  }
  if (wanted("increments"))
    for (const [domain, size] of Object.entries(FULL_SIZES)) await increments(domain, size);
  if (wanted("huge")) await underLimit("beverage: tenfold", await generated("beverage", rows * 10));
  if (wanted("memory"))
    for (const domain of ["orders", "olist"])
      await underLimit(`${domain}: tenfold`, await generated(domain, items * 10));
  noteTargets();
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  console.log(
    `\n${machine}, Node ${process.versions.node}; ${rows} rows of beverage and retail, ${items} items.\n\n${board}`,
  );
}

void main();
