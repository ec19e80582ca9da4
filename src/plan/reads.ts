// What an action really reads: the tables behind the views and macros that it names, as the lake now defines them.
import { usesOf, type Uses } from "../sql/uses";

/** A table, a view or a macro. */
export interface Stored {
  /** In the letter case that the lake has it in, with `()` after a macro's. */
  name: string;
  /** Changes whenever a table's rows do, or a view's or a macro's SQL. */
  stamp: string;
  /** For a view or a macro. */
  sql?: string;
}

/** All that SQL can name at one moment of a run, by key. */
export type Contents = ReadonlyMap<string, Stored>;

/** Stamps, by name. */
export type Reads = Record<string, string>;

export interface Trace {
  reads: Reads;
  /** Those of them that it reads through a view or a macro, whether or not it also names them. */
  indirect: Set<string>;
  /** Why the same reads can give other rows, as a clause: `it calls now()`. */
  unrepeatable?: string;
}

export function trace(uses: Uses, contents: Contents): Trace {
  const traced: Trace = { reads: {}, indirect: new Set() };
  const follow = ({ names, sources, unrepeatable }: Uses, subject: string): void => {
    const outside = sources.find((key) => !contents.has(key))?.replace(/^main\./, "");
    const cause = unrepeatable ?? (outside && `reads ${outside}, which is outside the lake`);
    if (cause) traced.unrepeatable ??= `${subject} ${cause}`;
    for (const key of names) {
      const stored = contents.get(key);
      if (stored && subject !== "it") traced.indirect.add(stored.name);
      if (!stored || stored.name in traced.reads) continue;
      traced.reads[stored.name] = stored.stamp;
      if (stored.sql !== undefined) follow(usesOf([stored.sql]), `its input ${stored.name}`);
    }
  };
  follow(uses, "it");
  return traced;
}

/** The inputs that are new, have changed, or have left the lake, since `then`. */
export function moved(then: Reads, now: Reads, contents: Contents): string[] {
  const changed = Object.keys(now).filter((name) => now[name] !== then[name]);
  return [...changed, ...Object.keys(then).filter((name) => !contents.has(name.toLowerCase()))];
}

/** `its input a changed`, or `its inputs a, b and 3 more changed`. */
export function describeMoved(names: string[]): string {
  const more = names.length > 2 ? ` and ${names.length - 2} more` : "";
  return `its input${names.length > 1 ? "s" : ""} ${names.slice(0, 2).join(more ? ", " : " and ")}${more} changed`;
}
