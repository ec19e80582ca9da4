import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { SETTINGS_FILES, SOURCE_FOLDERS } from "../compile/files";
import { DecantError, messageOf } from "../errors";
import { HOME } from "../home";
import { print, shellWord } from "./output";

const COPIED = ["dataform.json", ...SOURCE_FOLDERS, "seeds"];

/** What compiling the project needs. Decant lends its own copies, and the stock command line needs them installed. */
const PACKAGES = ["@dataform/core", "date-holidays"];

const GITIGNORE = "node_modules/\n.decant/\nlake/\n";

const README = `# A Decant lakehouse

From this folder, wherever Decant is installed in it or above it:

\`\`\`sh
npx decant run                      # builds lake/ from the samples in seeds/
npx decant run --landing ~/exports  # or from your own files
npx decant query "show tables"
npx decant report --out report.html
npx decant test
\`\`\`

| Folder       | Holds                                                           |
| ------------ | --------------------------------------------------------------- |
| definitions/ | One SQLX file per table, with source contracts and unit tests   |
| assertions/  | Checks that span tables                                         |
| includes/    | JavaScript that the models share                                |
| seeds/       | Made-up landing files                                           |

To drop a domain, delete its folders in definitions/, assertions/ and seeds/.
Decant needs no \`npm install\` here. Dataform's own command line does.
`;

/** Writes a working copy of the project that Decant ships. It replaces nothing, and a failure leaves nothing. */
export default async function initCommand(folder = "."): Promise<void> {
  const taken = [...new Set([...SETTINGS_FILES, ...COPIED])].filter((path) => existsSync(join(folder, path)));
  if (taken.length > 0) {
    throw new DecantError(
      `${folder} already has ${taken.join(", ")}, and init replaces nothing.`,
      "Name a new folder.",
    );
  }
  const texts = { "package.json": packageJson(folder), ".gitignore": GITIGNORE, "README.md": README };
  const kept = Object.keys(texts).filter((path) => existsSync(join(folder, path)));
  const fresh = Object.entries(texts).filter(([path]) => !kept.includes(path));
  try {
    mkdirSync(folder, { recursive: true });
    for (const path of COPIED)
      cpSync(join(HOME, path), join(folder, path), { recursive: true, force: false });
    for (const [path, text] of fresh) writeFileSync(join(folder, path), text, { flag: "wx" });
  } catch (error) {
    for (const path of [...COPIED, ...fresh.map(([each]) => each)]
      .map((each) => join(folder, each))
      .filter(existsSync))
      rmSync(path, { recursive: true });
    throw new DecantError(`${folder} cannot be written: ${messageOf(error)}`, "Name another folder.");
  }

  print(`Wrote a project to ${folder}.${kept.length > 0 ? ` Kept its own ${kept.join(", ")}.` : ""}`);
  print(`\nNext:\n  npx decant run${resolve(folder) === resolve() ? "" : ` ${shellWord(folder)}`}`);
}

function packageJson(folder: string): string {
  const own = JSON.parse(readFileSync(join(HOME, "package.json"), "utf8")) as {
    dependencies: Record<string, string>;
  };
  const name =
    basename(resolve(folder))
      .toLowerCase()
      .match(/[a-z\d]+/g)
      ?.join("-") ?? "lakehouse";
  const dependencies = Object.fromEntries(PACKAGES.map((each) => [each, own.dependencies[each]]));
  return `${JSON.stringify({ name, private: true, dependencies }, null, 2)}\n`;
}
