import { spawn } from "node:child_process";
import { join } from "node:path";
import { HOME } from "../../src/home";

export const BIN = join(HOME, "bin", "decant.mjs");

export interface Finished {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** Starts the real command line, in the repository unless told otherwise. */
export function start(args: string[], options: { cwd?: string; env?: NodeJS.ProcessEnv } = {}) {
  const child = spawn(process.execPath, [BIN, ...args], {
    cwd: options.cwd ?? HOME,
    // Node reads any extra certificates at every start, and no test reaches a server that needs the machine's.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined, ...options.env },
  });
  const output = { stdout: "", stderr: "" };
  child.stdout.setEncoding("utf8").on("data", (text) => (output.stdout += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (output.stderr += text));
  const finished = new Promise<Finished>((resolve) =>
    child.on("close", (status) => resolve({ status, ...output })),
  );
  return { child, output, finished };
}

export function dataform(...args: string[]): Promise<Finished> {
  return start(args).finished;
}

/** Like `dataform`, and throws unless it succeeds. */
export async function succeed(...args: string[]): Promise<Finished> {
  const finished = await dataform(...args);
  if (finished.status !== 0) throw new Error(`dataform ${args.join(" ")}\n${finished.stderr}`);
  return finished;
}
