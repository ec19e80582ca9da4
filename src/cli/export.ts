import { constants } from "node:os";
import { join } from "node:path";
import type { Overrides } from "../compile/dataform";
import { compileProject } from "../compile/project";
import { chooseTables } from "../export/choose";
import { exportTables, WRITERS } from "../export/export";
import { readLake } from "../inspect/reader";
import { overridesOf } from "./flags";
import { counted, formatTable, grouped, print, printWarning } from "./output";
import { projectFolder } from "./project-folder";

interface Flags extends Overrides {
  out: string;
  format: keyof typeof WRITERS;
  lake: string;
  asOf?: number;
  memoryLimit?: string;
  tags?: string[];
  actions?: string[];
}

export default function exportCommand(named: string | undefined, flags: Flags): Promise<void> {
  return readLake(flags, async (reader) => {
    // Leaving by exit, rather than by the signal, removes the unfinished files.
    for (const name of ["SIGINT", "SIGTERM"] as const) {
      process.once(name, () => {
        reader.duckDb.interrupt();
        process.exit(128 + constants.signals[name]);
      });
    }
    const project =
      flags.tags && (await compileProject(projectFolder(named, flags.lake), overridesOf(flags)));
    const tables = chooseTables(reader.catalog.names(), flags, project?.actions ?? []);
    const exported = await exportTables(reader, tables, {
      out: flags.out,
      write: WRITERS[flags.format],
      warn: printWarning,
    });

    const rows = exported.map(({ name, rows, file, sheets }) => [
      name,
      grouped(rows),
      join(flags.out, file) + (sheets ? `: ${sheets.join(", ")}` : ""),
    ]);
    print(formatTable(["table", "rows", "file"], rows));
    print(`\nExported ${counted(exported.length, "table")} as of run ${reader.manifest.runId}.`);
  });
}
