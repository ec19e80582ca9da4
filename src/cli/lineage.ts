import type { Overrides } from "../compile/dataform";
import { compileProject, type Project } from "../compile/project";
import { DecantError } from "../errors";
import { Lake } from "../lake/lake";
import { findAction, namePattern } from "../plan/select";
import type { Step } from "../inspect/lineage/step";
import { columnDrawing, columnJson, columnText } from "../inspect/lineage/columns/formats";
import type { ColumnGraph } from "../inspect/lineage/columns/graph";
import { tableDrawing, toDot, toMermaid } from "../inspect/lineage/diagrams";
import { lineageOf } from "../inspect/lineage/graph";
import { toText } from "../inspect/lineage/text";
import { around, downstreamOf, upstreamOf } from "../inspect/lineage/walk";
import { Engines } from "../engines/engines";
import { overridesOf } from "./flags";
import { print, printable, printNotice } from "./output";
import { projectFolder } from "./project-folder";

const TABLE_FORMATS = {
  text: (steps: Step[], table?: string) => printable(toText(steps, table)),
  mermaid: (steps: Step[], table?: string) => toMermaid(tableDrawing(steps, table)),
  dot: (steps: Step[], table?: string) => toDot(tableDrawing(steps, table)),
  json: toJson,
};

type Format = keyof typeof TABLE_FORMATS;

const COLUMN_FORMATS: Record<Format, (graph: ColumnGraph, column: number, steps: Step[]) => string> = {
  text: (graph, column) => printable(columnText(graph, column)),
  mermaid: (...traced) => toMermaid(columnDrawing(...traced)),
  dot: (...traced) => toDot(columnDrawing(...traced)),
  json: columnJson,
};

export default async function lineageCommand(
  wanted: string | undefined,
  flags: Overrides & { format: Format; lake: string; asOf?: number },
): Promise<void> {
  const project = await compileProject(projectFolder(undefined, flags.lake), overridesOf(flags));
  const lake = await Lake.open(flags.lake, new Engines().local);
  const manifest = await lake.load(() =>
    flags.asOf === undefined ? lake.latest() : lake.manifest(flags.asOf),
  );
  const all = lineageOf(project.actions, manifest?.sources);
  const show = (text: string, hasFiles: boolean): void => {
    if (!manifest && hasFiles)
      printNotice(`There is no lake in ${lake.folder}, so patterns stand for the landing files.`);
    print(text);
  };

  if (wanted?.includes(".") && !namesAction(project, wanted)) {
    const { traceColumn } = await import("../inspect/lineage/columns/trace");
    const traced = await traceColumn(
      project,
      all,
      wanted,
      manifest && { lake: flags.lake, asOf: manifest.runId },
    );
    const hasFiles = all.some((step) => step.kind === "files");
    if (traced) return show(COLUMN_FORMATS[flags.format](traced.graph, traced.column, all), hasFiles);
  }

  const table = wanted === undefined ? undefined : findAction(project.actions, wanted).name;
  const steps = table === undefined ? all : around(all, table);
  if (table !== undefined && steps.length === 0) {
    throw new DecantError(
      `${table} has no lineage: it is an assertion, or a declaration that no model reads.`,
      "Name a table or a view; dataform compile lists them.",
    );
  }
  show(
    TABLE_FORMATS[flags.format](steps, table),
    steps.some((step) => step.kind === "files"),
  );
}

/** Three parts can be `database.schema.table` or `schema.table.column`. The first wins, and four are a column. */
function namesAction({ actions }: Project, wanted: string): boolean {
  const names = actions.flatMap(({ name, expectations }) => [
    name,
    ...expectations.map((each) => each.assertion),
  ]);
  const fits = (part: string): boolean => names.some((name) => namePattern(part).test(name));
  const parts = wanted.split(".");
  return fits(wanted) && !(parts.length > 3 && fits(parts.slice(0, 3).join(".")));
}

function toJson(nodes: Step[], table?: string): string {
  const sides = table && {
    table,
    upstream: [...upstreamOf(nodes, table)],
    downstream: [...downstreamOf(nodes, table)],
  };
  return JSON.stringify({ ...sides, nodes }, null, 2);
}
