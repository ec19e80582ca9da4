import { join } from "node:path";
import { statementsOf } from "../compile/action";
import { nameOf, type CompiledAction, type CompiledGraph } from "../compile/compiled-graph";
import { isProject, SETTINGS_FILES, SOURCE_FOLDERS } from "../compile/files";
import { compileProject, type CompileOptions } from "../compile/project";
import { findAction } from "../plan/select";
import { overridesOf } from "./flags";
import { counted, formatTable, print, printError, printNotice, printWarning } from "./output";
import { projectFolder } from "./project-folder";
import { watch } from "./watch";

type Flags = CompileOptions & {
  json?: boolean;
  dot?: boolean;
  quiet?: boolean;
  sql?: string;
  watch?: boolean;
};

const SETTLE_MS = 300;

export default async function compileCommand(named: string | undefined, flags: Flags): Promise<void> {
  const folder = projectFolder(named);
  if (!flags.watch || !isProject(folder)) return compileOnce(folder, flags);

  const folders = [...SETTINGS_FILES, "package.json", ...SOURCE_FOLDERS].map((path) => join(folder, path));
  await watch({ folders, settleMs: SETTLE_MS, signal: new AbortController().signal }, async () => {
    await compileOnce(folder, flags).catch(printError);
    printNotice("Watching for changes. Press Ctrl-C to stop.");
  });
}

async function compileOnce(folder: string, flags: Flags): Promise<void> {
  const { actions, graph, warnings } = await compileProject(folder, {
    ...overridesOf(flags),
    engine: flags.engine,
  });
  warnings.forEach(printWarning);
  if (flags.json) return print(JSON.stringify(graph(), null, 2));
  if (flags.dot) return print(dotOf(graph()));
  if (flags.sql) return print(statementsOf(findAction(actions, flags.sql).script).join(";\n\n"));

  const models = actions.filter((action) => action.kind !== "assertion" && action.kind !== "declaration");
  const rows = models.map(({ name, kind, incremental, disabled, file }) => [
    name,
    disabled ? "disabled" : incremental ? "incremental" : kind,
    file,
  ]);
  if (!flags.quiet) print(`${formatTable(["action", "type", "file"], rows)}\n`);
  print(
    `Compiled ${counted(models.length, "action")} and ${counted(graph().assertions?.length ?? 0, "assertion")}.`,
  );
}

/** The graph as the stock command line draws it. */
function dotOf({ tables = [], assertions = [], operations = [] }: CompiledGraph): string {
  const quoted = (text: string): string => `"${text.replace(/[\\"]/g, "\\$&")}"`;
  const all: (CompiledAction & { type?: string })[] = [...tables, ...assertions, ...operations];
  const nodes = all.map(({ target, type }) => {
    const name = nameOf(target);
    return `${quoted(name)} [label=${quoted(type ? `${name} [${type}]` : name)}];`;
  });
  const edges = all.flatMap(({ target, dependencyTargets = [] }) =>
    dependencyTargets.map((input) => `${quoted(nameOf(input))} -> ${quoted(nameOf(target))};`),
  );
  return ["digraph {", ...nodes, ...edges, "}"].join("\n");
}
