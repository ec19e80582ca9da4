import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";

export interface Command {
  argv: string[];
  cwd?: string;
  env?: Record<string, string>;
}

export interface Measurement {
  seconds: number;
  /** Of the process and its children together. Zero where there is no /proc to read. */
  peakBytes: number;
  stdout: string;
}

const POLL_MS = 50;

/** Times a whole process, start-up included. */
export function measure({ argv: [program = "", ...args], cwd, env }: Command): Promise<Measurement> {
  const start = performance.now();
  const child = spawn(program, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  let [stdout, stderr, peakBytes] = ["", "", 0];
  child.stdout.on("data", (chunk) => (stdout += chunk));
  child.stderr.on("data", (chunk) => (stderr += chunk));
  const poll = setInterval(
    () => (peakBytes = Math.max(peakBytes, highWaterMark(String(child.pid)))),
    POLL_MS,
  );
  return new Promise<Measurement>((resolve, reject) => {
    child.on("error", reject).on("close", (status) => {
      if (status === 0) resolve({ seconds: (performance.now() - start) / 1000, peakBytes, stdout });
      else
        reject(
          new Error(`${program} ${args.join(" ")} failed.\n${stdout.slice(-3000)}${stderr.slice(-3000)}`),
        );
    });
  }).finally(() => clearInterval(poll));
}

function highWaterMark(pid: string): number {
  try {
    const kilobytes = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1];
    const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").split(" ").filter(Boolean);
    return children.reduce((sum, child) => sum + highWaterMark(child), Number(kilobytes ?? 0) * 1024);
  } catch {
    return 0;
  }
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? NaN) + (sorted[Math.ceil(middle)] ?? NaN)) / 2;
}
