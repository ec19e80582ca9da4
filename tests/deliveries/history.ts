// A random history of one source's files, with a plain model of what the lake should hold after it. The model is
// told what the user did and meant. The runner sees only the folder, and must work the same out.
import { Random } from "../../scripts/seeds/random";
import type { DeliveryMode, FileOrder } from "../../src/intake/contract";
import { csv } from "./shop";

export interface File {
  rows: string[];
  /** In seconds. */
  time: number;
}

interface Delivery extends File {
  name: string;
  version: number;
  isThere: boolean;
}

export const SETTINGS = (["replace", "append", "snapshot"] as const).flatMap((mode) =>
  (["name", "modified"] as const).map((order) => ({ mode, order })),
);

export const textOf = ({ rows }: File): string => csv(...rows);
const labelOf = ({ name, version }: Delivery): string => (version > 1 ? `${name}#${version}` : name);
const baseOf = (name: string): string => name.slice(name.lastIndexOf("/") + 1);
const isWeekly = ({ name }: Delivery): boolean => /^week/i.test(baseOf(name));
const AS_PEOPLE_READ = new Intl.Collator("en", { numeric: true, sensitivity: "base" });

export class History {
  /** The landing folder. */
  readonly files = new Map<string, File>();
  /** What has been done, to tell a failure by. */
  readonly story: string[] = [];
  private deliveries: Delivery[] = [];
  private readonly copies = new Set<string>();
  private readonly archivedNames = new Set<string>();
  private readonly usedNames = new Set<string>();
  /** What has changed since the last run. Two changes to one file could mean something else together. */
  private readonly touched = new Set<unknown>();
  private toForget: string[] = [];
  private stored = new Set<string[]>();
  private serial = 0;
  private readonly random: Random;

  constructor(
    readonly settings: { mode: DeliveryMode; order: FileOrder },
    seed: number,
    private readonly folder = "",
  ) {
    this.random = new Random(seed);
  }

  /** Makes the changes before a run, and returns the deliveries that the run is to forget. */
  advance(): string[] {
    this.touched.clear();
    this.toForget = [];
    const { add, correct, copy, repeat, rename, move, archive, reuse, forget } = this;
    const events = [
      add,
      correct,
      correct,
      copy,
      repeat,
      rename,
      move,
      archive,
      archive,
      reuse,
      reuse,
      forget,
    ];
    if (this.story.length === 0) this.add();
    for (let left = this.random.int(1, 3); left > 0;) {
      const told = this.story.length;
      this.random.pick(events)!.call(this);
      if (this.story.length > told) left--;
    }
    this.story.push("run");
    this.stored = new Set(this.counting().map(({ rows }) => rows));
    // An earlier snapshot that is no longer in the folder is beyond recall.
    if (this.settings.mode === "snapshot")
      this.deliveries = this.deliveries.filter(({ rows }) => this.isAtHand(rows));
    return this.toForget;
  }

  /** Each delivery that bronze holds, earliest first. */
  expected(): { label: string; rows: string[] }[] {
    return this.counting().map((each) => ({ label: labelOf(each), rows: each.rows }));
  }

  private counting(): Delivery[] {
    const { mode, order } = this.settings;
    const key = ({ name }: Delivery): [string, string] => [
      baseOf(name).replace(".csv", ""),
      name.slice(0, name.lastIndexOf("/") + 1),
    ];
    const inOrder = this.deliveries.toSorted(
      (a, b) =>
        (order === "modified" ? a.time - b.time : 0) ||
        AS_PEOPLE_READ.compare(key(a)[0], key(b)[0]) ||
        AS_PEOPLE_READ.compare(key(a)[1], key(b)[1]) ||
        a.version - b.version,
    );
    const once = inOrder.filter((each) => inOrder.findLast(({ rows }) => rows === each.rows) === each);
    return mode === "snapshot" ? once.filter(({ rows }) => this.isAtHand(rows)).slice(-1) : once;
  }

  private add(): void {
    this.deliver(this.newName(this.random.chance(0.75)), this.newRows(), "add");
  }

  private correct(): void {
    const old = this.choose((each) => each.isThere);
    if (!old) return;
    const rows = this.random.chance(0.75) ? [old.rows[0]!, ...this.newRows()] : this.newRows();
    old.isThere = false;
    if (this.settings.mode !== "append") this.end(old);
    this.deliver(old.name, rows, "correct", this.settings.mode === "append" ? undefined : old.version);
  }

  private copy(): void {
    const original = this.choose((each) => each.isThere && !this.copyOf(each.rows));
    if (!original) return;
    const name = this.newName(false);
    this.files.set(name, { rows: original.rows, time: this.newTime() });
    this.copies.add(name);
    this.story.push(`copy ${original.name} to ${name}`);
  }

  /** An earlier week's content comes again as another week's. */
  private repeat(): void {
    const original = this.choose((each) => isWeekly(each) && this.isAtHand(each.rows));
    if (original) this.deliver(this.newName(true), original.rows, `repeat ${labelOf(original)} as`);
  }

  private rename(): void {
    const delivery = this.choose((each) => each.isThere);
    if (delivery)
      this.put(delivery, this.newName(this.twinsOf(delivery).length > 0 || this.random.chance(0.6)));
  }

  private move(): void {
    const delivery = this.choose((each) => each.isThere);
    if (delivery) this.put(delivery, `${this.folder}box${++this.serial}/${baseOf(delivery.name)}`);
  }

