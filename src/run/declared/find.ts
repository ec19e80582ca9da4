// A landing file named `<schema>.<name>` or `<name>` stands for the table that a project declares under that name.
import type { Action } from "../../compile/action";
import { DecantError } from "../../errors";
import { holdingsOf, type LandingFile } from "../../intake/landing/files";
import { openLanding } from "../../intake/landing/open";
import { sourceMatcher } from "../../intake/landing/patterns";

export interface DeclaredFiles {
  files: Map<Action, LandingFile[]>;
  /** Names that stand for no declaration. */
  unmatched: string[];
}

/** The declarations that nothing in the project fills. */
export function openDeclarations(actions: Action[]): Action[] {
  const filled = new Set(actions.flatMap(({ source, writes }) => [source?.landing, ...writes]));
  return actions.filter(
    ({ kind, name }) => kind === "declaration" && !filled.has(name) && !name.startsWith("control."),
  );
}

/** A file that a contract takes is that source's alone. */
export async function findDeclaredFiles(
  actions: Action[],
  landing: string,
  options: { lake: string; cacheFile?: string },
): Promise<DeclaredFiles> {
  const declarations = openDeclarations(actions);
  const sourcesOf = sourceMatcher(actions.flatMap(({ source }) => source?.contract ?? []));
  const declaredBy = (path: string): string[] => {
    const own = path.slice(path.lastIndexOf("/") + 1).toLowerCase();
    const spellings = [own, own.replace(/(\.snappy)?\.\w+(\.gz)?$/, "")];
    const names = declarations.map(({ name }) => name);
    const whole = names.filter((name) => spellings.includes(name.toLowerCase()));
    const short = names.filter((name) => spellings[1] === name.slice(name.indexOf(".") + 1).toLowerCase());
    if (whole.length + short.length === 0 || sourcesOf(path).length > 0) return [];
    if (whole.length > 0 || short.length === 1) return whole.length > 0 ? whole : short;
    throw new DecantError(
      `${path} could stand for ${short.join(" or ")}.`,
      `Put the schema in its name, as in ${short[0]}${own.slice(spellings[1]!.length)}.`,
    );
  };

  const found: DeclaredFiles = { files: new Map(), unmatched: [] };
  const { files, memory } = await openLanding(landing, { ...options, exclude: [options.lake] });
  for (const disk of files) {
    const { matched, unmatched } = await holdingsOf(disk, memory.recall(disk), declaredBy);
    found.unmatched.push(...unmatched);
    for (const { file, sources } of matched) {
      const action = declarations.find(({ name }) => name === sources[0])!;
      const earlier = found.files.get(action) ?? [];
      found.files.set(action, [...earlier, file]);
    }
  }
  await memory.save();
  return found;
}
