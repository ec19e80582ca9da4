// One writer at a time. A writer leaves a claim under a name of its own, and holds the lock if it then finds
// no other live claim. Of two that race, at least one sees the other and steps back. No name is ever used
// twice, so clearing a dead claim cannot remove a live one.
//
// A claim is an empty file whose name says everything: it is never half written, and it fits on a full disk.
import { randomBytes } from "node:crypto";
import { existsSync, readdirSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { DecantError } from "../errors";
import { type Holder, liveness, thisProcess } from "./holder";
import type { Layout } from "./layout";

/** Long enough for a rival to step back, or for a killed process to be gone. */
export const PATIENCE_MS = 500;
/** A holder touches its claim this often, for the sake of those who cannot see its process. */
const HEARTBEAT_MS = 2_000;
export const SILENCE_OF_THE_DEAD_MS = 30_000;

export interface Claim extends Holder {
  /** The inode of the folder that it was made in. A copy of the lake has another. */
  folderId: string;
  since: number;
}

export function claimName({ pid, host, boot, pidNamespace, started, folderId, since }: Claim): string {
  return [pid, host, boot, pidNamespace, started, folderId, since, randomBytes(4).toString("hex")].join("+");
}

export function parseClaim(name: string): Claim | undefined {
  const [pid, host = "", boot = "", pidNamespace = "", started = "", folderId = "", since] = name.split("+");
  if (!(Number(pid) > 0 && Number(since) > 0)) return undefined;
  return { pid: Number(pid), host, boot, pidNamespace, started, folderId, since: Number(since) };
}

export function heldBy({ pid, host, since }: Claim, lake: string): DecantError {
  return new DecantError(
    `Another run is writing to the lake ${lake}: process ${pid} on ${host}, since ${new Date(since).toISOString()}.`,
    "Try again when it has finished. If it dies, its lock clears itself.",
  );
}

interface Rival extends Claim {
  /** False while all that speaks for it is a heartbeat that may have been its last. */
  isSurelyAlive: boolean;
}

/** Clears the claims of the dead, and returns one of the others. */
function findRival(folder: string, ownName: string, own: Claim): Rival | undefined {
  for (const name of readdirSync(folder)) {
    const claim = name === ownName ? undefined : parseClaim(name);
    if (!claim) continue;
    const path = join(folder, name);
    const state = claim.folderId === own.folderId ? liveness(claim) : "dead";
    const heartbeat = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
    const isSilent = Date.now() - heartbeat > SILENCE_OF_THE_DEAD_MS;
    if (state === "dead" || (state === "unknown" && isSilent)) rmSync(path, { force: true });
    else return { ...claim, isSurelyAlive: state === "alive" || heartbeat > own.since };
  }
  return undefined;
}

export class Lock {
  private readonly heartbeat: NodeJS.Timeout;

  private constructor(
    private readonly lake: string,
    private readonly claim: string,
  ) {
    this.heartbeat = setInterval(() => this.beat(), HEARTBEAT_MS).unref();
  }

  /** Refuses if a live process holds the lock. Waits only to learn whether a holder out of sight is alive. */
  static async take({ root, locks }: Layout): Promise<Lock> {
    const folderId = String(statSync(locks, { bigint: true }).ino);
    const own = { ...thisProcess(), folderId, since: Date.now() };
    for (;;) {
      const name = claimName(own);
      const path = join(locks, name);
      writeFileSync(path, "", { flag: "wx" });
      const rival = findRival(locks, name, own);
      if (!rival) return new Lock(root, path);
      rmSync(path, { force: true });
      if (rival.isSurelyAlive && Date.now() - own.since > PATIENCE_MS) {
        throw heldBy(rival, root);
      }
      await sleep(10 + Math.random() * 60);
    }
  }

  /** A holder that another host saw fall silent, such as a suspended one, has lost the lock. */
  get isHeld(): boolean {
    return existsSync(this.claim);
  }

  assertHeld(): void {
    if (this.isHeld) return;
    throw new DecantError(
      `This run lost its lock on the lake ${this.lake}, and published nothing. ` +
        "The lake was moved, or another run took this one for dead.",
      "Run it again.",
    );
  }

  release(): void {
    clearInterval(this.heartbeat);
    rmSync(this.claim, { force: true });
  }

  private beat(): void {
    try {
      utimesSync(this.claim, new Date(), new Date());
    } catch {
      // If the claim is gone, assertHeld says so before anything is published.
    }
  }
}
