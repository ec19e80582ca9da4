// `npm run bench`: Decant beside PySpark with Delta, dbt-duckdb and bare DuckDB. docs/benchmarks.md has the method.
import { deepStrictEqual, ok, strictEqual } from "node:assert";
import { cpSync, linkSync, readdirSync } from "node:fs";
import { availableParallelism, cpus, totalmem } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import type { RunResult } from "../src/run/result";
import { dbt, decant, decantRun, floor, pyspark, type Contender } from "./compare/contenders";
import { measure } from "./compare/measure";
import { Scoreboard } from "./compare/scoreboard";
import { emptyFolder, generated, setUpPeers } from "./compare/workbench";

const { values: flags } = parseArgs({
  options: {
    only: { type: "string", default: "small,large,huge,orders,olist" },
    contenders: { type: "string", default: "Decant,floor,dbt-duckdb,PySpark" },
    rows: { type: "string", default: "5000000" },
    items: { type: "string", default: "1000000" },
    repeats: { type: "string", default: "3" },
    "tenfold-repeats": { type: "string", default: "3" },
  },
});
const REAL_ROWS = 16_151;
const [rows, items] = [Number(flags.rows), Number(flags.items)];
const times = (count: string): number[] => [...Array(Number(count)).keys()];
const wanted = (work: string): boolean => flags.only.split(",").includes(work);
const contenders = [decant, floor, dbt, pyspark].filter(({ name }) =>
  flags.contenders.split(",").includes(name),
);
const board = new Scoreboard();

async function answersOf(contender: Contender, out: string): Promise<string[]> {
  const answers = await contender.answers(out);
  ok(answers.length > 0, `${contender.name} gave no answers.`);
  return answers.map((row) => row.join("|")).sort();
}

/** The contenders take turns, each from nothing, and must agree. Returns Decant's last lake. */
async function race(work: string, landing: string): Promise<string> {
  const outs = new Map<Contender, string>();
  for (const round of times(flags.repeats)) {
    for (const contender of contenders) {
      const fresh = (): string => emptyFolder(`${work}-${contender.name}`);
      // One untimed run fills the caches that a second use of each tool would find full.
      if (round === 0 && work === "small" && contender !== pyspark)
        await measure(contender.command(landing, fresh()));
      const out = fresh();
      await board.time(`${work}: ${contender.name}`, contender.command(landing, out));
      outs.set(contender, out);
    }
  }
  const lake = outs.get(decant) ?? "";
  const right = await answersOf(decant, lake);
  for (const [contender, out] of outs)
    deepStrictEqual(await answersOf(contender, out), right, `${contender.name} disagrees.`);
  console.error(
    `${work}: the three answers agree across ${[...outs.keys()].map(({ name }) => name).join(", ")}.`,
  );
  return lake;
}

/** On copies of the full lake: a run with nothing new, then one with 1% more rows for new dates. */
async function increments(full: string, source: string): Promise<void> {
  const more = await generated("beverage", Math.ceil(rows / 100), 1);
  const statusOf = ({ stdout }: { stdout: string }): string => (JSON.parse(stdout) as RunResult).status;
  for (const round of times(flags.repeats)) {
    const [lake, landing] = [emptyFolder("increment-lake"), emptyFolder("increment-landing")];
    const deliver = (folder: string): void =>
      readdirSync(folder).forEach((file) => linkSync(join(folder, file), join(landing, file)));
    cpSync(full, lake, { recursive: true });
    deliver(source);
    // The lake has moved to a new landing folder, which it must note and hash once.
    await measure(decantRun(landing, lake));
    strictEqual(statusOf(await board.time("nothing new: Decant", decantRun(landing, lake))), "unchanged");
    deliver(more);
    strictEqual(statusOf(await board.time("1% more: Decant", decantRun(landing, lake))), "published");
    if (round === 0) await agreesWithFloor(landing, lake);
  }
}

async function agreesWithFloor(landing: string, lake: string): Promise<void> {
  const out = emptyFolder("check");
  await measure(floor.command(landing, out));
  deepStrictEqual(
    await answersOf(decant, lake),
    await answersOf(floor, out),
    "The increment disagrees with a full build.",
  );
}

async function alone(leg: string, landing: string, repeats: string, ...options: string[]): Promise<void> {
  for (let left = Number(repeats); left > 0; left--)
    await board.time(leg, decantRun(landing, emptyFolder("alone"), ...options));
}

function noteTargets(): void {
  const ratio = (a: string, b: string): number => board.seconds(a) / board.seconds(b);
  board.target("small: PySpark ÷ Decant", ratio("small: PySpark", "small: Decant"), "at least", 20);
  board.target("small: dbt-duckdb ÷ Decant", ratio("small: dbt-duckdb", "small: Decant"), "at least", 3);
  board.target("large: PySpark ÷ Decant", ratio("large: PySpark", "large: Decant"), "at least", 5);
  board.target("large: dbt-duckdb ÷ Decant", ratio("large: dbt-duckdb", "large: Decant"), "at least", 1.2);
  board.target("large: Decant ÷ floor", ratio("large: Decant", "large: floor"), "at most", 1.25);
  board.target("1% more ÷ large", ratio("1% more: Decant", "large: Decant"), "at most", 0.15);
  board.target(
    "small dbt-duckdb ÷ nothing new",
    ratio("small: dbt-duckdb", "nothing new: Decant"),
    "at least",
    5,
  );
  board.target("huge ÷ large", ratio("huge: Decant", "large: Decant"), "at most", 12);
  board.target("huge: peak GB", board.peakGigabytes("huge: Decant"), "at most", 4);
  for (const domain of ["orders", "olist"]) {
    board.target(
      `${domain}: tenfold items`,
      ratio(`${domain} ×10: Decant`, `${domain}: Decant`),
      "at most",
      12,
    );
  }
}

async function main(): Promise<void> {
  ok(contenders.includes(decant), "Decant must be among the contenders.");
  if (contenders.includes(dbt) || contenders.includes(pyspark)) setUpPeers();
  const reference = process.env.DECANT_REFERENCE;
  if (wanted("small")) {
    if (!reference)
      console.error("DECANT_REFERENCE is not set, so generated files stand in for the real ones.");
    await race(
      "small",
      reference ? resolve(reference, "data", "beverage") : await generated("beverage", REAL_ROWS),
    );
  }
  if (wanted("large")) {
    const landing = await generated("beverage", rows);
    await increments(await race("large", landing), landing);
  }
  if (wanted("huge")) {
    await alone(
      "huge: Decant",
      await generated("beverage", rows * 10),
      flags["tenfold-repeats"],
      "--memory-limit",
      "2GB",
    );
  }
  for (const domain of ["orders", "olist"].filter(wanted)) {
    await alone(`${domain}: Decant`, await generated(domain, items), flags.repeats);
    await alone(`${domain} ×10: Decant`, await generated(domain, items * 10), flags["tenfold-repeats"]);
  }
  noteTargets();
  const machine = `${availableParallelism()} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  console.log(
    `\n${machine}, Node ${process.versions.node}; large is ${rows} rows, huge ten times that.\n\n${board}`,
  );
}

void main();
