import type { Overrides } from "../compile/dataform";
import { compileProject } from "../compile/project";
import { DecantError } from "../errors";
import { Lake } from "../lake/lake";
import { findAction } from "../plan/select";
import type { Step } from "../inspect/lineage/step";
import { toDot, toMermaid } from "../inspect/lineage/diagrams";
import { lineageOf } from "../inspect/lineage/graph";
import { toText } from "../inspect/lineage/text";
import { around, downstreamOf, upstreamOf } from "../inspect/lineage/walk";
import { Engines } from "../engines/engines";
import { overridesOf } from "./flags";
import { print, printable, printNotice } from "./output";
import { projectFolder } from "./project-folder";

const FORMATS = {
  text: (steps: Step[], table?: string) => printable(toText(steps, table)),
  mermaid: toMermaid,
  dot: toDot,
  json: toJson,
};

export default async function lineageCommand(
  wanted: string | undefined,
  flags: Overrides & { format: keyof typeof FORMATS; lake: string; asOf?: number },
): Promise<void> {
  const { actions } = await compileProject(projectFolder(undefined, flags.lake), overridesOf(flags));
  const lake = new Lake(flags.lake, new Engines().local);
  const manifest = flags.asOf === undefined ? lake.latest() : lake.manifest(flags.asOf);
  const all = lineageOf(actions, manifest?.sources);

  const table = wanted === undefined ? undefined : findAction(actions, wanted).name;
  const steps = table === undefined ? all : around(all, table);
  if (table !== undefined && steps.length === 0) {
    throw new DecantError(
      `${table} has no lineage: it is an assertion, or a declaration that no model reads.`,
      "Name a table or a view; dataform compile lists them.",
    );
  }
  if (!manifest && steps.some((step) => step.kind === "files")) {
    printNotice(`There is no lake in ${lake.folder}, so patterns stand for the landing files.`);
  }
  print(FORMATS[flags.format](steps, table));
}

function toJson(nodes: Step[], table?: string): string {
  const sides = table && {
    table,
    upstream: [...upstreamOf(nodes, table)],
    downstream: [...downstreamOf(nodes, table)],
  };
  return JSON.stringify({ ...sides, nodes }, null, 2);
}
