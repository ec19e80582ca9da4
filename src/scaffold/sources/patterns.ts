// The widest patterns that give each source its own files, and no others.
import { DecantError } from "../../errors";
import type { Contract } from "../../intake/contract";
import { sourceMatcher } from "../../intake/landing/patterns";
import { bareContract } from "../../intake/infer/draft";
import type { Group } from "./group";
import { baseName, extensionOf, stemOf } from "./stems";

/**
 * Each group's patterns, tried with the matcher that a run uses.
 * @param others The names of the folder's other files, which must stay as they are.
 * @param existing The contracts that the project already has.
 */
export function choosePatterns(
  groups: Group[],
  others: string[],
  existing: Contract[],
): Map<Group, string[]> {
  const namesOf = ({ tables }: Group): string[] => [...new Set(tables.map(({ file }) => file.name))];
  // By file, since the sources in one workbook must share a pattern. Each list shrinks from its widest end.
  const choices = new Map(
    groups.flatMap((group) => namesOf(group).map((name) => [name, globsOf(name, group.prefix)] as const)),
  );
  const patternsOf = (group: Group): string[] => [
    ...new Set(namesOf(group).map((name) => choices.get(name)![0]!)),
  ];
  const before = lenientMatcher(existing);
  const wanted = new Map(others.map((name) => [name, before(name)]));
  for (const group of groups)
    for (const name of namesOf(group)) wanted.set(name, [...(wanted.get(name) ?? []), group.name]);

  for (;;) {
    const drafts = groups.map((group) => ({ ...bareContract(group.name), patterns: patternsOf(group) }));
    const sourcesOf = lenientMatcher([...existing, ...drafts]);
    const astray = [...wanted].filter(([name, sources]) => String(sourcesOf(name)) !== String(sources));
    const culprits = [...choices.values()].filter((globs) => {
      if (globs.length === 1 || astray.length === 0) return false;
      const matches = sourceMatcher([{ ...bareContract("trial"), patterns: [globs[0]!] }]);
      return astray.some(([name]) => matches(name).length > 0);
    });
    if (culprits.length === 0) return new Map(groups.map((group) => [group, patternsOf(group)]));
    for (const globs of culprits) globs.shift();
  }
}

/** A file that two patterns tie for is taken by neither. */
export function lenientMatcher(contracts: Contract[]): (name: string) => string[] {
  const sourcesOf = sourceMatcher(contracts);
  return (name) => {
    try {
      return sourcesOf(name);
    } catch (error) {
      if (error instanceof DecantError) return [];
      throw error;
    }
  };
}

/** Widest first. */
function globsOf(path: string, prefix?: string): string[] {
  const literal = (text: string): string => text.toLowerCase().replaceAll("\\", "?");
  const [base, extension] = [baseName(path), literal(extensionOf(path).replace(/\.gz$/i, ""))];
  const stem = stemOf(base);
  const glob = literal(stem.glob);
  // The nearest folder that is no mere date, such as orders in orders/2025/03.csv.
  const folders = path.split("/").slice(0, -1);
  const at = folders.findLastIndex((folder) => !folder.includes("=") && stemOf(baseName(folder)).name);
  const around = at < 0 ? [] : [`${literal(folders[at]!)}/${at < folders.length - 1 ? "**/" : ""}`];
  const start = prefix && new RegExp(`^\\*?${prefix.replaceAll("_", ".?")}`).exec(glob)?.[0];
  const globs = [
    ...(start ? [`${start}*`] : []),
    ...(stem.name ? [glob, glob + extension] : []),
    ...around.map((each) => each + glob + extension),
    ...(stem.name ? [] : [literal(base).replace(/\d+/g, (digits) => "?".repeat(digits.length)) + extension]),
    literal(base) + extension,
    literal(path),
  ];
  return [...new Set(globs)];
}
