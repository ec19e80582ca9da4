// `npm run bench:longevity`: does a lake's 500th run cost what its 5th did, for an equal increment?
//
// Each run is a new day: one file of beverage sales, and one more bronze partition. Both lakes are built first.
// Then the real command takes turns between them, over enough runs to include a checkpoint and a compaction.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import generate from "../scripts/seeds/beverage";
import { HOME } from "../src/home";
import { Lake } from "../src/lake/lake";
import { Engines } from "../src/engines/engines";
import type { RunResult } from "../src/run/result";
import { run } from "../src/run/run";
import { profile } from "./compare/stages";

const { values: flags } = parseArgs({
  options: {
    runs: { type: "string", default: "500" },
    rows: { type: "string", default: "1000" },
    rounds: { type: "string", default: "3" },
    // Builds the lakes there and leaves them, to be measured again without the wait.
    keep: { type: "string" },
  },
});

const EARLY_RUN = 5;
const CONSECUTIVE_RUNS = 10;
const MOST_SLOWDOWN = 1.15;
/** The generator spreads its rows evenly over this many days. */
const GENERATED_DAYS = 90;

const rowsPerRun = Number(flags.rows);
const work = flags.keep ? resolve(flags.keep) : mkdtempSync(join(tmpdir(), "decant-longevity-"));

generate({ out: join(work, "generated"), rows: rowsPerRun * GENERATED_DAYS, seed: 1, batch: 0 });
const generated = readFileSync(join(work, "generated", "sample_beverage_sales.csv"), "utf16le");
const [header, ...sales] = generated.trimEnd().split("\r\n");

const dayOf = (runId: number): Date => new Date(Date.UTC(2024, 0, runId));
const loadDateOf = (runId: number): string => dayOf(runId).toISOString().slice(0, 10);

/** Puts one generated day's sales in the landing folder, dated to this run's day. */
function deliver(landing: string, runId: number): string {
  const day = dayOf(runId);
  const [year, month] = [day.getUTCFullYear(), day.getUTCMonth() + 1];
  const first = (runId % GENERATED_DAYS) * rowsPerRun;
  const lines = sales.slice(first, first + rowsPerRun).map((line) => {
    const fields = line.split("\t");
    return [`${month}/${day.getUTCDate()}/${year}`, ...fields.slice(1, 10), year, month, fields[12]].join(
      "\t",
    );
  });
  const file = join(landing, `beverage_sales_${loadDateOf(runId)}.csv`);
  writeFileSync(file, `${[header, ...lines].join("\r\n")}\r\n`, "utf16le");
  return file;
}

interface Subject {
  /** The first run to be timed. */
  from: number;
  landing: string;
  lake: string;
  /** One entry per round, with the milliseconds of each run. */
  rounds: number[][];
}

async function ageLake(from: number): Promise<Subject> {
  const [landing, lake] = [join(work, `landing-${from}`), join(work, `lake-${from}`)];
  mkdirSync(landing, { recursive: true });
  cpSync(join(work, "generated", "sample_channel_group.csv"), join(landing, "channel_group.csv"));
  const done = new Lake(lake, new Engines().local).latest()?.runId ?? 0;
  for (let runId = done + 1; runId < from; runId++) {
    deliver(landing, runId);
    const { error } = await run({ project: HOME, landing, lake, loadDate: loadDateOf(runId) });
    if (error) throw new Error(error.message);
    if (runId % 50 === 0) console.error(`Built ${runId} of ${from - 1} runs`);
  }
  return { from, landing, lake, rounds: [] };
}

function command(lake: string, ...args: string[]): RunResult {
  const argv = [join(HOME, "bin", "decant.mjs"), "run", HOME, "--lake", lake, "--json", ...args];
  return JSON.parse(execFileSync(process.execPath, argv, { encoding: "utf8", stdio: "pipe" }));
}

function timeRun(lake: string, runId: number): number {
  const start = performance.now();
  const { status, files } = command(lake, "--load-date", loadDateOf(runId));
  const milliseconds = performance.now() - start;
  if (status !== "published" || files.length !== 1)
    throw new Error(`Run ${runId} did not take in just its file.`);
  return milliseconds;
}

function timeRound(subjects: Subject[]): void {
  const copyOf = ({ lake }: Subject): string => `${lake}-timed`;
  const delivered: string[] = [];
  for (const subject of subjects) {
    rmSync(copyOf(subject), { recursive: true, force: true });
    cpSync(subject.lake, copyOf(subject), { recursive: true });
    // Untimed: it fills the caches, and catches a kept lake up with any change to the models.
    command(copyOf(subject));
    subject.rounds.push([]);
  }
  try {
    for (let step = 0; step < CONSECUTIVE_RUNS; step++) {
      for (const subject of step % 2 === 0 ? subjects : subjects.toReversed()) {
        delivered.push(deliver(subject.landing, subject.from + step));
        subject.rounds.at(-1)?.push(timeRun(copyOf(subject), subject.from + step));
      }
    }
  } finally {
    for (const file of delivered) rmSync(file);
  }
}

/** The stages of the run after the timed ones. */
async function profileNext({ from, landing, lake }: Subject): Promise<string> {
  const runIds = Array.from({ length: CONSECUTIVE_RUNS + 1 }, (_, step) => from + step);
  const delivered = runIds.map((runId) => deliver(landing, runId));
  const runId = from + CONSECUTIVE_RUNS;
  try {
    return await profile(`Run ${runId}`, { landing, lake: `${lake}-timed`, loadDate: loadDateOf(runId) });
  } finally {
    for (const file of delivered) rmSync(file);
  }
}

/** Each run's median over the rounds, which drops noise, and then their mean, which keeps the upkeep in. */
function typicalMilliseconds({ rounds }: Subject): number {
  const medians = Array.from({ length: CONSECUTIVE_RUNS }, (_, step) => {
    const times = rounds.map((round) => round[step] ?? NaN).sort((a, b) => a - b);
    return times[Math.floor(times.length / 2)] ?? NaN;
  });
  return medians.reduce((sum, time) => sum + time) / CONSECUTIVE_RUNS;
}

async function main(): Promise<void> {
  try {
    const [young, old] = [await ageLake(EARLY_RUN), await ageLake(Number(flags.runs))];
    for (let round = 0; round < Number(flags.rounds); round++) timeRound([young, old]);

    for (const subject of [young, old]) console.log(await profileNext(subject));
    console.log(`${rowsPerRun} new rows a run, on ${availableParallelism()} cores of ${cpus()[0]?.model}`);
    for (const subject of [young, old]) {
      const runs = `Runs ${subject.from} to ${subject.from + CONSECUTIVE_RUNS - 1}`;
      console.log(`${runs}: ${typicalMilliseconds(subject).toFixed(0)} ms each`);
    }
    const ratio = typicalMilliseconds(old) / typicalMilliseconds(young);
    console.log(`Ratio: ${ratio.toFixed(2)} (at most ${MOST_SLOWDOWN})`);
    if (!(ratio <= MOST_SLOWDOWN)) process.exitCode = 1;
  } finally {
    if (!flags.keep) rmSync(work, { recursive: true, force: true });
  }
}

void main();
