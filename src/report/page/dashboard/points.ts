import type { Cell, Chart } from "../../data";
import { brief, formatted, sumOf } from "./numbers";

const PALETTE = ["#2b5f8f", "#dd9435", "#4ea69a", "#b0506a", "#8fb4d9", "#6b5b9a", "#8a7a52"];
const OTHERS = "#b4bcc6";
const MOST_LABELS = { bar: 30, column: 120, line: Infinity, table: Infinity };
const MOST_PANELS = 12;

export interface Point {
  label: string;
  /** The label as a time, if every label is one. */
  time?: Date;
  series: string;
  panel: string;
  /** For drawing only: `cell` has the exact figure. */
  value: number | null;
  cell: Cell;
  description: string;
  mark: Cell;
  colour: string;
}

export interface Plotted {
  chart: Chart;
  panels: { title?: string; points: Point[] }[];
  /** The coloured ones first. */
  series: string[];
  legend: [series: string, colour: string][];
  /** Of the values, stacked unless the chart is a line. All panels share it. */
  extent: [number, number];
  /** What the drawing leaves to the table. */
  omission?: string;
}

/** Turns a chart's rows into one point per value. A series keeps the colour that it has with no filter, in `whole`. */
export function plotOf(chart: Chart, whole: Chart): Plotted {
  const all = pointsOf(chart);
  const omitted: string[] = [];
  const first = (names: string[], most: number, what: string): string[] => {
    if (names.length > most) omitted.push(`${most} of ${names.length} ${what}`);
    return names.slice(0, most);
  };
  const colours = coloursOf(chart, all, coloursOf(whole, pointsOf(whole)));
  const coloured = all.map((point) => ({ ...point, colour: colours.get(point.series) ?? OTHERS }));
  const hasOthers = coloured.some((point) => point.colour === OTHERS);
  const legend = hasOthers ? [...colours, ["All others", OTHERS] as [string, string]] : [...colours];

  const byPanel = groups(coloured, "panel");
  const panels = first([...byPanel.keys()], MOST_PANELS, "panels").map((title) => {
    const points = byPanel.get(title) ?? [];
    const labels = new Set(first([...groups(points, "label").keys()], MOST_LABELS[chart.type], "labels"));
    return {
      title: chart.roles.panel === undefined ? undefined : title,
      points: points.filter((point) => labels.has(point.label)),
    };
  });
  const ends = panels.flatMap(({ points }) =>
    chart.type === "line" ? points.map((point) => point.value ?? 0) : stackEnds(points),
  );
  const [low, high] = [Math.min(0, ...ends), Math.max(0, ...ends)];
  const omission = `The drawing has ${[...new Set(omitted)].join("; ")}. The table has the rest.`;
  return {
    chart,
    panels,
    series: [...new Set([...colours.keys(), ...all.map((point) => point.series)])],
    // Bars that are coloured by their own label need none.
    legend:
      (legend.length > 1 || (chart.grid !== whole.grid && chart.roles.series !== undefined)) &&
      chart.roles.series !== chart.roles.label
        ? legend
        : [],
    extent: [low, low === high ? 1 : high],
    omission: omitted.length > 0 ? omission : undefined,
  };
}

/** The largest series get a colour each. Columns of values get theirs in the order declared. */
function coloursOf(
  { roles }: Chart,
  points: Omit<Point, "colour">[],
  given = new Map<string, string>(),
): Map<string, string> {
  const sizes = [...totals(points, (point) => point.series, Math.abs)];
  if (roles.series !== undefined) sizes.sort((a, b) => b[1] - a[1]);
  const largest = sizes.slice(0, PALETTE.length).map(([series]) => series);
  const free = PALETTE.filter((colour) => !largest.some((series) => given.get(series) === colour));
  return new Map(largest.map((series) => [series, given.get(series) ?? free.shift()!]));
}

/** Each label's total as text: exact and in the chart's format if it has one, unless it must be short. */
export function totalTexts(chart: Chart, points: Point[], isShort: boolean): Map<string, string> {
  const valued = points.filter((point) => point.value !== null);
  return new Map(
    [...groups(valued, "label")].map(([label, stack]) => {
      const sum = sumOf(stack.map((point) => point.cell));
      return [label, chart.digits && !isShort ? formatted(sum, chart) : brief(Number(sum), chart)];
    }),
  );
}

function pointsOf(chart: Chart): Omit<Point, "colour">[] {
  const { grid, roles } = chart;
  const text = (row: Cell[], index: number | undefined): string =>
    index === undefined ? "" : (row[index] ?? "(none)");
  const times = grid.rows.map((row) => timeOf(text(row, roles.label)));
  const isTime = times.every(Boolean);
  return grid.rows.flatMap((row, at) =>
    roles.values.map((index) => {
      const cell = row[index] ?? null;
      const [label, panel] = [text(row, roles.label), text(row, roles.panel)];
      const series = roles.values.length > 1 ? grid.columns[index]!.name : text(row, roles.series);
      const mark = roles.mark === undefined ? null : (row[roles.mark] ?? null);
      const subject = [...new Set([panel, label, series, mark])].filter(Boolean).join(", ");
      return {
        label,
        time: isTime ? times[at] : undefined,
        series,
        panel,
        value: cell !== null && Number.isFinite(Number(cell)) ? Number(cell) : null,
        cell,
        description: `${subject}: ${formatted(cell, chart)}`,
        mark,
      };
    }),
  );
}

/** A month, a date or a timestamp, in UTC whatever the reader's zone. */
export function timeOf(label: string): Date | undefined {
  const [, month, day = "-01", time = "00:00:00"] =
    /^(\d{4}-\d\d)(-\d\d)?(?: (\d\d:\d\d:\d\d(?:\.\d+)?)(?:\+00)?)?$/.exec(label) ?? [];
  const date = new Date(`${month}${day}T${time}Z`);
  return month && !Number.isNaN(date.getTime()) ? date : undefined;
}

export function groups<P extends Omit<Point, "colour">>(
  points: P[],
  key: "label" | "series" | "panel",
): Map<string, P[]> {
  const found = new Map<string, P[]>();
  for (const point of points) {
    if (!found.has(point[key])) found.set(point[key], []);
    found.get(point[key])!.push(point);
  }
  return found;
}

export function totals<P extends Pick<Point, "value">>(
  points: P[],
  key: (point: P) => string,
  part: (value: number) => number = (value) => value,
): Map<string, number> {
  const sums = new Map<string, number>();
  for (const point of points) sums.set(key(point), (sums.get(key(point)) ?? 0) + part(point.value ?? 0));
  return sums;
}

/** Positive values stack one way from zero, and negative ones the other. */
function stackEnds(points: Point[]): number[] {
  return [Math.max, Math.min].flatMap((side) => [
    ...totals(
      points,
      (point) => point.label,
      (value) => side(0, value),
    ).values(),
  ]);
}
