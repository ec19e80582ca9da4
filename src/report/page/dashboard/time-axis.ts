import { axisX, type Markish } from "@observablehq/plot";
import { MUTED } from "./frame";
import type { Point } from "./points";

const DAY = 86_400_000;

const format = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat =>
  new Intl.DateTimeFormat("en", { ...options, timeZone: "UTC" });

/** A tick's first line, and a second that is written only when it changes. The first that fits all ticks is used. */
const SPELLINGS: [RegExp, Intl.DateTimeFormat, Intl.DateTimeFormat?][] = [
  [/-01-01T00:00/, format({ year: "numeric" })],
  [/-01T00:00/, format({ month: "short" }), format({ year: "numeric" })],
  [/T00:00/, format({ day: "numeric" }), format({ month: "short", year: "numeric" })],
  [/./, format({ timeStyle: "short", hourCycle: "h23" }), format({ dateStyle: "medium" })],
];

export function timeAxis(points: Point[], room: number): Markish {
  const times = [...new Set(points.map((point) => Number(point.time)))].sort((a, b) => a - b);
  const span = times.at(-1)! - times[0]!;
  const most = Math.max(3, Math.floor(room / 70));
  // Left to itself, the axis would put weeks between a few months, and hours between a few days.
  const isSpread = times.every(
    (time, index) => index === 0 || (room * (time - times[index - 1]!)) / span > 34,
  );
  const isDaily = span >= DAY && span < most * DAY;
  const ticks = isSpread ? times.map((time) => new Date(time)) : isDaily ? "day" : most;
  return axisX({ ticks, tickFormat, tickSize: 4, label: null, color: MUTED });
}

function tickFormat(tick: Date, index: number, ticks: Date[] = [tick]): string {
  const [, first, second] = SPELLINGS.find(([fits]) => ticks.every((each) => fits.test(each.toISOString())))!;
  const isNew = second && (index === 0 || second.format(ticks[index - 1]) !== second.format(tick));
  return isNew ? `${first.format(tick)}\n${second.format(tick)}` : first.format(tick);
}
