import type { Capped } from "../data";

export const NOTHING = "–";
export const FONT = 'Inter, system-ui, "Segoe UI", Helvetica, Arial, sans-serif';

/** Groups the digits of a number without parsing it, so that none is lost. */
export function grouped(value: string | number): string {
  return String(value).replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function share(part: number, whole: number): string {
  const percent = whole === 0 ? 0 : (100 * part) / whole;
  // Rounding must not make a few rows look like none, or most like all.
  if (percent > 0 && percent < 0.1) return "<0.1%";
  return percent > 99.9 && percent < 100 ? ">99.9%" : `${Number(percent.toFixed(1))}%`;
}

export function moment(iso: string): string {
  return `${iso.slice(0, 10)} ${iso.slice(11, 16)} UTC`;
}

/** Says that a list was cut, and where the rest is. */
export function cutNote({ shown, total }: Capped<unknown>, which: string, rest: string): string | undefined {
  if (shown.length >= total) return undefined;
  return `These are the ${which} ${grouped(shown.length)} of ${grouped(total)}. ${rest}`;
}

const ruler = document.createElement("canvas").getContext("2d")!;

export function widthOf(text: string, size = 12, weight = 400): number {
  ruler.font = `${weight} ${size}px ${FONT}`;
  return Math.ceil(ruler.measureText(text).width);
}

/** One line of at most `width` pixels, as SVG cannot cut text by itself. */
export function shortened(text: string, width: number, size = 12, weight = 400): string {
  const line = text.replace(/\s+/g, " ");
  if (widthOf(line, size, weight) <= width) return line;
  const characters = [...line];
  while (characters.length > 1 && widthOf(`${characters.join("")}…`, size, weight) > width) characters.pop();
  return `${characters.join("")}…`;
}

/** A name in at most `most` lines, broken after underscores and the like. */
export function wrapped(name: string, width: number, most: number, size: number, weight: number): string[] {
  const lines: string[] = [];
  for (const word of name.split(/(?<=[_ .-])/)) {
    const last = lines.at(-1);
    const joins =
      last !== undefined && (lines.length === most || widthOf(last + word, size, weight) <= width);
    lines.push(joins ? lines.pop() + word : word);
  }
  return lines.map((line) => shortened(line, width * 1.15, size, weight));
}
