// What a lake holds that a project no longer wants. Another project's tables are never among them.
import type { Action } from "../compile/action";
import type { BuildState, Owner } from "../lake/manifest";
import { tableKey } from "../sql/uses";

type Builds = Record<string, BuildState>;

export function isSameOwner(a: Owner | undefined, b: Owner): boolean {
  return a?.project === b.project && a.naming === b.naming;
}

/**
 * The names that this project once built, and now neither builds, declares nor writes.
 * @param wasAlone Whether no other project has used the lake. Only then is a build with no owner known to be its own.
 */
export function orphans(builds: Builds, all: Action[], owner: Owner, wasAlone: () => boolean): string[] {
  const wanted = new Set(all.flatMap(({ name, writes }) => [name, ...writes]).map(tableKey));
  const schemas = new Set(all.map(({ name }) => name.split(".")[0]));
  return Object.entries(builds)
    .filter(([name]) => !wanted.has(tableKey(name)))
    .filter(([name, built]) =>
      built.owner ? isSameOwner(built.owner, owner) : schemas.has(name.split(".")[0]) && wasAlone(),
    )
    .map(([name]) => name)
    .sort();
}

/** What goes when a project's own files replace its samples: its domains, and all else that it made from them. */
export function madeFromSamples(builds: Builds, all: Action[], owner: Owner): string[] {
  const fed = all.filter((action) => action.fedByLanding || action.domain);
  const declared = new Set(fed.map((action) => action.name));
  const isOwn = (name: string): boolean => {
    const project = builds[name]?.owner?.project;
    return project === undefined ? declared.has(name) : project === owner.project;
  };
  const written = fed.flatMap((action) => action.writes).filter((name) => !builds[name]);
  return [...[...declared].filter(isOwn), ...written];
}
