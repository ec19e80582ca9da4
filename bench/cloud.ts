// Counts the requests and bytes of runs on a bucket, and times them beside the same runs on a disk.
//   npm run bench:cloud [-- --rows N] [--store s3|az] [--repeat N]
// The emulator shares this machine's cores. Times are taken without the counting proxy.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs, promisify } from "node:util";
import generate from "../scripts/seeds/beverage";
import { HOME } from "../src/home";
import { parseBucketAddress } from "../src/lake/address";
import { Bucket } from "../src/lake/bucket/bucket";
import { BUCKET, type Cloud, environmentFor, startEmulators } from "../tests/cloud/support/emulators";
import { startProxy } from "../tests/cloud/support/proxy";
import { digestsOf } from "./cluster/totals";

const { values } = parseArgs({
  options: {
    rows: { type: "string", default: "5000000" },
    store: { type: "string", default: "s3" },
    repeat: { type: "string", default: "3" },
  },
});
const [rows, cloud, repeat] = [Number(values.rows), values.store as Cloud, Number(values.repeat)];
const folder = mkdtempSync(join(tmpdir(), "decant-cloud-bench-"));
const landing = join(folder, "landing");
const newCache = (): string => mkdtempSync(join(folder, "cache-"));

/** Returns its seconds. */
async function run(lake: string, from: string, expected: string, env: object): Promise<number> {
  const args = [join(HOME, "bin", "decant.mjs"), "run", HOME, "--tags", "beverage", "--json"];
  const started = performance.now();
  const { stdout } = await promisify(execFile)(
    process.execPath,
    [...args, "--lake", lake, "--landing", from],
    {
      env: { ...process.env, ...env },
    },
  );
  assert.equal(JSON.parse(stdout).status, expected);
  return (performance.now() - started) / 1000;
}

const median = (times: number[]): number => times.sort((a, b) => a - b)[times.length >> 1] ?? NaN;
const megabytes = (sizes: number[]): string => (sizes.reduce((sum, size) => sum + size, 0) / 1e6).toFixed(2);

async function main(): Promise<void> {
  process.env.DECANT_CACHE = newCache();
  const { ports, stop } = await startEmulators();
  const proxy = await startProxy(ports[cloud]);
  try {
    const at = (name: string): string => `${cloud}://${BUCKET}/${name}`;
    const inbox = await Bucket.open(parseBucketAddress(at("landing")));
    const uploaded = new Set<string>();
    const deliver = async (batch: number, count: number): Promise<void> => {
      generate({ out: landing, rows: count, seed: 1, batch });
      for (const name of readdirSync(landing).filter((name) => !uploaded.has(name))) {
        await inbox.upload(join(landing, name), statSync(join(landing, name)).size, name);
        uploaded.add(name);
      }
    };

    await deliver(0, rows);
    const times = { disk: [] as number[], lake: [] as number[], both: [] as number[] };
    for (let round = 0; round < repeat; round++) {
      const DECANT_CACHE = newCache();
      times.disk.push(await run(join(folder, `disk-${round}`), landing, "published", {}));
      times.lake.push(await run(at(`lake-${round}`), landing, "published", { DECANT_CACHE }));
      times.both.push(await run(at(`both-${round}`), at("landing"), "published", { DECANT_CACHE }));
      rmSync(DECANT_CACHE, { recursive: true });
    }
    const onDisk = median(times.disk);
    const timed = (seconds: number) => ({
      seconds: seconds.toFixed(1),
      ratio: (seconds / onDisk).toFixed(2),
    });
    console.log(`A full run of ${rows} rows, the median of ${repeat}:`);
    console.table({
      "on disk": timed(onDisk),
      [`lake on ${cloud}`]: timed(median(times.lake)),
      [`lake and landing on ${cloud}`]: timed(median(times.both)),
    });

    const counts: Record<string, object> = {};
    const counted = async (title: string, expected: string, DECANT_CACHE: string): Promise<void> => {
      proxy.log.length = 0;
      await run(at("counted"), at("landing"), expected, {
        ...environmentFor({ ...ports, [cloud]: proxy.port }),
        DECANT_CACHE,
      });
      const data = proxy.log.filter(
        ({ method, url }) => method === "GET" && /^[^?]*\.(parquet|csv)(\?|$)/.test(url),
      );
      counts[title] = {
        requests: proxy.log.length,
        "MB up": megabytes(proxy.log.map(({ sent }) => sent)),
        "MB down": megabytes(proxy.log.map(({ received }) => received)),
        "of it, data": megabytes(data.map(({ received }) => received)),
      };
    };
    const warm = newCache();
    await counted("full run", "published", warm);
    await counted("nothing new, empty cache", "unchanged", newCache());
    for (const [batch, cache] of [
      [1, warm],
      [2, newCache()],
    ] as const) {
      await deliver(batch, Math.ceil(rows / 100));
      await counted(`1% more rows, ${cache === warm ? "warm" : "empty"} cache`, "published", cache);
      await run(join(folder, "disk-0"), landing, "published", {});
    }
    console.table(counts);
    assert.deepEqual(await digestsOf(at("counted")), await digestsOf(join(folder, "disk-0")));
    console.log("After both increments, the tables in the bucket equal those on disk.");
  } finally {
    proxy.close();
    await stop();
  }
}

void main().finally(() => rmSync(folder, { recursive: true, force: true }));
