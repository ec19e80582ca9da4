import { Lake } from "../lake/lake";
import { Engines } from "../engines/engines";
import { counted, print } from "./output";

interface Flags {
  lake: string;
  retainHours: number;
  dryRun?: boolean;
}

export default async function vacuumCommand({ lake: folder, retainHours, dryRun }: Flags): Promise<void> {
  const lake = await Lake.open(folder, new Engines().local);
  const { expiredRuns, retainedRuns, dataFiles, logFiles, bytes } = await lake.vacuum(retainHours, {
    dryRun,
  });
  const retained = `Retained: ${range(retainedRuns)}.`;
  if (expiredRuns.length + dataFiles.length + logFiles.length === 0) {
    return print(`Nothing to remove: no run was replaced more than ${retainHours} h ago. ${retained}`);
  }
  const runs = expiredRuns.length > 0 ? `${range(expiredRuns)}, ` : "";
  const files = `${counted(dataFiles.length, "data file")} and ${counted(logFiles.length, "log file")}`;
  print(`${dryRun ? "Would remove" : "Removed"} ${runs}${files} (${size(bytes)}). ${retained}`);
}

function range(runIds: number[]): string {
  return runIds.length === 1 ? `run ${runIds[0]}` : `runs ${runIds[0]} to ${runIds.at(-1)}`;
}

function size(bytes: number): string {
  const [unit, factor] = bytes >= 1e9 ? ["GB", 1e9] : bytes >= 1e6 ? ["MB", 1e6] : ["kB", 1e3];
  return `${(bytes / factor).toFixed(1)} ${unit}`;
}
