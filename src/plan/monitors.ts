// Whether a source's deliveries look as they should: recent enough, and of the usual size.
import type { Freshness } from "../intake/contract";

/** A file, the first time that it came with this content. */
export interface Arrival {
  file: string;
  rows: number;
  runId: number;
  /** In milliseconds since 1970. */
  at: number;
}

export interface Finding {
  action: "warn" | "fail";
  /** It names files and counts, and holds no value of any row. There is none if all is well. */
  message?: string;
}

const RECENT = 10;
const FEWEST_TO_JUDGE = 3;
/** A delivery is far off if it is this many times the median, and twice the extreme, of the recent ones. */
const FACTOR = 3;
/** Between 3 rows and 12 there is nothing to tell. */
const LEAST_DIFFERENCE = 20;

const figure = (count: number): string => count.toLocaleString("en-US");

/** `arrivals` are earlier ones, oldest first. A file with only a header is a quiet day, which has its own notice. */
export function judgeSize(
  source: string,
  latest: Pick<Arrival, "file" | "rows">,
  arrivals: Arrival[],
): string | undefined {
  const sizes = arrivals
    .map(({ rows }) => rows)
    .filter(Boolean)
    .slice(-RECENT)
    .sort((a, b) => a - b);
  const [least = 0, median = 0, most = 0] = [sizes[0], sizes[sizes.length >> 1], sizes.at(-1)];
  const { file, rows } = latest;
  if (sizes.length < FEWEST_TO_JUDGE || rows === 0 || Math.abs(rows - median) < LEAST_DIFFERENCE)
    return undefined;
  const isSmall = rows * FACTOR <= median && rows * 2 <= least;
  if (!isSmall && !(rows >= median * FACTOR && rows >= most * 2)) return undefined;
  const usual = least === most ? figure(most) : `${figure(least)} to ${figure(most)}`;
  return (
    `${file} is far ${isSmall ? "smaller" : "larger"} than the recent deliveries of ${source}: it has ${figure(rows)} ` +
    `row${rows === 1 ? "" : "s"}, and the last ${sizes.length} had ${usual}. Check that it is the right export, and whole.`
  );
}

export function judgeFreshness(
  source: string,
  { warnAfter, failAfter }: Freshness,
  latest: Arrival | undefined,
  now: number,
): Finding {
  const strictest = failAfter ? "fail" : "warn";
  if (!latest) return { action: strictest, message: `${source} has had no delivery.` };
  const age = now - latest.at;
  const isFailed = failAfter !== undefined && age > failAfter.milliseconds;
  const limit = isFailed ? failAfter : warnAfter;
  if (!limit || age <= limit.milliseconds) return { action: strictest };
  return {
    action: isFailed ? "fail" : "warn",
    message:
      `${source} is stale: its latest delivery, ${latest.file}, came ${spanOf(age)} ago, ` +
      `and ${isFailed ? "failAfter" : "warnAfter"} is ${limit.text}.`,
  };
}

function spanOf(milliseconds: number): string {
  const units = { day: 86_400_000, hour: 3_600_000, minute: 60_000 };
  const [unit, size] = Object.entries(units).find(([, each]) => milliseconds >= 2 * each) ?? ["second", 1000];
  const count = Math.floor(milliseconds / size);
  return `${figure(count)} ${unit}${count === 1 ? "" : "s"}`;
}
