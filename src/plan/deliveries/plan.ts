// What one source's bronze table must take in, rename and let go. Each content is stored once, under the label of
// its latest delivery.
import type { Sighting, SourceState, TakenFile } from "../../lake/sources";
import { follow, type Followed, type Held, type Seen, type Situation } from "./follow";
import { ranked } from "./names";
import { deliveriesAmong, groupBy, type Census } from "./series";

/** A file to read. */
export type Take<F> = F & {
  label: string;
  reason: "is new" | "has changed" | "has a changed contract";
  /** Deliveries whose files are gone, one of which it corrects if it shares rows with it. */
  mayCorrect: string[];
};

/** What happens to a delivery or a file without its being read. `reason` is a sentence. */
export interface Change {
  label: string;
  hash: string;
  reason: string;
}

/** A delivery with rows, whose place another content has taken. */
export interface Succession {
  label: string;
  rowsRead: number;
  /** The file that took its place, and the label that this file's content is stored under. */
  by: { name: string; label: string };
  /** Whether its rows live on under another label. */
  survives: boolean;
}

/** A new file that ranks before an older one. */
export interface Outranked {
  label: string;
  by: string;
}

/** Equal files, of which only the length of their names chose the delivery, though another ranks between them. */
export interface Tie {
  label: string;
  copy: string;
  between: string;
}

export interface DeliveryPlan<F> {
  /** Earliest first. */
  take: Take<F>[];
  /** `isNew` if the rows take the label of a delivery that has just come. */
  rename: (Change & { from: string; isNew: boolean })[];
  /** Deliveries whose rows go. One that a file in `take` replaces needs no reason of its own. */
  remove: (Omit<Change, "reason"> & { reason?: string })[];
  /** Files that are passed over for the first time, as another has their content. */
  copies: Change[];
  /** The same, as another is a later snapshot. `isLate` if that one came in an earlier run. */
  outdated: (Change & { isLate: boolean })[];
  /** The deliveries with rows whose files have left the folder since the last run. */
  archived: string[];
  successions: Succession[];
  outranked: Outranked[];
  ties: Tie[];
  /** The source after the run. The records of `take` are yet to be given their rows and their run. */
  next: Pick<SourceState, "files" | "rowless" | "duplicates">;
}

/** Files that were copied together get times this close, in any order. */
const SAME_BATCH_MS = 60_000;

export function planSource<F extends Seen>(situation: Situation<F>): DeliveryPlan<F> {
  const source = new Source(situation);
  const take = source.take();
  return {
    take,
    rename: source.rename(),
    remove: source.remove(take),
    copies: source.copies(),
    outdated: source.outdated(),
    archived: source.archived(),
    successions: source.successions(),
    outranked: source.outranked(take),
    ties: source.ties(),
    next: source.next(),
  };
}

/** Why a bronze table has work to do, as a clause. Nothing, if it has none. */
export function reasonFor({ take, rename, remove }: DeliveryPlan<Seen>): string | undefined {
  const clause = (labels: string[], one: string, several: string): string[] =>
    labels.length === 0
      ? []
      : [labels.length === 1 ? `${labels[0]} ${one}` : `${labels.length} files ${several}`];
  const taken = (reason: string): string[] =>
    take.filter((each) => each.reason === reason).map(({ label }) => label);
  const clauses = [
    ...(taken("has a changed contract").length > 0 ? ["its contract has changed"] : []),
    ...clause(taken("is new"), "is new", "are new"),
    ...clause(taken("has changed"), "has changed", "have changed"),
    ...clause(
      rename.map(({ from }) => from),
      "has a new name",
      "have new names",
    ),
    ...clause(
      remove.flatMap(({ label, reason }) => (reason ? label : [])),
      "is taken out",
      "are taken out",
    ),
  ];
  return clauses.join(", and ") || undefined;
}

class Source<F extends Seen> {
  private readonly held: Held[];
  /** The deliveries whose content is stored, or can be read. */
  private readonly now: Followed[];
  private readonly census: Census;
  private readonly filesOf: Map<string, F[]>;
  /** By content: the delivery that has its rows before the run, its latest, and the one that has its rows after. */
  private readonly stored: Map<string, Held & { record: TakenFile }>;
  private readonly latest: Map<string, Followed>;
  private readonly holders: Map<string, Followed>;

  constructor(private readonly situation: Situation<F>) {
    const { files, state, order, mode } = situation;
    const { held, now, census } = follow(situation);
    const records = new Map(Object.entries(state.files));
    this.held = held;
    this.census = census;
    this.filesOf = groupBy(files, ({ hash }) => hash);
    this.stored = new Map(
      held.flatMap((each) =>
        records.has(each.label) ? [[each.hash, { ...each, record: records.get(each.label)! }]] : [],
      ),
    );
    this.now = now.filter(({ hash }) => this.stored.has(hash) || this.filesOf.has(hash));
    const last = (deliveries: Followed[]): Followed[] =>
      deliveries.length > 1 ? ranked(deliveries, order).slice(-1) : deliveries;
    const latest = [...groupBy(this.now, ({ hash }) => hash).values()].flatMap(last);
    this.latest = new Map(latest.map((each) => [each.hash, each]));
    this.holders = mode === "snapshot" ? new Map(last(latest).map((each) => [each.hash, each])) : this.latest;
  }

