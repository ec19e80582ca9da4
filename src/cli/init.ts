import { resolve } from "node:path";
import { DecantError } from "../errors";
import { initProject, type InitOptions } from "../scaffold/init";
import { describeFindings, describeInput } from "./discovery";
import { invocation } from "./invocation";
import { print, printable, printNotice, shellWord } from "./output";

export default async function initCommand(named: string | undefined, flags: InitOptions): Promise<void> {
  const folder = named ?? ".";
  if (flags.domain !== undefined && flags.from === undefined)
    throw new DecantError(
      "--domain names the tables that --from makes.",
      "Add --from FOLDER, or leave it out.",
    );
  if (flags.from !== undefined && process.stderr.isTTY) printNotice(`Reading ${flags.from}…`);
  const { kept, toInstall, findings } = await initProject(folder, flags);

  const origin = findings ? `, from ${describeInput(findings)} in ${flags.from}` : "";
  print(
    printable(
      `Wrote a project to ${folder}${origin}.${kept.length > 0 ? ` Kept its own ${kept.join(", ")}.` : ""}`,
    ),
  );
  if (findings) print(`\n${describeFindings(findings)}`);
  const steps = [
    ...(resolve(folder) === resolve() ? [] : [`cd ${shellWord(folder)}`]),
    ...(toInstall ? [`npm install ./${toInstall}`] : []),
    `${invocation()} ${flags.empty ? "add FILE…" : "run"}`,
  ];
  print(printable(`\nNext:\n  ${steps.join("\n  ")}`));
}
