import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Overrides } from "../compile/dataform";
import { compileProject } from "../compile/project";
import { codeOf, DecantError, messageOf } from "../errors";
import { gatherReport } from "../report/gather";
import { toHtml } from "../report/html";
import { readLake } from "../inspect/reader";
import { overridesOf } from "./flags";
import { counted, print, printable, printWarning } from "./output";
import { projectFolder } from "./project-folder";

interface Flags extends Overrides {
  out: string;
  lake: string;
  asOf?: number;
  memoryLimit?: string;
}

export default async function reportCommand(flags: Flags): Promise<void> {
  const report = await readLake(flags, async (reader) => {
    const project = await compileProject(projectFolder(undefined, flags.lake), overridesOf(flags));
    return gatherReport(project, reader, printWarning);
  });
  save(flags.out, toHtml(report));
  const contents = `${counted(report.dashboards.length, "dashboard")}, quality and the catalogue`;
  print(`Wrote ${printable(flags.out)}: ${contents}, as of run ${report.run.id}.`);
}

function save(file: string, html: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, html);
  } catch (error) {
    throw new DecantError(
      `${file} cannot be written: ${codeOf(error) === "EISDIR" ? "it is a folder" : messageOf(error)}.`,
      "Give --out a file that you can write, such as report.html.",
    );
  }
}
