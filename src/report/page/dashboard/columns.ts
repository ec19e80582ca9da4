import { barY, plot, text } from "@observablehq/plot";
import { rounded, widthOf } from "../text";
import { drawBars } from "./bars";
import { DESCRIBED, labelAxis, MUTED, stacked, TIP, upright } from "./frame";
import { timeOf, totals, type Plotted, type Point } from "./points";

/** Upright bars in the query's order, with their totals on top when there is room. */
export function drawColumns(plotted: Plotted, points: Point[], width: number): Element {
  const { options, marks, room } = upright(plotted, width);
  const { axis, hasAll } = labelAxis(points, room);
  // A reader can tell which month lies between two others, but not which state.
  if (!hasAll && !points.some(({ label }) => timeOf(label))) return drawBars(plotted, points, width);
  const ends = totals(
    points,
    (point) => point.label,
    (value) => Math.max(0, value),
  );
  const valued = points.filter((point) => point.value !== null);
  const sums = [...totals(valued, (point) => point.label)].map(([label, sum]) => ({
    label,
    end: ends.get(label),
    total: rounded(sum, plotted.chart),
  }));
  const step = room / ends.size;
  const hasRoom = sums.every(({ total }) => widthOf(total, 11) + 4 <= step);
  return plot({
    ...options,
    x: {
      domain: [...ends.keys()],
      type: "band",
      padding: Math.max(0.25, 1 - 64 / step),
      paddingOuter: 0.15,
      round: false,
    },
    marks: [
      marks,
      axis,
      barY(points, {
        x: "label",
        y: "value",
        ...stacked(plotted),
        ...DESCRIBED,
        tip: { ...TIP, pointer: "x" },
      }),
      hasRoom
        ? text(sums, {
            x: "label",
            y: "end",
            text: "total",
            dy: -9,
            fontSize: 11,
            fill: MUTED,
            stroke: "white",
          })
        : null,
    ],
  });
}
