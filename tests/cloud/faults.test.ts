import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { Cache } from "../../src/lake/bucket/cache";
import { each } from "../../src/lake/bucket/limit";
import { restore } from "../../src/run/publish/restore";
import { deliver, shopProject, SUMMARY, summaryAfter } from "../lake/shop";
import { start } from "../support/cli";
import { temporaryFolder } from "../support/files";
import { Lakehouse, queryLake } from "../support/lakehouse";
import { bucketAt, CLOUDS, keysAt, newAddress, newMachine, proxies } from "./support/cloud";
import { AZURE_KEYS, type Cloud, S3_KEYS } from "./support/emulators";
import { leftoversAt, open, rowsAt, write } from "./support/lakes";
import type { Exchange } from "./support/proxy";

const both = (n: number) => ({ "s.a": `SELECT ${n} AS n`, "s.b": { append: `SELECT ${n} AS n` } });
const isCommitPoint = ({ method, url }: Exchange) => method === "PUT" && /_decant\/runs\/\d+\.json/.test(url);
const REFUSED = { status: 403, headers: {}, body: Buffer.alloc(0) };

/** Holds back the first such request, and lets others take its writer for dead, until `meanwhile` is done. */
function suspendAt(
  cloud: Cloud,
  lake: string,
  isDue: (exchange: Exchange) => boolean,
  meanwhile: () => Promise<unknown>,
) {
  let outcome: Promise<unknown> | undefined;
  proxies[cloud].meddle = async (exchange) => {
    if (!outcome && isDue(exchange)) {
      outcome = keysAt(lake, "_decant/locks/").then(async (claims) => {
        await (await bucketAt(lake)).remove(claims);
        await meanwhile();
      });
      await outcome;
    }
    return exchange.deliver();
  };
  return () => outcome ?? Promise.reject(new Error("No such request was made."));
}

