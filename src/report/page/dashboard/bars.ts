import { axisY, barX, plot, ruleX, text } from "@observablehq/plot";
import { shortened, widthOf } from "../text";
import { DESCRIBED, frame, MUTED, RULE, stacked, TIP } from "./frame";
import { totals, totalTexts, type Plotted, type Point } from "./points";

/** Horizontal bars in the query's order, each with its total at its end. */
export function drawBars(plotted: Plotted, points: Point[], width: number): Element {
  const { chart, extent, panels } = plotted;
  const ends = totals(
    points,
    (point) => point.label,
    (value) => Math.max(0, value),
  );
  const labels = [...ends.keys()];
  const widestTotal = (isShort: boolean): number =>
    Math.max(
      0,
      ...panels.flatMap((panel) =>
        [...totalTexts(chart, panel.points, isShort).values()].map((each) => widthOf(each)),
      ),
    );
  const isShort = widestTotal(false) > width / 3;
  const texts = totalTexts(chart, points, isShort);

  // Panels take the same margins, or equal values would get bars of different lengths.
  const widest = Math.max(...panels.flatMap((panel) => panel.points.map((point) => widthOf(point.label))));
  const labelWidth = Math.min(widest, width * 0.55, width * 0.72 - widestTotal(isShort));
  const step = panels.length > 1 ? 25 : width < 400 ? 28 : Math.min(40, Math.max(25, 330 / labels.length));
  const thickness = Math.min(22, step - 8);
  return plot({
    ...frame(plotted, width),
    height: labels.length * step + 6,
    marginTop: 3,
    marginBottom: 3,
    marginLeft: labelWidth + 10,
    marginRight: widestTotal(isShort) + 12,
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
      text([...texts.keys()], {
        y: (label: string) => label,
        x: (label: string) => ends.get(label),
        text: (label: string) => texts.get(label),
        textAnchor: "start",
        dx: 6,
        fill: MUTED,
      }),
    ],
  });
}
