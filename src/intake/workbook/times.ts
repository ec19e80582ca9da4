// A workbook's dates and times have no zone, so all of this is done in UTC, whatever the machine's zone.
import type { Cell } from "./book";

const DAY = 86_400_000;
const DAY_ZERO = Date.UTC(1899, 11, 30);
const DAYS_TO_1904 = 1_462;
const YEAR_ONE = -693_593;
const YEAR_10000 = 2_958_466;

export interface TimeFormat {
  kind: "date" | "time" | "duration";
  showsMilliseconds?: boolean;
}

/** A count of days as its format shows it. One that is no date, which a sheet shows as ####, stays a number. */
export function fromSerial(days: number, format: TimeFormat, is1904: boolean): Cell {
  // Serial numbers fall a hair short, so they are rounded.
  const step = format.showsMilliseconds ? 1 : 10;
  const time = Math.round((days * DAY) / step) * step;
  const offset = is1904 ? DAYS_TO_1904 : 0;
  if (!(days >= YEAR_ONE && time / DAY + offset < YEAR_10000)) return days;
  // Under a format with no date, a small number is a sum of hours, and a large one is a moment.
  const isSpan = format.kind === "time" ? days < 366 : format.kind === "duration";
  if (isSpan || (!is1904 && time >= 0 && time < DAY)) return span(time);
  // Excel counts a 29 February 1900, which there never was.
  const isEarly = !is1904 && time >= DAY && time < 60 * DAY;
  return moment(DAY_ZERO + time + (offset + Number(isEarly)) * DAY);
}

const CLOCK = String.raw`(\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?(?:Z|[+-]\d\d:?\d\d)?`;
const MOMENT = new RegExp(String.raw`^(\d{4}-\d\d-\d\d)(?:[T ]${CLOCK}|Z)?$`);
const TIME = new RegExp(`^T?${CLOCK}$`);
const PERIOD = /^(-)?P(?:0+Y)?(?:0+M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/;

/** An ISO 8601 date, time or period, by the clock that it states. Anything else stays text. */
export function fromIso(text: string, format?: TimeFormat): Cell {
  const [, day, ...clock] = MOMENT.exec(text) ?? [];
  if (day) {
    const midnight = Date.parse(day);
    if (Number.isNaN(midnight) || !new Date(midnight).toISOString().startsWith(day)) return text;
    const time = midnight + milliseconds(clock);
    const days = (time - DAY_ZERO) / DAY;
    const isSpan = days >= 0 && days < (format && format.kind !== "date" ? 366 : 1);
    return isSpan || format?.kind === "duration" ? span(time - DAY_ZERO) : moment(time);
  }
  const time = TIME.exec(text);
  if (time) return span(milliseconds(time.slice(1)));
  const [isPeriod, sign, days = 0, ...rest] = PERIOD.exec(text) ?? [];
  return isPeriod ? span((sign ? -1 : 1) * (Number(days) * DAY + milliseconds(rest))) : text;
}

function milliseconds([hours = "0", minutes = "0", seconds = "0"]: (string | undefined)[]): number {
  return Math.round((Number(hours) * 3_600 + Number(minutes) * 60 + Number(seconds)) * 1_000);
}

function moment(time: number): Cell {
  const iso = new Date(time).toISOString();
  if (time % DAY === 0) return { kind: "date", text: iso.slice(0, 10) };
  return { kind: "timestamp", text: iso.replace("T", " ").replace(/(\.000)?Z$/, "") };
}

/** Hours go on past 24. */
function span(time: number): Cell {
  const size = Math.abs(time);
  const pad = (part: number, digits = 2): string => String(Math.floor(part)).padStart(digits, "0");
  const clock = `${pad(size / 3_600_000)}:${pad((size / 60_000) % 60)}:${pad((size / 1_000) % 60)}`;
  const fraction = size % 1_000 ? `.${pad(size % 1_000, 3)}` : "";
  return { kind: "time", text: (time < 0 ? "-" : "") + clock + fraction };
}
