// Follows each delivery from the file that it was in the last run to the file that it is now, and finds the new ones.
import type { DeliveryMode, FileOrder } from "../../intake/contract";
import type { Sighting, SourceState } from "../../lake/sources";
import { labelOf, nameOf, ranked, versionOf } from "./names";
import { censusOf, deliveriesAmong, groupBy, isSameSeries, isSameStem, type Census } from "./series";

/** A file in the landing folder. */
export interface Seen {
  name: string;
  hash: string;
  /** In milliseconds since 1970. */
  modified: number;
}

/** One source, as a run finds it. */
export interface Situation<F extends Seen> {
  /** Its files in the landing folder. */
  files: F[];
  state: Pick<SourceState, "files" | "rowless" | "duplicates">;
  order?: FileOrder;
  mode?: DeliveryMode;
  /** Whether its contract has changed, so that every file that can be is read again. */
  retake?: boolean;
  /** Whether the last run looked in another folder, where the same names meant other files. */
  isOtherFolder?: boolean;
  /** Whether a name is in the landing folder and yet is not one of `files`, as after a pattern was narrowed. */
  isDisowned?(name: string): boolean;
  /** The labels of the deliveries to take out. */
  forget?: string[];
}

/**
 * What has become of a delivery's file.
 *   here        It is under its name, unchanged.
 *   left, gone  It is not, since this run or since an earlier one. The delivery lives on.
 *   otherwise   The delivery has ended, unless its content turns up under a new name.
 */
export type Fate = "here" | "left" | "gone" | "overwritten" | "disowned" | "forgotten";

/** A delivery that the last run knew. */
export interface Held extends Sighting {
  label: string;
  name: string;
  fate: Fate;
}

/** A delivery as this run leaves it. */
export interface Followed extends Sighting {
  label: string;
  name: string;
  /** Nothing, if it is new. */
  was?: Held;
}

type Unlabelled = Omit<Followed, "label">;

export function follow(situation: Situation<Seen>): { held: Held[]; now: Followed[]; census: Census } {
  const { files } = situation;
  const held = heldIn(situation);
  // Archived files count, so that archiving one moves no rows.
  const census = censusOf(() => [...files, ...held].map(({ name }) => name));
  const [filesOf, heldOf] = [groupBy(files, ({ hash }) => hash), groupBy(held, ({ hash }) => hash)];
  const copied = new Set(Object.values(situation.state.duplicates));
  const now = [...new Set([...heldOf.keys(), ...filesOf.keys()])].flatMap((hash) =>
    deliveriesOf(heldOf.get(hash) ?? [], filesOf.get(hash) ?? [], {
      ...situation,
      census,
      hadCopy: copied.has(hash),
    }),
  );
  return { held, now: labelled(now, held), census };
}

function heldIn({ files, state, mode, isOtherFolder, isDisowned, forget = [] }: Situation<Seen>): Held[] {
  const known = Object.entries({ ...state.rowless, ...state.files }).map(
    ([label, { hash, modified, gone }]) => ({
      label,
      name: nameOf(label),
      hash,
      modified,
      gone,
    }),
  );
  const [hashOf, namesakes] = [
    new Map(files.map(({ name, hash }) => [name, hash])),
    groupBy(known, ({ name }) => name),
  ];
  const fateOf = ({ label, name, hash, gone }: Omit<Held, "fate">): Fate => {
    const present = hashOf.get(name);
    if (forget.includes(label)) return "forgotten";
    if (present === hash) {
      // Content that comes back to a name after other content is delivered anew. Going back to a folder is not that.
      const later = gone
        ? namesakes.get(name)!.filter((other) => versionOf(other.label) > versionOf(label))
        : [];
      return later.some((other) => !isOtherFolder || other.hash === hash) ? "gone" : "here";
    }
    if (present && mode === "snapshot") return "overwritten";
    if (gone || isOtherFolder) return "gone";
    if (present) return mode === "append" ? "left" : "overwritten";
    return isDisowned?.(name) ? "disowned" : "left";
  };
  return known.map((each) => ({ ...each, fate: fateOf(each) }));
}

