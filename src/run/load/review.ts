// Holds the files that a run has read against the deliveries before them.
import { rowCount, type TableData } from "../../engines/engine";
import { nameOf } from "../../plan/deliveries/names";
import { correction, emptied, sharesNone, tied, type Overlap } from "../../plan/deliveries/versions";
import type { Context } from "../context";
import type { SourceDelivery } from "../survey/landing";
import { Comparer, type Side } from "./compare";
import type { Arrival } from "./read";
import { relabelled } from "./rewrite";

/**
 * Warns of what is doubtful, and throws if a file has lost all its rows.
 * @param stored Bronze before this run, with the columns that it has after.
 * @returns The arrivals under their final labels, and the deliveries that they turn out to correct.
 */
export async function review(
  context: Context,
  plan: SourceDelivery,
  stored: TableData,
  arrivals: Arrival[],
): Promise<{ arrivals: Arrival[]; corrected: string[] }> {
  const reviewer = new Reviewer(context, plan, stored, arrivals);
  await reviewer.checkSuccessions();
  const corrections = await reviewer.findCorrections();
  reviewer.noteQuietFiles();
  reviewer.warnOfTies();

  const settled: Arrival[] = [];
  for (const arrival of arrivals) {
    const old = corrections.get(arrival);
    settled.push(
      old && nameOf(old) === nameOf(arrival.label) ? await renamed(context, arrival, old) : arrival,
    );
  }
  return { arrivals: settled, corrected: [...corrections.values()] };
}

class Reviewer {
  private readonly comparer: Comparer;
  private readonly arrived: Map<string, Arrival>;
  /** The label that stored rows still have, by the one that they are about to get. */
  private readonly storedAs: Map<string, string>;

  constructor(
    private readonly context: Context,
    private readonly plan: SourceDelivery,
    private readonly stored: TableData,
    arrivals: Arrival[],
  ) {
    this.comparer = new Comparer(context.local, plan.contract);
    this.arrived = new Map(arrivals.map((arrival) => [arrival.label, arrival]));
    this.storedAs = new Map(plan.rename.map(({ from, label }) => [label, from]));
  }

  async checkSuccessions(): Promise<void> {
    const { plan, context, stored } = this;
    for (const succession of plan.successions) {
      const { label, by, survives } = succession;
      if (this.rowsOf(by.label) === 0) throw emptied(succession, plan.contract);
      if (survives || plan.contract.deliveries === "snapshot") continue;
      if (await this.comparer.shareAny(this.side(by.label), { data: stored, label })) continue;
      context.warn(sharesNone(succession, plan.contract, context.runId - 1));
    }
  }

  async findCorrections(): Promise<Map<Arrival, string>> {
    const corrections = new Map<Arrival, string>();
    for (const arrival of this.arrived.values()) {
      const open = arrival.take.mayCorrect.filter(
        (label) => !this.arrived.has(label) && ![...corrections.values()].includes(label),
      );
      if (open.length === 0 || arrival.rowsRead === 0) continue;
      const shared = await this.comparer.sharedWithEach(this.side(arrival.label), this.stored, open);
      const overlaps = open.map((other) => this.overlap(arrival, other, shared.get(other) ?? 0));
      const { corrects, message, isSure } = correction(overlaps, this.plan.contract, this.context.runId - 1);
      if (isSure) this.context.notice(message);
      else this.context.warn(message);
      if (corrects === undefined) continue;
      corrections.set(arrival, corrects);
      arrival.entry.status = "replaced";
    }
    return corrections;
  }

  noteQuietFiles(): void {
    const { context, plan } = this;
    for (const { take, rowsRead, entry } of this.arrived.values()) {
      if (rowsRead > 0) continue;
      const note = `${take.name} has no rows, only its header.`;
      entry.note = [entry.note, note].filter(Boolean).join("\n");
      if (plan.contract.deliveries === "snapshot" && plan.next.rowless)
        context.warn(`${note} It is the latest snapshot, so the table is empty.`);
      else context.notice(note);
    }
  }

  /** Quiet days have equal files, and no rows to rank. An earlier snapshot is not read, so it may have some. */
  warnOfTies(): void {
    for (const tie of this.plan.ties) {
      if (this.arrived.get(tie.label)?.rowsRead !== 0) this.context.warn(tied(tie));
    }
  }

  private side(label: string): Side {
    const arrival = this.arrived.get(label);
    if (arrival) return { data: { ...this.stored, files: arrival.data.files }, label };
    return { data: this.stored, label: this.storedAs.get(label) ?? label };
  }

  private rowsOf(label: string): number {
    return (this.arrived.get(label) ?? this.plan.next.files[label])?.rowsRead ?? 0;
  }

  private overlap({ label, data }: Arrival, other: string, shared: number): Overlap {
    return { label, rows: rowCount(data), other, otherRows: this.rowsOf(other), shared };
  }
}

/** A correction takes the label, and so the rank, of the delivery that it corrects. */
async function renamed(context: Context, arrival: Arrival, label: string): Promise<Arrival> {
  const moves = new Map([[arrival.label, label]]);
  arrival.entry.file = label;
  return {
    ...arrival,
    label,
    data: await relabelled(context, arrival.data, moves),
    malformed: await relabelled(context, arrival.malformed, moves),
  };
}
