import { barY, plot, text } from "@observablehq/plot";
import { widthOf } from "../text";
import { drawBars } from "./bars";
import { DESCRIBED, labelAxis, MUTED, stacked, TIP, upright } from "./frame";
import { timeOf, totals, totalTexts, type Plotted, type Point } from "./points";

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
  const step = room / ends.size;
  const sums = [false, true]
    .map((isShort) =>
      [...totalTexts(plotted.chart, points, isShort)].map(([label, total]) => ({
        label,
        end: ends.get(label),
        total,
      })),
    )
    .find((all) => all.every(({ total }) => widthOf(total, 11) + 4 <= step));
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
      sums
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
