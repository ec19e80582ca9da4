import type { Action } from "../compile/action";
import { DecantError } from "../errors";
import type { Contract } from "../intake/contract";
import { addDependents } from "./select";

/**
 * Leaves out each domain that has no files at all, with everything that is built on it.
 * `hasFiles` says whether a source has any, in the landing or already in the lake.
 */
export function withoutEmptyDomains(
  selected: Action[],
  all: Action[],
  hasFiles: (contract: Contract) => boolean,
): { actions: Action[]; skipped: string[] } {
  const sources = all.flatMap(({ source, domain = "", disabled }) =>
    source && !disabled ? [{ ...source, domain }] : [],
  );
  const present = new Set(sources.filter(({ contract }) => hasFiles(contract)).map(({ domain }) => domain));
  const empty = new Set(sources.map(({ domain }) => domain).filter((domain) => !present.has(domain)));

  const members = all.filter((action) => empty.has(action.domain ?? "")).map((action) => action.name);
  const left = addDependents(all, new Set(members));
  const actions = selected.filter((action) => !left.has(action.name));

  const lacking = actions.flatMap(({ source }) =>
    source?.contract.required && !hasFiles(source.contract) ? [source.contract] : [],
  );
  if (lacking.length > 0) {
    throw new DecantError(
      lacking
        .map((each) => `No file matches ${each.patterns.join(" or ")}, which ${each.source} needs.`)
        .join("\n"),
      `Add it to the landing folder, or change the pattern in ${lacking.map((each) => each.file).join(", ")}.`,
    );
  }
  return {
    actions,
    skipped: [...empty].filter((domain) => selected.some((action) => action.domain === domain)),
  };
}
