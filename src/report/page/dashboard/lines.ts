import { dot, line, plot, pointer, ruleX, text, tip, type Markish } from "@observablehq/plot";
import { shortened, widthOf } from "../text";
import { DESCRIBED, labelAxis, TIP, upright } from "./frame";
import { groups, type Plotted, type Point } from "./points";
import { timeAxis } from "./time-axis";

const MARK = "#b86e12";
/** Past this many to a series, dots would hide the line. */
const MOST_DOTS = 40;

/** One line per series. Dates and months are spaced as time is, and other labels evenly. */
export function drawLines(plotted: Plotted, points: Point[], width: number): Element {
  const { options, marks, room } = upright(plotted, width);
  const isTime = points[0]?.time !== undefined;
  const x = isTime ? "time" : "label";
  const valued = points.filter((point) => point.value !== null);
  const dotted = [...groups(valued, "series").values()].filter((each) => each.length <= MOST_DOTS).flat();
  const axis = isTime ? timeAxis(points, room) : labelAxis(points, room).axis;
  return plot({
    ...options,
    x: isTime ? { type: "utc", inset: 14 } : { type: "point", domain: [...groups(points, "label").keys()] },
    marks: [
      marks,
      axis,
      occasions(points, x, room),
      line(valued, {
        x,
        y: "value",
        z: "series",
        stroke: "colour",
        strokeWidth: 2,
        sort: isTime ? x : undefined,
      }),
      dot(dotted, { x, y: "value", fill: "colour", r: 3.5, stroke: "white", ariaLabel: "description" }),
      tip(points, pointer({ x, y: (point: Point) => point.value ?? 0, title: DESCRIBED.title, ...TIP })),
    ],
  });
}

/** A dashed rule at each mark. Its name is written where that overlaps no other, and is always in the tip. */
function occasions(points: Point[], x: "time" | "label", room: number): Markish {
  const labels = [...groups(points, "label").keys()];
  const position = (point: Point): number => (point.time ? Number(point.time) : labels.indexOf(point.label));
  const positions = points.map(position);
  const [first, last] = [Math.min(...positions), Math.max(...positions)];
  const marked = [
    ...groups(
      points.filter((point) => point.mark),
      "label",
    ).values(),
  ]
    .map(([point]) => point!)
    .sort((a, b) => position(a) - position(b));

  const taken = [0, 0];
  const names = marked.flatMap((point) => {
    const at = (room * (position(point) - first)) / (last - first || 1);
    const name = shortened(point.mark ?? "", Math.min(190, room / 2), 11);
    const width = widthOf(name, 11);
    const start = at + width > room ? at - width : at;
    const row = taken.findIndex((end) => end <= start);
    if (row < 0 || marked.length > 14) return [];
    taken[row] = start + width + 12;
    return text([point], {
      x,
      text: () => name,
      frameAnchor: "top",
      textAnchor: start < at ? "end" : "start",
      dy: row * 14 - 32,
      dx: start < at ? 2 : -2,
      fontSize: 11,
      fill: MARK,
    });
  });
  const rules = ruleX(marked, { x, stroke: MARK, strokeDasharray: "2 3", strokeOpacity: 0.7, insetTop: -4 });
  return marked.length > 0 ? [rules, names] : null;
}
