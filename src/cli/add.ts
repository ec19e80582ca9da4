import { isProject } from "../compile/files";
import { DecantError } from "../errors";
import { addSources, type AddOptions } from "../scaffold/add";
import { describeFindings, describeInput } from "./discovery";
import { invocation } from "./invocation";
import { print, printable, printWarning, shellWord } from "./output";

export default async function addCommand(paths: string[], flags: AddOptions): Promise<void> {
  if (!isProject(flags.project)) {
    throw new DecantError(
      `${flags.project === "." ? "This folder" : flags.project} is not a Dataform project.`,
      "Name one with --project DIR, or make one with: dataform init DIR --from FOLDER",
    );
  }
  const { findings, written, usualLanding } = await addSources(paths, flags);
  print(printable(`Wrote these, from ${describeInput(findings)}:\n  ${written.join("\n  ")}`));
  print(`\n${describeFindings(findings)}`);
  if (usualLanding !== undefined && usualLanding !== findings.landing)
    printWarning(`A run reads ${usualLanding}, and will need the new files there. Copy them in first.`);

  const words = [
    ...(flags.project === "." ? [] : [flags.project]),
    ...(usualLanding === undefined ? ["--landing", findings.landing] : []),
    ...(flags.lake === "lake" ? [] : ["--lake", flags.lake]),
  ];
  print(printable(`\nNext:\n  ${[invocation(), "run", ...words.map(shellWord)].join(" ")}`));
}
