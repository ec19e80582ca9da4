import { statementsOf } from "../compile/action";
import { compileProject, type CompileOptions } from "../compile/project";
import { findAction } from "../plan/select";
import { overridesOf } from "./flags";
import { counted, formatTable, print, printWarning } from "./output";
import { projectFolder } from "./project-folder";

export default async function compileCommand(
  named: string | undefined,
  flags: CompileOptions & { json?: boolean; quiet?: boolean; sql?: string },
): Promise<void> {
  const { actions, graph, warnings } = await compileProject(projectFolder(named), {
    ...overridesOf(flags),
    engine: flags.engine,
  });
  warnings.forEach(printWarning);
  if (flags.json) return print(JSON.stringify(graph, null, 2));
  if (flags.sql) return print(statementsOf(findAction(actions, flags.sql).script).join(";\n\n"));

  const models = actions.filter((action) => action.kind !== "assertion" && action.kind !== "declaration");
  const rows = models.map(({ name, kind, incremental, disabled, file }) => [
    name,
    disabled ? "disabled" : incremental ? "incremental" : kind,
    file,
  ]);
  if (!flags.quiet) print(`${formatTable(["action", "type", "file"], rows)}\n`);
  print(
    `Compiled ${counted(models.length, "action")} and ${counted(graph.assertions?.length ?? 0, "assertion")}.`,
  );
}
