// Where a run's time goes. Its stages follow one another, so each lasts from its first action to the next stage's.
import { formatTable } from "../../src/cli/output";
import { HOME } from "../../src/home";
import { run, type RunOptions } from "../../src/run/run";

const STAGES = ["find and hash", "bronze", "models", "checks and publish"] as const;
const SLOWEST = 4;

interface Reading {
  seconds: number;
  /** Of all threads. */
  cpu: number;
  /** How long JavaScript was running, or waiting for a core to run on. */
  script: number;
}

function now(): Reading {
  const { user, system } = process.cpuUsage();
  const script = performance.eventLoopUtilization().active / 1000;
  return { seconds: performance.now() / 1000, cpu: (user + system) / 1e6, script };
}

/** Makes a run of the shipped project in this process, and gives a table of its stages and its slowest actions. */
export async function profile(title: string, options: Omit<RunOptions, "project">): Promise<string> {
  const starts = new Map<string, Reading>();
  const first = now();
  const result = await run(
    { ...options, project: HOME },
    {
      notice: () => undefined,
      warning: () => undefined,
      progress: ({ running }) => running.forEach((name) => starts.has(name) || starts.set(name, now())),
    },
  );
  const last = now();
  if (result.status !== "published") throw new Error(result.error?.message ?? `${title} changed nothing.`);

  const stageOf = (name: string): number => {
    if (result.actions.find((action) => action.name === name)?.kind === "assertion") return 3;
    return name.includes("_bronze.") ? 1 : 2;
  };
  const startOf = (stage: number): Reading =>
    stage === 0 ? first : ([...starts].find(([name]) => stageOf(name) >= stage)?.[1] ?? last);
  const between = (from: Reading, to: Reading): string[] =>
    (["seconds", "cpu", "script"] as const).map((key) => (to[key] - from[key]).toFixed(2));
  const rows = STAGES.map((stage, index) => [stage, ...between(startOf(index), startOf(index + 1))]);
  const slowest = result.actions
    .toSorted((a, b) => b.milliseconds - a.milliseconds)
    .slice(0, SLOWEST)
    .map(({ name, milliseconds }) => `${name} ${(milliseconds / 1000).toFixed(2)} s`);
  const table = formatTable(
    [title, "s", "CPU s", "JavaScript s"],
    [...rows, ["all", ...between(first, last)]],
  );
  return `${table}\nSlowest of ${starts.size} actions, which overlap: ${slowest.join(", ")}\n`;
}
