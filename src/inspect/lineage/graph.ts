import type { Action } from "../../compile/action";
import type { LakeState } from "../../lake/manifest";
import type { Step } from "./step";

const LAYERS = ["bronze", "silver", "gold"] as const;

/** What feeds what, in dependency order. Assertions only read, so they are no part of it. */
export function lineageOf(actions: Action[], sources?: LakeState["sources"]): Step[] {
  const builders = actions.filter((action) => action.kind !== "assertion");
  const names = new Set(builders.map((action) => action.name));
  const read = new Set(builders.flatMap((action) => action.dependencies));

  return builders.flatMap((action): Step[] => {
    const { name, kind, domain = "", file } = action;
    const bronze = builders.find((each) => each.source?.landing === name);
    if (bronze?.source) {
      const { contract } = bronze.source;
      const taken = Object.entries(sources?.[contract.source]?.files ?? {});
      const files = taken
        .map(([name, { rowsRead }]) => ({ name, rows: rowsRead }))
        .sort((a, b) => (a.name < b.name ? -1 : 1));
      const place = { domain: bronze.domain ?? "", layer: "landing", definedIn: contract.file } as const;
      return [{ name, kind: "files", ...place, inputs: [], patterns: contract.patterns, files }];
    }
    if (kind === "assertion" || (kind === "declaration" && !read.has(name))) return [];
    return [
      {
        name,
        kind: action.incremental ? "incremental" : kind,
        domain,
        layer: LAYERS.find((layer) => action.tags.includes(layer)),
        definedIn: file,
        inputs: action.dependencies.filter((input) => names.has(input)),
      },
    ];
  });
}