/** The deliveries of one content, given those that it had and the files that have it. */
function deliveriesOf(
  held: Held[],
  equal: Seen[],
  { state, order, census, hadCopy }: Situation<Seen> & { census: Census; hadCopy: boolean },
): Unlabelled[] {
  const [only] = held;
  if (only?.fate === "here" && held.length === 1 && equal.length === 1) {
    return [{ name: only.name, hash: only.hash, modified: only.modified, was: only }];
  }
  const spare = new Set(
    equal.filter(({ name }) => !held.some((each) => each.fate === "here" && each.name === name)),
  );
  const renames = new Map<Held, Seen>();
  const pair = (which: (held: Held) => boolean, fits: (file: Seen, held: Held) => boolean): void => {
    for (const each of spare.size > 0 ? ranked(held, order).reverse() : []) {
      if (renames.has(each) || !which(each)) continue;
      const arrivals = [...spare].filter(
        (file) => state.duplicates[file.name] !== file.hash && fits(file, each),
      );
      const [file] = deliveriesAmong(arrivals, census);
      if (file && spare.delete(file)) renames.set(each, file);
    }
  };
  const hasVacated = ({ fate }: Held): boolean =>
    fate === "left" || fate === "overwritten" || fate === "disowned";
  pair(hasVacated, (file, { name }) => isSameStem(file.name, name));
  pair(hasVacated, () => true);
  // A run may have come between the two halves of a move. A file of the same series is a delivery of its own.
  if (!hadCopy && held.every(({ fate }) => fate === "gone")) {
    const isStranger = (file: Seen): boolean => !held.some(({ name }) => isSameSeries(file.name, name));
    pair(
      () => true,
      (file, { name }) => isSameStem(file.name, name) && !isSameSeries(file.name, name),
    );
    if (renames.size === 0) pair(() => renames.size === 0, isStranger);
  }

  const lasting = held.flatMap((was): Unlabelled | [] => {
    const { name, hash, modified, fate } = was;
    const file = renames.get(was);
    // Moving a file by copying it gives it a new time, though nothing was delivered.
    if (file)
      return {
        name: file.name,
        hash,
        modified: (isSameStem(file.name, name) ? modified : undefined) ?? file.modified,
        was,
      };
    if (fate === "here") return { name, hash, modified, was };
    return fate === "left" || fate === "gone" ? { name, hash, modified, gone: true, was } : [];
  });
  const candidates: (Unlabelled & { isDelivery?: boolean })[] = [
    ...lasting.map((each) => ({ ...each, isDelivery: true })),
    ...[...spare].map(({ name, hash, modified }) => ({ name, hash, modified })),
  ];
  const chosen = new Set(deliveriesAmong(candidates, census));
  return candidates.filter((each) => each.gone || chosen.has(each));
}

/** A file takes the label of the delivery that it overwrote, or else the next that its name has free. */
function labelled(deliveries: Unlabelled[], held: Held[]): Followed[] {
  const keptLabel = ({ name, was }: Unlabelled): string | undefined =>
    was?.name === name ? was.label : undefined;
  const kept = groupBy(
    deliveries.flatMap((each) => keptLabel(each) ?? []),
    nameOf,
  );
  const overwritten = new Map(
    held.filter(({ fate }) => fate === "overwritten").map(({ name, label }) => [name, label]),
  );
  const next = (name: string): string =>
    labelOf(name, 1 + (kept.get(name) ?? []).reduce((last, label) => Math.max(last, versionOf(label)), 0));
  return deliveries.map((each) => ({
    ...each,
    label: keptLabel(each) ?? overwritten.get(each.name) ?? next(each.name),
  }));
}
