// Keeps a second writer from doing a whole run's work in vain. It is the disk's lock (see ../lock.ts) made of objects,
// but only advice: the lake is as safe when two writers both believe that they hold it.
import { setTimeout as sleep } from "node:timers/promises";
import { DecantError } from "../../errors";
import { liveness, thisProcess } from "../holder";
import { type Claim, claimName, heldBy, parseClaim, PATIENCE_MS, SILENCE_OF_THE_DEAD_MS } from "../lock";
import { type Bucket, BucketError } from "./bucket";

const HEARTBEAT_MS = 5_000;

/** A request that comes late can bring a claim back, and the process that made it may still be alive. */
const withdrawn = new Set<string>();

export class Lease {
  private readonly heartbeat = setInterval(() => this.beat(), HEARTBEAT_MS).unref();
  private beating?: Promise<unknown>;

  private constructor(
    private readonly bucket: Bucket,
    private readonly key: string,
  ) {}

  /** @param folder The prefix of the claims. */
  static async take(bucket: Bucket, folder: string): Promise<Lease> {
    const own = { ...thisProcess(), folderId: "", since: Date.now() };
    const firstSeen = new Map<string, number>();
    for (let round = 0; ; round++) {
      const lease = new Lease(bucket, folder + claimName(own).replaceAll("+", ","));
      let rival: Rival | undefined;
      try {
        await lease.claim(round === 0);
        rival = await findRival(bucket, folder, lease.key, firstSeen);
        if (!rival) return lease;
      } catch (error) {
        await lease.release().catch(() => undefined);
        throw error;
      }
      await lease.release();
      // Two that keep stepping back for each other never show the same claim twice.
      if (rival.isSurelyAlive && Date.now() - own.since > PATIENCE_MS)
        throw heldBy(rival, bucket.address.url);
      await sleep(Math.min(2_000, 50 * 2 ** round) * (0.25 + Math.random()));
    }
  }

  async release(): Promise<void> {
    clearInterval(this.heartbeat);
    withdrawn.add(this.key);
    await this.beating;
    await this.bucket.remove([this.key]);
  }

  /** The first claim also shows whether the store can refuse a write, on which every commit rests. */
  private async claim(probe: boolean): Promise<void> {
    const { bucket, key } = this;
    try {
      await bucket.putIfAbsent(key, "claim");
      if (!probe || !(await bucket.putIfAbsent(key, "claim"))) return;
    } catch (error) {
      if (!(error instanceof BucketError && error.kind === "unsupported")) throw error;
    }
    throw new DecantError(
      `The store that holds ${bucket.address.url} does not honour conditional writes (If-None-Match), ` +
        "so two runs could overwrite each other there. Nothing was written.",
      "Keep the lake in a store that does, or in a folder. This one can still hold landing files.",
    );
  }

  private beat(): void {
    this.beating ??= this.bucket
      .put(this.key, "claim")
      .catch(() => undefined)
      .finally(() => (this.beating = undefined));
  }
}

interface Rival extends Claim {
  isSurelyAlive: boolean;
}

/** Ages are by the store's clock alone: the time of the claim just made stands for now. */
async function findRival(
  bucket: Bucket,
  folder: string,
  ownKey: string,
  firstSeen: Map<string, number>,
): Promise<Rival | undefined> {
  const { objects } = await bucket.list(folder);
  const now = objects.find(({ key }) => key === ownKey)?.modified;
  if (now === undefined) {
    throw new DecantError(
      `The store that holds ${bucket.address.url} does not list an object that it has just written, ` +
        "so a run could miss the one before it. Nothing was written.",
      "Keep the lake in a store with strongly consistent listings, or in a folder.",
    );
  }
  for (const { key, modified } of objects) {
    const claim = key === ownKey ? undefined : parseClaim(key.slice(folder.length).replaceAll(",", "+"));
    if (!claim) continue;
    const state = withdrawn.has(key) || now - modified > SILENCE_OF_THE_DEAD_MS ? "dead" : liveness(claim);
    if (state === "dead") {
      await bucket.remove([key]);
      continue;
    }
    const first = firstSeen.get(key);
    firstSeen.set(key, first ?? modified);
    return { ...claim, isSurelyAlive: first !== undefined && (state === "alive" || modified > first) };
  }
  return undefined;
}
