import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { liveness, thisProcess } from "../../src/lake/holder";
import { openLake, publish, record, STATE } from "./writer";

const onLinux = test.runIf(process.platform === "linux");

/** A lake that holds a claim like this process's own, but for the given fields. */
async function lakeClaimedBy(changes: Record<number, string>) {
  const lake = openLake();
  const transaction = await lake.begin();
  const fields = Object.assign(readdirSync(lake.layout.locks)[0].split("+"), changes);
  await transaction.close();
  const claim = join(lake.layout.locks, fields.join("+"));
  writeFileSync(claim, "");
  return { lake, claim };
}
const [HOST, BOOT, PID_NAMESPACE, STARTED] = [1, 2, 3, 4];

test("a second writer is refused, and told who holds the lake, while readers carry on", async () => {
  const lake = openLake();
  await publish(lake, { "a.x": "SELECT 1 AS n" });
  const first = await lake.begin();

  const refusal = `Another run is writing to the lake ${lake.folder}: process ${process.pid} on ${hostname()}`;
  await expect(openLake(lake.folder).begin()).rejects.toThrow(refusal);
  await expect(lake.vacuum(0)).rejects.toThrow(refusal);
  expect((await openLake(lake.folder).table("a.x", 0)).files).toHaveLength(1);
  await first.close();
  expect((await publish(lake, {})).runId).toBe(2);
});

test("a lock that was copied with the lake does not hold the copy", async () => {
  const [lake, copy] = [openLake(), openLake()];
  const holder = await lake.begin();
  cpSync(lake.folder, copy.folder, { recursive: true });
  expect((await publish(copy, {})).runId).toBe(1);
  await holder.close();
});

onLinux.each([
  ["whose pid now belongs to another process", { [STARTED]: "1" }],
  ["from before the machine restarted", { [BOOT]: "earlier" }],
])("a lock %s clears itself, for just one of those who race for it", async (_, changes) => {
  const { lake } = await lakeClaimedBy(changes);
  const racers = await Promise.allSettled([1, 2, 3].map(() => openLake(lake.folder).begin()));
  const winners = racers.filter((racer) => racer.status === "fulfilled");
  expect(winners).toHaveLength(1);
  await winners[0].value.close();
  expect(readdirSync(lake.layout.locks)).toEqual([]);
});

onLinux("a holder that died is dead even before its parent has noticed", async () => {
  // The inner sleep ends as a child of the outer one, which never collects it.
  const parent = spawn("sh", ["-c", "sleep 0.3 & echo $!; exec sleep 60"]);
  try {
    const pid = Number(await once(parent.stdout, "data"));
    const started = readFileSync(`/proc/${pid}/stat`, "utf8").split(" ")[21];
    await vi.waitFor(() => expect(readFileSync(`/proc/${pid}/stat`, "utf8")).toContain(") Z "), 30_000);
    expect(liveness({ ...thisProcess(), pid, started })).toBe("dead");
    expect(liveness(thisProcess())).toBe("alive");
  } finally {
    parent.kill();
  }
});

test.each([
  ["host", { [HOST]: "elsewhere" }],
  ["container", { [PID_NAMESPACE]: "1" }],
])("a lock from another %s holds while its heart beats, and clears when that stops", async (_, changes) => {
  const { lake, claim } = await lakeClaimedBy(changes);
  const beatAt = (time: number) => utimesSync(claim, new Date(time), new Date(time));
  const heart = setInterval(() => beatAt(Date.now()), 20);
  await expect(lake.begin()).rejects.toThrow("Another run is writing");
  clearInterval(heart);

  beatAt(Date.now() - 29_800);
  expect((await publish(lake, {})).runId).toBe(1);
});

test("a run that has lost its lock publishes nothing", async () => {
  const lake = openLake();
  const transaction = await lake.begin();
  rmSync(join(lake.layout.locks, readdirSync(lake.layout.locks)[0]));
  await expect(transaction.commit(record(), STATE, new Map())).rejects.toThrow("lost its lock");
  await transaction.close();
  expect(lake.latest()).toBeUndefined();
});
