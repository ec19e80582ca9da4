import type { LakeState } from "../lake/manifest";
import type { Contents, Reads } from "./reads";

/**
 * What is worth a run of its own, as text to compare. Stamps count only by what they make stale, since a table that
 * is built and then changed by a statement gets new ones in every run.
 */
export function essenceOf({ builds, copies = {}, ...rest }: LakeState, contents: Contents): string {
  const stampOf = (name: string): string | undefined => contents.get(name.toLowerCase())?.stamp;
  const stale = (reads: Reads = {}): string[] =>
    Object.keys(reads).filter((name) => reads[name] !== stampOf(name));
  const built = Object.entries(builds).map(([name, { fingerprint, stamp, reads, owner }]) => [
    name,
    {
      fingerprint,
      isOwned: owner !== undefined,
      isAltered: stamp !== (stampOf(name) ?? ""),
      stale: stale(reads).sort(),
    },
  ]);
  const copied = Object.entries(copies).map(([name, { reads }]) => [name, stale(reads).sort()]);
  const essence = {
    ...{ macros: {}, constraints: {} },
    ...JSON.parse(JSON.stringify({ ...rest, project: undefined, stamps: undefined })),
    builds: Object.fromEntries(built),
    copies: Object.fromEntries(copied),
  };
  return JSON.stringify(essence, (_, value: unknown) => (isRecord(value) ? withSortedKeys(value) : value));
}

function isRecord(value: unknown): value is object {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function withSortedKeys(record: object): object {
  return Object.fromEntries(Object.entries(record).sort(([a], [b]) => (a < b ? -1 : 1)));
}
