import { messageOf } from "../errors";
import { filesAwaitingIntake, restore } from "../run/publish/restore";
import { runId as parseRunId } from "./flags";
import { counted, paint, print, printable, printWarning } from "./output";
import { projectFolder } from "./project-folder";

export default async function restoreCommand(run: string, flags: { lake: string }): Promise<void> {
  const runId = parseRunId(run);
  const { lake, manifest, restored, dropped, warnings } = await restore(flags.lake, runId);
  warnings.forEach(printWarning);
  print(
    `${paint("green", `Published run ${manifest.runId}`)}, which restores run ${runId}: ` +
      `${counted(restored.length, "table")} put back${dropped.length > 0 ? `, ${dropped.length} dropped` : ""}.`,
  );
  if (Object.keys(manifest.sources).length === 0) return;

  try {
    const { landing, files } = await filesAwaitingIntake(
      lake,
      manifest,
      projectFolder(undefined, flags.lake),
    );
    if (files.length === 0) return print("The next run has no landing file to take in.");
    print(printable(`The next run would take in ${counted(files.length, "file")} from ${landing}:`));
    for (const file of files) print(`  ${printable(file)}`);
    print("Mend or move away any that should not be loaded again.");
  } catch (error) {
    // The restore stands, whatever has become of the project or the landing folder.
    printWarning(`Could not tell which files the next run would take in. ${messageOf(error)}`);
  }
}
