// Takes generated beverage sales through a standalone Spark cluster on loopback, and breaks the cluster mid-run.
//   npm run bench:cluster [-- --rows N] [--bucket]
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import generate from "../scripts/seeds/beverage";
import { TOKEN_VARIABLE } from "../src/engines/spark/connect/address";
import type { Server } from "../src/engines/spark/server";
import { HOME } from "../src/home";
import type { RunResult } from "../src/run/result";
import { inBucket, onDisk } from "./cluster/bucket";
import { withCluster, type Cluster, type Worker } from "./cluster/standalone";
import { digestsOf, totalsInFile, totalsInLake } from "./cluster/totals";

const { values } = parseArgs({
  options: { rows: { type: "string", default: "5000000" }, bucket: { type: "boolean" } },
});
const rows = Number(values.rows);
const folder = mkdtempSync(join(tmpdir(), "decant-cluster-"));
const landing = join(folder, "landing");
let storage = onDisk(folder);

function run(lake: string, server?: Server, ...flags: string[]): Promise<RunResult & { seconds: string }> {
  const [command = "", ...args] = [
    ...storage.launcher,
    process.execPath,
    join(HOME, "bin", "decant.mjs"),
    "run",
    HOME,
    "--landing",
    storage.at("landing"),
    "--lake",
    lake,
    "--json",
    ...flags,
  ];
  if (server) args.push("--spark-url", server.url);
  const started = Date.now();
  return new Promise((resolve, reject) => {
    execFile(command, args, { env: { ...process.env, [TOKEN_VARIABLE]: server?.token } }, (error, json) => {
      if (json) resolve({ ...JSON.parse(json), seconds: ((Date.now() - started) / 1000).toFixed(0) });
      else reject(error);
    });
  });
}

/** Kills a process once the worker has finished so many more tasks, and is in the middle of another. */
async function killAfter(
  tasks: number,
  worker: Worker,
  pid: number,
  running: Promise<unknown>,
): Promise<void> {
  const target = worker.tasks().finished + tasks;
  for (let now = worker.tasks(); now.finished < target || now.started <= now.finished; now = worker.tasks()) {
    assert.equal(await Promise.race([running, sleep(100)]), undefined, "The run ended before the kill.");
  }
  process.kill(pid, "SIGKILL");
}

async function main(): Promise<void> {
  if (values.bucket) storage = await inBucket(folder);
  generate({ out: landing, rows, seed: 1, batch: 0 });
  await storage.deliver(landing);
  const totals = await totalsInFile(join(landing, "sample_beverage_sales.csv"));
  const onDuckDb = await run(join(folder, "duckdb"));
  const digests = await digestsOf(join(folder, "duckdb"));
  console.log(`${rows} rows. DuckDB: ${onDuckDb.seconds} s.`);

  const assertRight = async (lake: string) => {
    assert.deepEqual(await totalsInLake(lake), totals);
    assert.deepEqual(await digestsOf(lake), digests);
  };
  const right = `Totals equal the file's, and ${Object.keys(digests).length} tables and views equal DuckDB's.`;

  await withCluster(join(folder, "cluster"), storage.settings, async ({ server, workers }: Cluster) => {
    const [survivor, victim] = workers;
    const finished = () => workers.map((worker) => worker.tasks().finished);
    const [wholeLake, woundedLake] = [storage.at("whole"), storage.at("wounded")];

    const whole = await run(wholeLake, server);
    assert.equal(whole.status, "published", whole.error?.message);
    await assertRight(wholeLake);
    const first = finished();
    assert.ok(
      first.every((tasks) => tasks > 0),
      "A worker ran no task.",
    );
    console.log(`Whole cluster: ${whole.seconds} s, ${first.join(" and ")} tasks on the workers. ${right}`);

    // A third of the way in, the victim holds shuffle output that the survivor will have to make again.
    const share = Math.ceil(victim.tasks().finished / 3);
    const wounding = run(woundedLake, server);
    await killAfter(share, victim, victim.pid, wounding);
    const wounded = await wounding;
    assert.equal(wounded.status, "published", wounded.error?.message);
    await assertRight(woundedLake);
    const second = finished().map((tasks, index) => tasks - (first[index] ?? 0));
    console.log(
      `One worker killed: ${wounded.seconds} s, ${second.join(" and ")} tasks on the workers. ${right}`,
    );

    // With a second delivery, anything that was published would change the totals.
    generate({ out: landing, rows: Math.ceil(rows / 10), seed: 1, batch: 1 });
    await storage.deliver(landing);
    const dying = run(wholeLake, server);
    await killAfter(5, survivor, server.pid, dying);
    const dead = await dying;
    assert.equal(dead.status, "failed");
    await assertRight(wholeLake);
    console.log(`Server killed: the run failed, and the lake is as it was. It said: ${dead.error?.message}`);
  });
}

void main()
  .finally(() => storage.stop())
  .finally(() => rmSync(folder, { recursive: true, force: true, maxRetries: 10 }));
