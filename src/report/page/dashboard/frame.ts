// What the three kinds of chart have in common.
import { axisX, axisY, gridY, ruleY, type Markish, type PlotOptions } from "@observablehq/plot";
import { FONT, shortened, widthOf } from "../text";
import { compact } from "./numbers";
import { timeOf, type Plotted, type Point } from "./points";

export const INK = "#1c2530";
export const MUTED = "#5d6875";
export const RULE = "#c5ccd5";

export const TIP = { lineWidth: 26, fontSize: 12, stroke: RULE, pathFilter: "none" };

/** The channels of a point that the pointer and a screen reader can ask for its exact value. */
export const DESCRIBED = { title: "description", ariaLabel: "description" };

/** Every stack has its series in the legend's order, whatever the query's. */
export function stacked({ series }: Plotted): { z: string; order: string[]; fill: string } {
  return { z: "series", order: series, fill: "colour" };
}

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
  const tickFormat = (value: number): string => compact(value, chart);
  const usual = `${chart.prefix}${extent[0] < 0 ? "-" : ""}888M${chart.suffix}`;
  const marginLeft = Math.max(...[usual, ...extent.map(tickFormat)].map((text) => widthOf(text))) + 10;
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
      marginTop: chart.roles.mark === undefined ? 18 : 34,
      marginBottom: 36,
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

/** Labels under a chart, thinned out to fit. */
export function labelAxis(points: Point[], room: number): { axis: Markish; hasAll: boolean } {
  const names = new Map(points.map(({ label }) => [label, shortened(spelled(label), 140)]));
  const widest = Math.max(...[...names.values()].map((name) => widthOf(name)));
  const step = room / names.size;
  const every = widest + 2 <= step ? 1 : Math.ceil((widest + 14) / step);
  const axis = axisX(
    [...names.keys()].filter((_, index) => index % every === 0),
    {
      tickFormat: (label: string) => names.get(label),
      tickSize: every > 1 ? 4 : 0,
      label: null,
      color: MUTED,
    },
  );
  return { axis, hasAll: every === 1 };
}

const MONTH = new Intl.DateTimeFormat("en", { month: "short", year: "numeric", timeZone: "UTC" });

function spelled(label: string): string {
  const month = /^\d{4}-\d\d$/.test(label) && timeOf(label);
  return month ? MONTH.format(month) : label;
}
