// What a file's name says: which delivery it labels, how it ranks, and which series it is in.
import type { FileOrder } from "../../intake/contract";

const VERSION = /#(\d+)$/;

/** The landing file that a delivery came from. */
export function nameOf(label: string): string {
  return label.replace(VERSION, "");
}

/** 1 for the first delivery under a name, and so on. */
export function versionOf(label: string): number {
  return Number(VERSION.exec(label)?.[1] ?? 1);
}

export function labelOf(name: string, version: number): string {
  return version > 1 || VERSION.test(name) ? `${name}#${version}` : name;
}

/** A name as it ranks: in lower case, with no extensions, and with each run of digits 20 long. */
export interface Reading {
  stem: string;
  folder: string;
}

/** `dedupe.LATER_FILE` in the includes does the same in SQL. */
export function readingOf(label: string): Reading {
  const parts = `/${label.toLowerCase()}/`
    .replace(/(\.[a-z][a-z0-9]*)?(\.gz)?(#[0-9]+)?\//g, "\t")
    .replace(/[0-9]+/g, (digits) => digits.replace(/^0+/, "").padStart(20, "0"))
    .split("\t");
  return { stem: parts.at(-2) ?? "", folder: parts.slice(0, -2).join("\t") };
}

/** Equal for texts that are equal but for their digits. */
export function seriesOf(text: string): string {
  return text.replace(/[0-9]+/g, "0");
}

export interface Ranked {
  label: string;
  modified?: number;
}

/** Earliest first. A delivery whose time is not known comes before any whose time is. */
export function ranked<T extends Ranked>(deliveries: T[], order: FileOrder = "name"): T[] {
  const keyed = deliveries.map((delivery) => {
    const { label, modified = Number.MIN_SAFE_INTEGER } = delivery;
    const { stem, folder } = readingOf(label);
    // Engines compare text by its bytes in UTF-8.
    const [key, bytes] = [Buffer.from(`${stem}${folder}\t`), Buffer.from(label)];
    return { delivery, time: order === "modified" ? modified : 0, key, length: [...label].length, bytes };
  });
  return keyed
    .sort(
      (a, b) => a.time - b.time || a.key.compare(b.key) || a.length - b.length || a.bytes.compare(b.bytes),
    )
    .map(({ delivery }) => delivery);
}

/** Whether includes that rank names letter by letter would put these deliveries, earliest first, in another order. */
export function differsByLetter(labels: string[]): boolean {
  const keys = labels.map((label) => Buffer.from(`${label.slice(label.lastIndexOf("/") + 1)}\0${label}`));
  return keys.some((key, index) => index > 0 && key.compare(keys[index - 1]!) < 0);
}