  take(): Take<F>[] {
    const toRead = [...this.holders.values()].filter(({ hash }) => this.isRead(hash));
    const replaced = new Set(
      this.ended().flatMap(({ fate, label }) => (fate === "overwritten" ? label : [])),
    );
    return ranked(toRead, this.situation.order).map(({ label, name, hash }) => {
      const equal = this.filesOf.get(hash)!;
      const file = { ...(equal.find((each) => each.name === name) ?? equal[0]!), label, mayCorrect: [] };
      if (this.stored.has(hash)) return { ...file, reason: "has a changed contract" };
      return replaced.has(label)
        ? { ...file, reason: "has changed" }
        : { ...file, reason: "is new", mayCorrect: this.correctableBy(name) };
    });
  }

  rename(): DeliveryPlan<F>["rename"] {
    return [...this.holders.values()].flatMap(({ label, hash, was }) => {
      const old = this.stored.get(hash);
      if (!old || old.label === label || this.isRead(hash)) return [];
      const reason = ((from: string): string => {
        if (was?.label === from) return `${from} is now ${label}, and its rows take that name.`;
        if (old.fate === "forgotten")
          return `${from} is forgotten, but ${label} delivered the same rows, so they stay under that name.`;
        if (old.fate === "overwritten")
          return `${from} has changed, but ${label} has its old content, so those rows stay under that name.`;
        return `${label} delivers the same content as ${from}, so those rows take its name and rank.`;
      })(old.label);
      return { from: old.label, label, hash, reason, isNew: !was };
    });
  }

  remove(take: Take<F>[]): DeliveryPlan<F>["remove"] {
    const changed = new Set(take.flatMap(({ label, reason }) => (reason === "has changed" ? label : [])));
    const reasonOf = ({ label, fate }: Held): string | undefined => {
      if (changed.has(label)) return undefined;
      if (fate === "forgotten") return `${label} is forgotten, and its rows are taken out.`;
      if (fate === "disowned") return `${label} no longer matches its source, so its rows are taken out.`;
      if (fate === "overwritten") return `${label} has changed, so the rows that it had are taken out.`;
      return `The rows of ${label} are taken out, as ${this.snapshot()?.label} is a later snapshot.`;
    };
    const readAgain = take.flatMap(({ hash }) => this.stored.get(hash) ?? []);
    return [
      ...readAgain.map(({ label, hash }) => ({ label, hash })),
      ...this.ended().map((each) => ({ label: each.label, hash: each.hash, reason: reasonOf(each) })),
    ];
  }

  copies(): Change[] {
    const { files, state } = this.situation;
    const known = new Set(this.held.flatMap(({ name, fate }) => (fate === "here" ? name : [])));
    return files.flatMap(({ name, hash }) => {
      const owner = this.latest.get(hash)!;
      if (known.has(name) || state.duplicates[name] === hash || (owner.name === name && !owner.gone))
        return [];
      return {
        label: name,
        hash,
        reason: `${name} has the same content as ${owner.label}, so it is not read again.`,
      };
    });
  }

  outdated(): DeliveryPlan<F>["outdated"] {
    const latest = this.snapshot();
    return [...this.latest.values()].flatMap(({ label, hash, was }) =>
      latest && !was && hash !== latest.hash
        ? {
            label,
            hash,
            reason: `${label} is not read, as ${latest.label} is a later snapshot.`,
            isLate: latest.was !== undefined,
          }
        : [],
    );
  }

  archived(): string[] {
    const names = new Set(this.situation.files.map(({ name }) => name));
    return [...this.holders.values()].flatMap(({ label, name, gone, was }) =>
      gone && !was?.gone && !names.has(name) ? label : [],
    );
  }

  successions(): Succession[] {
    const latest = this.snapshot();
    if (latest) {
      const dropped = this.ended().filter(({ fate, record }) => fate !== "forgotten" && record.rowsRead > 0);
      return dropped.map(({ label, record }) => ({
        label,
        rowsRead: record.rowsRead,
        by: latest,
        survives: false,
      }));
    }
    // A file that was renamed has merely made room for a new one.
    const lasting = new Set(this.now.map(({ was }) => was));
    const overwritten = this.held.filter((each) => each.fate === "overwritten" && !lasting.has(each));
    const hashOf = new Map(
      overwritten.length > 0 ? this.situation.files.map(({ name, hash }) => [name, hash]) : [],
    );
    return overwritten.flatMap(({ label, name, hash }) => {
      const [rowsRead, successor] = [
        this.stored.get(hash)?.record.rowsRead,
        this.holders.get(hashOf.get(name) ?? ""),
      ];
      if (!rowsRead || !successor) return [];
      const survives = this.holders.has(hash);
      return {
        label: survives ? label : this.stored.get(hash)!.label,
        rowsRead,
        by: { name, label: successor.label },
        survives,
      };
    });
  }

