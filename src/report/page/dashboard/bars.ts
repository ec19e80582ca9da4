import { axisY, barX, plot, ruleX, text } from "@observablehq/plot";
import { rounded, shortened, widthOf } from "../text";
import { DESCRIBED, frame, MUTED, RULE, stacked, TIP } from "./frame";
import { totals, type Plotted, type Point } from "./points";

/** Horizontal bars in the query's order, each with its total at its end. */
export function drawBars(plotted: Plotted, points: Point[], width: number): Element {
  const { chart, extent, panels } = plotted;
  const sums = totals(points, (point) => point.label);
  const ends = totals(
    points,
    (point) => point.label,
    (value) => Math.max(0, value),
  );
  const labels = [...sums.keys()];
  const valued = [...new Set(points.filter((point) => point.value !== null).map((point) => point.label))];

  // Panels take the same margins, or equal values would get bars of different lengths.
  const widest = Math.max(...panels.flatMap((panel) => panel.points.map((point) => widthOf(point.label))));
  const labelWidth = Math.min(widest, width * 0.55);
  const step = panels.length > 1 ? 25 : width < 400 ? 28 : Math.min(40, Math.max(25, 330 / labels.length));
  const thickness = Math.min(22, step - 8);
  return plot({
    ...frame(plotted, width),
    height: labels.length * step + 6,
    marginTop: 3,
    marginBottom: 3,
    marginLeft: labelWidth + 10,
    marginRight: widthOf(rounded(extent[1], chart)) + 12,
    x: { domain: extent, axis: null },
    y: { domain: labels, type: "band", paddingInner: 1 - thickness / step, paddingOuter: 0.15 },
    marks: [
      axisY({
        tickFormat: (label: string) => shortened(label, labelWidth),
        tickSize: 0,
        tickPadding: 10,
        label: null,
      }),
      barX(points, {
        y: "label",
        x: "value",
        ...stacked(plotted),
        ...DESCRIBED,
        tip: { ...TIP, pointer: "y" },
      }),
      ruleX([0], { stroke: RULE }),
      text(valued, {
        y: (label: string) => label,
        x: (label: string) => ends.get(label),
        text: (label: string) => rounded(sums.get(label) ?? 0, chart),
        textAnchor: "start",
        dx: 6,
        fill: MUTED,
      }),
    ],
  });
}