  private archive(): void {
    const delivery = this.choose((each) => each.isThere);
    if (!delivery) return;
    delivery.isThere = false;
    this.files.delete(delivery.name);
    this.archivedNames.add(delivery.name);
    this.touched.add(delivery.name);
    this.story.push(`archive ${delivery.name}`);
  }

  /** An archived file's name comes back, on a correction of that file or on another delivery. */
  private reuse(): void {
    const isFree = (name: string): boolean => this.archivedNames.has(name) && !this.files.has(name);
    const old = this.choose(
      (each) => isFree(each.name) && this.twinsOf(each).length === 0 && !this.copyOf(each.rows),
    );
    if (!old || this.deliveries.some((each) => each.name === old.name && this.touched.has(each.rows))) return;
    for (const each of this.deliveries) if (each.name === old.name) this.touched.add(each.rows);
    const { mode } = this.settings;
    const isCorrection = this.random.chance(0.5);
    const replaces = mode === "snapshot" || (mode === "replace" && isCorrection);
    if (replaces) this.end(old);
    const rows = isCorrection ? [...old.rows, ...this.newRows()] : this.newRows();
    this.deliver(
      old.name,
      rows,
      isCorrection ? `bring back ${labelOf(old)} corrected, as` : "reuse",
      replaces ? old.version : undefined,
    );
  }

  private forget(): void {
    const delivery = this.choose(
      (each) => !each.isThere && this.stored.has(each.rows) && !this.copyOf(each.rows),
    );
    if (!delivery) return;
    this.end(delivery);
    this.touched.add(delivery.name);
    this.toForget.push(`${delivery.name}#${delivery.version}`);
    this.story.push(`forget ${labelOf(delivery)}`);
  }

  private deliver(name: string, rows: string[], verb: string, version = this.nextVersion(name)): void {
    const time = this.newTime();
    this.files.set(name, { rows, time });
    this.deliveries.push({ name, version, rows, time, isThere: true });
    this.touched.add(rows).add(name);
    this.story.push(`${verb} ${name} at ${time}`);
  }

  private put(delivery: Delivery, name: string): void {
    this.story.push(`move ${delivery.name} to ${name}`);
    this.files.set(name, this.files.get(delivery.name)!).delete(delivery.name);
    this.touched.add(delivery.name).add(name);
    Object.assign(delivery, { name, version: 1 });
  }

  /** With its original gone, a copy is the delivery, as it would be in a fresh lake. */
  private end(delivery: Delivery): void {
    this.deliveries = this.deliveries.filter((each) => each !== delivery);
    const name = this.copyOf(delivery.rows);
    if (name === undefined || this.twinsOf(delivery).length > 0) return;
    this.copies.delete(name);
    this.deliveries.push({ ...this.files.get(name)!, name, version: 1, isThere: true });
  }

  private choose(test: (delivery: Delivery) => boolean): Delivery | undefined {
    const isQuiet = ({ rows, name }: Delivery): boolean => !this.touched.has(rows) && !this.touched.has(name);
    const chosen = this.random.pick(this.deliveries.filter((each) => isQuiet(each) && test(each)));
    if (chosen) this.touched.add(chosen.rows);
    return chosen;
  }

  private twinsOf(delivery: Delivery): Delivery[] {
    return this.deliveries.filter((each) => each !== delivery && each.rows === delivery.rows);
  }

  private copyOf(rows: string[]): string | undefined {
    return [...this.copies].find((name) => this.files.get(name)?.rows === rows);
  }

  private isAtHand(rows: string[]): boolean {
    return this.stored.has(rows) || [...this.files.values()].some((file) => file.rows === rows);
  }

  private nextVersion(name: string): number {
    return (
      1 + Math.max(0, ...this.deliveries.filter((each) => each.name === name).map(({ version }) => version))
    );
  }

  private newName(isInSeries: boolean): string {
    const letter = (): string => this.random.pick([..."abcxyzABCXYZ"])!;
    const stem = isInSeries
      ? `${this.random.pick(["week", "Week"])}${this.random.int(1, 150)}`
      : letter() + letter() + letter();
    if (this.usedNames.has(stem.toLowerCase())) return this.newName(isInSeries);
    this.usedNames.add(stem.toLowerCase());
    return `${this.folder}${stem}.csv`;
  }

  /** In no order, and never twice the same. */
  private newTime(): number {
    return 1_700_000_000 + this.random.int(0, 999) * 1000 + ++this.serial;
  }

  /** Rows that no other file has, over a few ids, now and then with a repeated, an unusable or a malformed one. */
  private newRows(): string[] {
    const row = (amount = ""): string => `${this.random.int(1, 4)},${amount}${++this.serial}`;
    const rows = Array.from({ length: this.random.int(1, 3) }, () => row());
    return [...rows, ...(this.random.pick([[], [], [rows[0]!], [row("x")], [`${row()},7`]]) ?? [])];
  }
}

/** Where each row of these deliveries, earliest first, must end up: `label:line id,amount fate`. */
export function fatesOf(deliveries: { label: string; rows: string[] }[]): string[] {
  const winners = new Map<string, string>();
  return deliveries.toReversed().flatMap(({ label, rows }) =>
    rows.map((row, index) => {
      const [id = "", amount = "", extra] = row.split(",");
      const place = `${label}:${index + 2}`;
      if (extra !== undefined) return `${place} malformed`;
      if (amount.startsWith("x")) return `${place} ${row} quarantined`;
      const winner = winners.get(id);
      winners.set(id, winner ?? amount);
      return `${place} ${row} ${winner === undefined ? "kept" : winner === amount ? "duplicate" : "superseded"}`;
    }),
  );
}
