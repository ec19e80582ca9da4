// Who holds a lock, and whether they are still alive.
import { readFileSync, readlinkSync } from "node:fs";
import { hostname } from "node:os";
import { codeOf } from "../errors";

/** All but `pid` and `host` are empty where there is no /proc. */
export interface Holder {
  pid: number;
  host: string;
  /** Differs each time that the machine starts. */
  boot: string;
  /** Containers on one machine number their processes separately. */
  pidNamespace: string;
  /** In clock ticks since the boot. It tells the holder from a later process with the same pid. */
  started: string;
}

function fromProc(read: () => string): string {
  try {
    return read();
  } catch {
    return "";
  }
}

function processStatus(pid: number | "self"): { started: string; isZombie: boolean } | undefined {
  const line = fromProc(() => readFileSync(`/proc/${pid}/stat`, "utf8"));
  if (!line) return undefined;
  // The fields of proc_pid_stat(5), from the third on: the second is a name that can hold anything.
  const fields = line.slice(line.lastIndexOf(")") + 2).split(" ");
  const [state, threads, started] = [fields[0], Number(fields[17]), fields[19] ?? ""];
  // While a killed process has other threads, one of them may still be writing.
  return { started, isZombie: (state === "Z" || state === "X") && threads <= 1 };
}

export function thisProcess(): Holder {
  return {
    pid: process.pid,
    host: hostname()
      .replace(/[^\w.-]/g, "-")
      .slice(0, 64),
    boot: fromProc(() => readFileSync("/proc/sys/kernel/random/boot_id", "utf8")).slice(0, 8),
    pidNamespace: fromProc(() => readlinkSync("/proc/self/ns/pid")).replace(/\D/g, ""),
    started: processStatus("self")?.started ?? "",
  };
}

/** What this machine can tell of a holder. It knows nothing of another host's or container's processes. */
export function liveness(holder: Holder): "alive" | "dead" | "unknown" {
  const self = thisProcess();
  if (holder.host !== self.host) return "unknown";
  if (holder.boot !== self.boot) return holder.boot && self.boot ? "dead" : "unknown";
  if (holder.pidNamespace !== self.pidNamespace) return "unknown";
  try {
    process.kill(holder.pid, 0);
  } catch (error) {
    if (codeOf(error) === "ESRCH") return "dead";
  }
  const status = processStatus(holder.pid);
  if (!status) return "unknown";
  return status.isZombie || status.started !== holder.started ? "dead" : "alive";
}
