// What a file is to the deliveries before it, once it has been read and its rows compared with theirs.
import { DecantError } from "../../errors";
import type { Contract } from "../../intake/contract";
import { nameOf, versionOf } from "./names";
import type { Succession, Tie } from "./plan";

/** How many of a file's rows equal a row of another delivery. */
export interface Overlap {
  label: string;
  rows: number;
  other: string;
  otherRows: number;
  shared: number;
}

type Settings = Pick<Contract, "file" | "deliveries">;

const figure = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");
const rows = (count: number): string => `${figure(count)} row${count === 1 ? "" : "s"}`;

/** As `dataform forget` takes it, to mean this delivery alone. */
const exactly = (label: string, beside: string): string =>
  nameOf(label) === nameOf(beside) ? `${nameOf(label)}#${versionOf(label)}` : label;

/** An export that has lost all its rows has more likely failed than been emptied on purpose. */
export function emptied({ label, rowsRead, by }: Succession, { deliveries }: Settings): DecantError {
  if (deliveries === "snapshot") {
    return new DecantError(
      `${by.name} has only its header, and as the latest snapshot it would delete the ${rows(rowsRead)} of ${label === by.name ? "its last version" : label}.`,
      "Export it again. If the table is meant to be empty, run once with --full-refresh and --actions naming this source's bronze table, with --include-dependents.",
    );
  }
  return new DecantError(
    `${by.name} had ${rows(rowsRead)}, and now has only its header.`,
    `Export it again. If its rows are meant to go, move it out of the landing folder and run: dataform forget ${JSON.stringify(exactly(label, label === by.name ? "" : label))}`,
  );
}

export function sharesNone({ rowsRead, by }: Succession, { file }: Settings, lastRun: number): string {
  return (
    `${by.name} shares no row with its last version, whose ${rows(rowsRead)} it replaces. If each version is a delivery of its own, ` +
    `set "deliveries: append" in ${file}, and get those rows back with: dataform restore ${lastRun}`
  );
}

export function tied({ label, copy, between }: Tie): string {
  return (
    `${label} and ${copy} have the same content, and ${between} ranks between them. Nothing says which is the copy, ` +
    `so the rows rank as ${label}. If that is the copy, move both out of the landing folder, ` +
    `run: dataform forget ${JSON.stringify(label)}, and put ${copy} back.`
  );
}

/**
 * Which gone delivery a new file corrects, if any, and what to tell the user.
 * @param overlaps With each delivery that it may correct.
 */
export function correction(
  overlaps: Overlap[],
  { file }: Settings,
  lastRun: number,
): { corrects?: string; message: string; isSure: boolean } {
  const { label, other, otherRows, shared } = overlaps.reduce((best, each) =>
    each.shared >= best.shared ? each : best,
  );
  const name = nameOf(label);
  const earlier = name === nameOf(other) ? "the earlier file of that name" : other;
  if (shared === 0) {
    const message = `${name} shares no row with ${earlier}, so both stay${label === name ? "" : `, the new one as ${label}`}.`;
    const advice = `If the earlier should go: dataform forget ${JSON.stringify(exactly(other, label))}`;
    return { message: `${message} ${advice}`, isSure: true };
  }
  const message = `${name} has ${figure(shared)} of the ${rows(otherRows)} of ${earlier}, so it replaces them as a correction.`;
  if (shared * 2 >= otherRows) return { corrects: other, message, isSure: true };
  const advice = `If both should stay, set "deliveries: append" in ${file}, and get those rows back with: dataform restore ${lastRun}`;
  return { corrects: other, message: `${message} ${advice}`, isSure: false };
}

/** A warning, if most of a new file's rows are another's. */
export function repeats(
  { label, rows: all, other, shared }: Omit<Overlap, "otherRows">,
  { file }: Settings,
): string | undefined {
  if (shared * 2 <= all) return undefined;
  return (
    `${label} has ${rows(all)}, of which ${figure(shared)} equal rows of ${other}. Both are kept, so a model with no key counts these twice. ` +
    `If it replaces that file, move that one out of the landing folder and run: dataform forget ${JSON.stringify(exactly(other, label))}. ` +
    `If each file replaces all before it, set "deliveries: snapshot" in ${file}.`
  );
}