  /** A file is older than a new one if an earlier run took it in, or if it was written well before. */
  outranked(take: Take<F>[]): Outranked[] {
    const isNew = new Set(take.flatMap(({ label, reason }) => (reason === "is new" ? label : [])));
    if (this.situation.order === "modified" || isNew.size === 0) return [];
    const found: Outranked[] = [];
    let oldest: { label: string; time: number } | undefined;
    for (const { label, modified = 0 } of ranked([...this.holders.values()]).reverse()) {
      const time = isNew.has(label) ? modified : -Infinity;
      if (oldest && oldest.time < time - SAME_BATCH_MS) found.push({ label, by: oldest.label });
      if (!oldest || time < oldest.time) oldest = { label, time };
    }
    return found.reverse();
  }

  /** A lake that saw one of them come first knows which is the copy. One that meets both at once does not. */
  ties(): Tie[] {
    const latest = [...this.latest.values()];
    return latest.flatMap((owner) => {
      const equal = this.filesOf.get(owner.hash) ?? [];
      if (equal.length < 2 || this.held.some(({ hash }) => hash === owner.hash)) return [];
      const owners = new Set(deliveriesAmong(equal, this.census));
      for (const copy of equal.filter((each) => !owners.has(each))) {
        const rivals = equal.map(({ name }) => ({ name, isDelivery: name === copy.name }));
        if (!deliveriesAmong(rivals, this.census).some(({ isDelivery }) => isDelivery)) continue;
        const labels = ranked([...latest, { ...copy, label: copy.name }], this.situation.order).map(
          ({ label }) => label,
        );
        const places = [labels.indexOf(owner.label), labels.indexOf(copy.name)];
        const [between] = labels.slice(Math.min(...places) + 1, Math.max(...places));
        if (between) return { label: owner.label, copy: copy.name, between };
      }
      return [];
    });
  }

  next(): DeliveryPlan<F>["next"] {
    const { files, order } = this.situation;
    const sighting = ({ name, hash, modified, gone }: Followed): Sighting => {
      const isWanted = modified === undefined && order === "modified";
      return {
        hash,
        modified: isWanted ? this.filesOf.get(hash)?.find((file) => file.name === name)?.modified : modified,
        gone,
      };
    };
    const record = (holder: Followed): TakenFile => {
      const { rowsRead = 0, runId = 0, takenAt } = this.stored.get(holder.hash)?.record ?? {};
      return { ...sighting(holder), rowsRead, runId, takenAt };
    };
    // An earlier snapshot whose file is gone can never count again.
    const rowless = this.now.filter(
      (each) =>
        this.holders.get(each.hash) !== each && (this.holders.has(each.hash) || this.filesOf.has(each.hash)),
    );
    const delivered = new Set(this.now.flatMap(({ name, gone }) => (gone ? [] : name)));
    return {
      files: Object.fromEntries([...this.holders.values()].map((each) => [each.label, record(each)])),
      rowless:
        rowless.length > 0
          ? Object.fromEntries(rowless.map((each) => [each.label, sighting(each)]))
          : undefined,
      duplicates: Object.fromEntries(
        files.filter(({ name }) => !delivered.has(name)).map(({ name, hash }) => [name, hash]),
      ),
    };
  }

  private isRead(hash: string): boolean {
    return this.filesOf.has(hash) && (!this.stored.has(hash) || this.situation.retake === true);
  }

  /** The stored contents that no delivery keeps. */
  private ended(): (Held & { record: TakenFile })[] {
    return [...this.stored.values()].filter(({ hash }) => !this.holders.has(hash));
  }

  private snapshot(): Followed | undefined {
    return this.situation.mode === "snapshot" ? [...this.holders.values()][0] : undefined;
  }

  /** The gone deliveries that had this name, or of which this file was a copy. Content that another delivered too stays. */
  private correctableBy(name: string): string[] {
    const { mode = "replace", state } = this.situation;
    if (mode !== "replace" || this.held.length === 0) return [];
    const gone = this.now.filter(
      (each) => each.gone && (each.name === name || each.hash === state.duplicates[name]),
    );
    return gone
      .filter(
        (each) =>
          this.stored.get(each.hash)?.label === each.label &&
          !this.now.some((other) => other !== each && other.hash === each.hash),
      )
      .map(({ label }) => label);
  }
}
