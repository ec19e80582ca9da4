// Format 1 recorded the stamps of an action's declared dependencies. Today's records what it really read.
import { definitionStamp, type BuildState, type Manifest } from "./manifest";

interface BuildV1 extends Omit<BuildState, "reads"> {
  inputs: Record<string, string>;
  /** Whether another action's statement had changed the table since. */
  altered?: true;
}

/**
 * An input that format 1 did not follow, such as a table behind a macro, is left out. It then counts as new, so
 * whatever may have gone stale by it is built again.
 */
export function withReads(manifest: Manifest): Manifest {
  if (manifest.stamps) return manifest;
  const { tables, views } = manifest;
  const old = manifest.builds as unknown as Record<string, BuildV1>;

  const readsOf = (inputs: BuildV1["inputs"]): [string, string][] =>
    Object.entries(inputs).flatMap(([name, stamp]): [string, string][] => {
      const [sql, input] = [views[name], old[name]];
      if (sql === undefined) return name in tables || stamp.includes("@") ? [[name, stamp]] : [];
      const isCurrent = input?.stamp === stamp && !input.altered;
      return isCurrent ? [[name, definitionStamp(sql)], ...readsOf(input.inputs)] : [];
    });

  const builds: Manifest["builds"] = {};
  const stamps: Record<string, string> = {};
  for (const [name, { inputs, altered, ...built }] of Object.entries(old)) {
    if (name in tables) stamps[name] = built.stamp;
    const sql = views[name];
    const stamp = altered ? "" : sql === undefined ? (stamps[name] ?? "") : definitionStamp(sql);
    // A table that only statements wrote had an entry with no fingerprint.
    if (built.fingerprint) builds[name] = { ...built, stamp, reads: Object.fromEntries(readsOf(inputs)) };
  }
  return { ...manifest, builds, stamps };
}