describe.each(CLOUDS)("on %s", (cloud) => {
  test("a writer cut off at any step leaves the old run or the new, and the next one clears up", async () => {
    const outcomes = new Set<string>();
    for (let last = 0, isCut = true; isCut; last++) {
      const lake = newAddress(cloud);
      await write(lake, both(1));
      let steps = 0;
      // From here on nothing of the writer's reaches the store, as after a kill.
      proxies[cloud].meddle = async ({ method, deliver }) =>
        (steps += Number(method !== "GET")) > last ? REFUSED : deliver();
      await write(lake, both(2)).catch(() => undefined);
      proxies[cloud].meddle = undefined;
      isCut = steps > last;

      newMachine();
      const [a, b] = [await rowsAt(lake, "s.a"), await rowsAt(lake, "s.b")];
      outcomes.add(`${a} and ${b}`);
      const commits = (await keysAt(lake)).filter(
        (key) => key.endsWith("01.json") && key.includes("_delta_log"),
      );
      if (a[0] === "1") expect(commits).toEqual([]);
      await write(lake, both(3));
      expect(await rowsAt(lake, "s.b")).toEqual([...b, "3"]);
      expect(await leftoversAt(lake)).toEqual([]);
    }
    expect([...outcomes]).toEqual(["1 and 1", "2 and 1,2"]);
  });

  test("a run that is killed as its manifest arrives is whole, and its lock clears at once", async () => {
    const [house, lake] = [new Lakehouse({}, shopProject()), newAddress(cloud)];
    deliver(house.landing, 1);
    const { child, finished } = start(["run", house.project, "--lake", lake, "--landing", house.landing]);
    proxies[cloud].meddle = async (exchange) => {
      if (isCommitPoint(exchange)) child.kill("SIGKILL");
      return exchange.deliver();
    };
    expect((await finished).status).toBeNull();
    await vi.waitFor(async () => expect(await keysAt(lake, "_decant/runs/")).toHaveLength(1), 10_000);
    expect(await queryLake(lake, SUMMARY)).toEqual([{ summary: summaryAfter(1) }]);
    deliver(house.landing, 2);
    await house.run({ lake });
    expect(await queryLake(lake, SUMMARY)).toEqual([{ summary: summaryAfter(2) }]);
    expect(await leftoversAt(lake)).toEqual([]);
  });

  test("of two writers that both reach the commit, one publishes and the other is told", async () => {
    const lake = newAddress(cloud);
    await write(lake, both(1));
    const rival = suspendAt(cloud, lake, isCommitPoint, () => write(lake, both(3)));
    await expect(write(lake, both(2))).rejects.toThrow(`Another writer has published run 2 to ${lake}`);
    await rival();
    expect(await rowsAt(lake, "s.b")).toEqual(["1", "3"]);
    expect(await leftoversAt(lake)).toEqual([]);
  });

  test("another host's lock holds while it beats, and clears when it has long been silent", async () => {
    const lake = newAddress(cloud);
    const [bucket, claim] = [await bucketAt(lake), `_decant/locks/7,elsewhere,,,,,${Date.now()},00`];
    await bucket.put(claim, "claim");
    proxies[cloud].meddle = async ({ method, deliver }) => {
      if (method === "DELETE") await bucket.put(claim, "claim");
      return deliver();
    };
    await expect(write(lake, both(1))).rejects.toThrow("process 7 on elsewhere");
    proxies[cloud].meddle = async ({ deliver }) => {
      const answer = await deliver();
      const aged = answer.body
        .toString()
        .replace(/(7,elsewhere.*?Last-?Modified>.*?)\d{4}/s, (_, before) => `${before}2001`);
      return { ...answer, body: Buffer.from(aged) };
    };
    expect((await write(lake, both(1))).runId).toBe(1);
  });

  test("a writer that slept through a vacuum does not win the number that it freed", async () => {
    const lake = newAddress(cloud);
    await write(lake, both(1));
    const rival = suspendAt(cloud, lake, isCommitPoint, async () => {
      for (const n of [3, 4]) await write(lake, { "s.a": `SELECT ${n} AS n` });
      await (await open(lake)).vacuum(0);
    });
    await expect(write(lake, both(2))).rejects.toThrow("and vacuumed run 2");
    await rival();
    expect((await open(lake)).retainedRuns()).toEqual([3]);
    await write(lake, both(5));
    expect(await rowsAt(lake, "s.b")).toEqual(["1", "5"]);
  });

  test("a vacuum spares the files of a restore that is about to commit, or stops that restore", async () => {
    const isStaging = ({ method, url }: Exchange) => method === "PUT" && url.includes("/staged/");
    for (const isDue of [isCommitPoint, isStaging]) {
      const lake = newAddress(cloud);
      for (const n of [1, 2]) await write(lake, both(n));
      const vacuum = suspendAt(cloud, lake, isDue, async () => (await open(lake)).vacuum(0));
      if (isDue === isCommitPoint) await restore(lake, 1);
      else await expect(restore(lake, 1)).rejects.toThrow("Run 1 was vacuumed while it was being restored.");
      await vacuum();
      newMachine();
      expect(await rowsAt(lake, "s.a")).toEqual([isDue === isCommitPoint ? "1" : "2"]);
    }
  });

  test("requests that are dropped, delayed, cut short or repeated lose nothing", async () => {
    const lake = newAddress(cloud);
    const late: Exchange[] = [];
    let [count, isFirstCommit] = [0, true];
    proxies[cloud].meddle = async (exchange) => {
      const { deliver, method } = exchange;
      // Its retry is then refused by the manifest that it has itself created.
      if (isCommitPoint(exchange) && !(isFirstCommit = !isFirstCommit)) return deliver().then(() => "drop");
      if (method === "PUT") late.push(exchange);
      const fault = ++count % 17;
      if (fault === 2) return "drop";
      if (fault === 5) return deliver().then(() => "drop");
      if (fault === 8) return deliver().then(deliver);
      if (fault === 11) return { ...(await deliver()), isCut: true };
      if (fault === 14) return { ...REFUSED, status: 503 };
      return sleep(fault).then(deliver);
    };
    for (let n = 1; n <= 4; n++) {
      expect(await write(lake, both(n))).toMatchObject({ runId: n, warnings: [] });
      if (n === 3) await (await open(lake)).vacuum(0);
      for (const { deliver } of late.splice(0)) await deliver();
    }
    newMachine();
    expect(await rowsAt(lake, "s.b")).toEqual(["1", "2", "3", "4"]);
  });

  test("a large file goes up and comes down in parts, though each answer is lost once", async () => {
    const [bucket, folder, bytes] = [
      await bucketAt(newAddress(cloud)),
      temporaryFolder(),
      randomBytes(9 * 2 ** 20),
    ];
    writeFileSync(join(folder, "up"), bytes);
    const seen = new Set<string>();
    proxies[cloud].meddle = async ({ method, url, headers, deliver }) => {
      const [answer, { size }] = [await deliver(), seen];
      if (seen.add(`${method} ${url} ${headers.range ?? headers["x-ms-range"]}`).size === size) return answer;
      return method === "GET" ? { ...answer, isCut: true } : "drop";
    };
    await bucket.upload(join(folder, "up"), bytes.length, "large");
    await bucket.download((await bucket.list("")).objects[0], join(folder, "down"));
    expect(readFileSync(join(folder, "down")).equals(bytes)).toBe(true);
    expect([...seen].filter((request) => /partNumber|blockid/.test(request))).toHaveLength(2);
  });

  test("a listing has every object, on however many pages", async () => {
    const bucket = await bucketAt(newAddress(cloud));
    const keys = Array.from({ length: 1005 }, (_, index) => `many/${1000 + index}`);
    await each(keys, (key) => bucket.put(key, "x"));
    newMachine();
    // Azure's pages hold up to 5,000, but it may end one anywhere.
    const { ContainerClient } = await import("@azure/storage-blob");
    const segments = ["listBlobFlatSegment", "listBlobHierarchySegment"] as const;
    for (const name of segments) {
      const prototype = ContainerClient.prototype as unknown as Record<
        string,
        (...args: object[]) => unknown
      >;
      const real = prototype[name];
      const spy = vi.spyOn(prototype, name).mockImplementation(function (this: unknown, ...args) {
        return real.call(this, ...args.slice(0, -1), { ...args.at(-1), maxPageSize: 1000 });
      });
      onTestFinished(() => spy.mockRestore());
    }
    for (const shallow of [false, true])
      expect((await bucket.list("many/", { shallow })).objects.map(({ key }) => key)).toEqual(keys);
    expect(proxies[cloud].log).toHaveLength(4);
  });

  test("a store that ignores conditional writes is refused before any data is written", async () => {
    const lake = newAddress(cloud);
    proxies[cloud].meddle = async ({ deliver }) => {
      const answer = await deliver();
      const accepted = { ...REFUSED, status: cloud === "s3" ? 200 : 201 };
      return [409, 412].includes(answer.status) ? accepted : answer;
    };
    await expect(write(lake, both(1))).rejects.toThrow("does not honour conditional writes");
    expect(await keysAt(lake)).toEqual([]);
  });

  test("a wrong key or bucket is named as the cause, and no key is shown", async () => {
    await expect(write(`${cloud}://missing/lake`, both(1))).rejects.toThrow(/there is no \w+ called missing/);
    const wrong = btoa("a-wrong-secret");
    const { AZURE_STORAGE_CONNECTION_STRING: right = "" } = process.env;
    const env = {
      AWS_SECRET_ACCESS_KEY: wrong,
      AZURE_STORAGE_CONNECTION_STRING: right.replace(AZURE_KEYS.key, wrong),
    };
    const { status, stderr } = await start(["history", "--lake", newAddress(cloud)], { env }).finished;
    expect([status, stderr]).toEqual([1, expect.stringContaining("the credentials were refused")]);
    for (const secret of [wrong, S3_KEYS.id]) expect(stderr).not.toContain(secret);
    await expect(open(`${cloud}://id:hunter2@bucket/lake`)).rejects.toThrow(
      /^(?!.*hunter2).*not of the form/,
    );
  });
});

test("the cache evicts what has gone unused longest, down to its limit", async () => {
  vi.stubEnv("DECANT_CACHE_LIMIT", "2.5kB");
  onTestFinished(() => void vi.unstubAllEnvs());
  const cache = Cache.open();
  const folder = join(cache.folder, "lakes");
  for (const [age, name] of ["d", "c", "b", "a"].entries()) {
    await cache.fetch(join(folder, name), 1000, async (draft) => writeFileSync(draft, Buffer.alloc(1000)));
    utimesSync(join(folder, name), 1e9 - age, 1e9 - age);
  }
  cache.has(join(folder, "a"));
  cache.trim(Date.now());
  expect(readdirSync(folder)).toEqual(["a", "d"]);
});
