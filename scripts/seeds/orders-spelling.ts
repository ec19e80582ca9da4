// The several ways in which the orders systems write one value.
import type { Random } from "./random";

const DAY_MS = 86_400_000;
const isoDays = new Map<number, string>();

/** @param day From 2025-01-01. */
export function iso(day: number): string {
  let text = isoDays.get(day);
  if (!text)
    isoDays.set(day, (text = new Date(Date.UTC(2025, 0, 1) + day * DAY_MS).toISOString().slice(0, 10)));
  return text;
}

export function dayFirst(day: number): string {
  return iso(day).split("-").reverse().join("/");
}

export function anyDate(day: number, random: Random): string {
  return random.pick([iso, dayFirst, () => iso(day).replaceAll("-", "/")])(day);
}

export function anyTimestamp(day: number, random: Random): string {
  const time = `${random.int(10, 19)}:${random.pick(["00", "15", "40"])}`;
  return random.chance(0.5) ? `${iso(day)}T${time}:00` : `${dayFirst(day)} ${time}`;
}

export function anyAmount(cents: number, random: Random): string {
  const text = String(cents / 100);
  return random.chance(0.04) ? text.replace(".", ",") : text;
}

export function code(letter: string, number: number, digits: number): string {
  return letter + String(number).padStart(digits, "0");
}

export function anyCase(key: string, random: Random): string {
  return random.chance(0.05) ? key.toLowerCase() : key;
}

export function* jsonArray(records: Iterable<object>): Iterable<string> {
  let line = "[";
  for (const record of records) {
    yield line === "[" ? line : `${line},`;
    line = `  ${JSON.stringify(record)}`;
  }
  yield line;
  yield "]";
}

/** A city, and the ways to write its state. */
export const PLACES = [
  ["Chapecó", ["SC", "Santa Catarina", "Sta Catarina", "S. Catarina"]],
  ["Sorocaba", ["SP", "São Paulo", "sao paulo"]],
  ["Petrópolis", ["RJ", "Rio de Janeiro", "rio de janeiro"]],
  ["Cascavel", ["PR", "Paraná", "parana"]],
  ["Caruaru", ["PE", "Pernambuco"]],
  ["Anápolis", ["GO", "Goiás", "goias"]],
  ["Santarém", ["PA", "Pará"]],
  ["Pelotas", ["RS", "Rio Grande do Sul", "R. G. do Sul"]],
] as const;
