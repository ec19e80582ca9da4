import { forgetting } from "../run/forget";
import { overridesOf } from "./flags";
import { printWarning } from "./output";
import { projectFolder } from "./project-folder";
import runCommand from "./run";

type Flags = Parameters<typeof runCommand>[1] & { projectDir?: string };

export default async function forgetCommand(files: string[], flags: Flags): Promise<void> {
  const project = projectFolder(flags.projectDir, flags.lake);
  const { options, keepers } = await forgetting(files, { ...flags, project, compile: overridesOf(flags) });
  for (const name of keepers) {
    printWarning(
      `${name} is incremental and only adds rows, so it keeps those that it has from these files. ` +
        `To build it again from its inputs: dataform run --actions ${name} --include-dependents --full-refresh`,
    );
  }
  await runCommand(project, { ...flags, ...options });
}
