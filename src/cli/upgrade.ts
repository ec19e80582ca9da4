import { join } from "node:path";
import { upgrade } from "../scaffold/upgrade";
import { counted, print, printWarning, shellWord } from "./output";

export default async function upgradeCommand(
  folder = ".",
  { dryRun = false }: { dryRun?: boolean },
): Promise<void> {
  const { from, to, changes, edited, heldBack } = await upgrade(folder, { dryRun });
  const pasted = (path: string): string => shellWord(join(folder, path));

  for (const { path, newVersion } of edited) {
    printWarning(
      `${path} has your edits, so it is kept. Compare it with the new version:\n` +
        `  diff ${pasted(path)} ${pasted(newVersion)}\n` +
        (newVersion.endsWith(".new")
          ? `Merge the two, and delete ${newVersion}.`
          : `Make your edits there, delete ${path}, and upgrade again.`),
    );
  }
  if (heldBack.length > 0)
    printWarning(`These use a file that you edited, and stay at version 1 with it: ${heldBack.join(", ")}.`);

  const behind = edited.length + heldBack.length;
  const except = behind > 0 ? `, but for ${counted(behind, "file")}` : "";
  if (changes.size === 0) return print(`The library is up to date, at version ${to}${except}.`);
  if (dryRun) {
    for (const [path, text] of changes) print(`Would ${text === null ? "remove" : "write"} ${path}`);
    return print("This dry run changed nothing.");
  }
  print(
    `The library is at version ${to}${from < to ? `, from ${from}` : ""}${except}: ${counted(changes.size, "file")} changed.`,
  );
  print("The next run rebuilds the models whose SQL this changes.");
  print(
    "No model is edited. If yours began as Decant's samples, its docs/upgrading.md lists their corrections.",
  );
}
