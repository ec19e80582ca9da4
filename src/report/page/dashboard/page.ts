import type { Chart, Dashboard } from "../../data";
import { fitted, html, type Child } from "../dom";
import { card, figures, gridTable, heading, legend, note } from "../parts";
import { exact, grouped, NOTHING } from "../text";
import { drawBars } from "./bars";
import { drawColumns } from "./columns";
import { drawLines } from "./lines";
import { plotOf } from "./points";

const DRAW = { bar: drawBars, column: drawColumns, line: drawLines };

export function dashboardPage(dashboard: Dashboard): Child {
  const headlines = dashboard.figures.map((figure) => ({
    title: figure.title,
    value: figure.isNumber ? exact(figure.value, figure) : (figure.value ?? NOTHING),
    description: figure.unavailable ?? figure.description,
  }));
  return [
    heading(dashboard.title, dashboard.description),
    figures(headlines),
    html("div", { class: "charts" }, dashboard.charts.map(chartCard)),
  ];
}

function chartCard(chart: Chart): HTMLElement {
  const { grid, type } = chart;
  const cut = chart.isCut && `The query has more rows. These are its first ${grouped(grid.rows.length)}.`;
  const empty = chart.unavailable ?? (grid.rows.length === 0 && "There are no rows to show.");
  const content = empty ? note(empty) : type === "table" ? gridTable(grid) : drawing(chart, DRAW[type]);
  const body = html("div", {}, content);
  const element = card(chart.title, chart.description, body, note(cut));
  element.classList.toggle("wide", chart.wide);
  if (!empty && type !== "table") element.firstElementChild?.append(tableSwitch(chart, body));
  return element;
}

function drawing(chart: Chart, draw: (typeof DRAW)["bar"]): Child {
  const plot = plotOf(chart);
  const panels = plot.panels.map(({ title, points }) =>
    html(
      "div",
      {},
      title !== undefined && html("h3", {}, title),
      fitted((width) => draw(plot, points, width)),
    ),
  );
  return [
    plot.legend.length > 0 && legend(plot.legend),
    html("div", { class: chart.roles.panel === undefined ? "" : "panels" }, panels),
    note(plot.omission),
  ];
}

function tableSwitch({ grid, roles }: Chart, body: HTMLElement): HTMLElement {
  const button = html("button", { "aria-pressed": "false" }, "Table");
  let numbers: HTMLElement | undefined;
  button.addEventListener("click", () => {
    if (!numbers) body.after((numbers = gridTable(grid, roles.values)));
    numbers.hidden = Boolean(body.hidden);
    body.hidden = !numbers.hidden;
    button.setAttribute("aria-pressed", String(body.hidden));
  });
  return button;
}
