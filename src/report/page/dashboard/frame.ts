// What the three kinds of chart have in common.
import { axisX, axisY, gridY, ruleY, type Markish, type PlotOptions } from "@observablehq/plot";
import { FONT, rounded, shortened, widthOf } from "../text";
import { timeOf, type Plotted, type Point } from "./points";

export const INK = "#1c2530";
export const MUTED = "#5d6875";
export const RULE = "#c5ccd5";

export const TIP = { lineWidth: 26, fontSize: 12, stroke: RULE, pathFilter: "none" };

/** The channels of a point that the pointer and a screen reader can ask for its exact value. */
export const DESCRIBED = { title: "description", ariaLabel: "description" };

export function frame({ chart }: Plotted, width: number): PlotOptions {
  const style = { fontFamily: FONT, fontSize: "12px", color: INK, overflow: "visible" };
  return { width, style, ariaLabel: chart.title, color: { type: "identity" } };
}

/** For a chart whose values go up the page. */
export function upright(
  plot: Plotted,
  width: number,
): { options: PlotOptions; marks: Markish[]; room: number } {
  const { chart, extent } = plot;
  const tickFormat = (value: number): string => rounded(value, chart);
  const marginLeft = widthOf(`${chart.prefix}${extent[0] < 0 ? "-" : ""}888M${chart.suffix}`) + 10;
  const marginRight = 16;
  const height = chart.roles.panel === undefined ? 270 : 170;
  const areWhole = chart.roles.values.every((index) => chart.grid.columns[index]?.kind === "integer");
  const ticks = areWhole ? Math.min(4, extent[1] - extent[0]) : 4;
  return {
    options: {
      ...frame(plot, width),
      height,
      marginLeft,
      marginRight,
      marginTop: 22,
      y: { domain: extent, nice: ticks },
    },
    marks: [
      gridY({ ticks, stroke: "#e8ebef", strokeOpacity: 1 }),
      axisY({ ticks, tickFormat, tickSize: 0, tickPadding: 8, label: null, color: MUTED }),
      ruleY([0], { stroke: RULE }),
    ],
    room: width - marginLeft - marginRight,
  };
}

/** Labels under a chart. Times are thinned out to fit; other labels are cut, or slanted when that leaves too little. */
export function labelAxis(points: Point[], room: number): { axis: Markish; marginBottom: number } {
  const names = new Map(points.map(({ label }) => [label, spelled(label)]));
  const isTime = points.some(({ label }) => timeOf(label));
  const step = room / names.size;
  const widest = Math.max(...[...names.values()].map((name) => widthOf(name)));
  const isSlanted = !isTime && widest + 6 > step;
  const longest = Math.min(widest, 110);
  const every = Math.ceil((isSlanted ? 18 : widest + (isTime ? 14 : 6)) / step);
  const axis = axisX(
    [...names.keys()].filter((_, index) => index % every === 0),
    {
      tickFormat: (label: string) => shortened(names.get(label) ?? "", isSlanted ? longest : widest),
      tickRotate: isSlanted ? -40 : 0,
      tickSize: 0,
      tickPadding: 9,
      label: null,
      color: MUTED,
    },
  );
  return { axis, marginBottom: isSlanted ? longest * 0.65 + 24 : 28 };
}

const MONTH = new Intl.DateTimeFormat("en", { month: "short", year: "numeric", timeZone: "UTC" });

function spelled(label: string): string {
  const month = /^\d{4}-\d\d$/.test(label) && timeOf(label);
  return month ? MONTH.format(month) : label;
}
