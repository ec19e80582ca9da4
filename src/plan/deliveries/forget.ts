// Which deliveries `dataform forget` means, and whether they can be taken out for good.
import { DecantError } from "../../errors";
import type { SourceState } from "../../lake/sources";
import type { Seen } from "./follow";
import { nameOf, versionOf } from "./names";

type State = Pick<SourceState, "files" | "rowless">;

/** A name means every delivery under it, `name#2` means one, and an archive's name means its entries'. */
function means(asked: string, label: string): boolean {
  const name = nameOf(label);
  if (asked === name || (/\.zip$/i.test(asked) && name.startsWith(`${asked}/`))) return true;
  return asked === `${name}#${versionOf(label)}`;
}

export function labelsOf({ files, rowless }: State): string[] {
  return Object.keys({ ...files, ...rowless });
}

/** The labels that these names mean in one source. */
export function labelsToForget(asked: string[], state: State): string[] {
  return asked.length === 0
    ? []
    : labelsOf(state).filter((label) => asked.some((name) => means(name, label)));
}

/** Throws if the next run would only take a forgotten delivery in again. */
export function refuseStillLanded(asked: string[], state: State, files: Seen[]): void {
  const forgotten = labelsToForget(asked, state);
  const all = { ...state.files, ...state.rowless };
  const step = "Move it out of the landing folder first, or the next run would take it in again.";
  for (const label of forgotten) {
    const [name, { hash, gone }] = [nameOf(label), all[label]!];
    const file = files.find((each) => each.name === name);
    if (file && (asked.includes(name) || (file.hash === hash && !gone))) {
      const earlier = forgotten.find((each) => nameOf(each) === name && all[each]?.gone);
      const hint = earlier
        ? ` To forget only an earlier delivery under that name, give its number, as in ${name}#${versionOf(earlier)}.`
        : "";
      throw new DecantError(`${name} is still in the landing folder.`, step + hint);
    }
    const lasts = Object.entries(all).some(
      ([other, each]) => each.hash === hash && !forgotten.includes(other),
    );
    const copy = lasts ? undefined : files.find((each) => each.hash === hash);
    if (copy)
      throw new DecantError(
        `${copy.name} has the content of ${label}, and is still in the landing folder.`,
        step,
      );
  }
}
