import type { Chart, Choice, Dashboard } from "../../data";
import { address, fill, fitted, html, type Child } from "../dom";
import { card, caveatOf, figures, gridTable, heading, legend, note } from "../parts";
import { grouped, NOTHING } from "../text";
import { drawBars } from "./bars";
import { drawColumns } from "./columns";
import { choiceIn, chosen, filterBar, partsOf } from "./filters";
import { drawLines } from "./lines";
import { allDigits, formatted } from "./numbers";
import { plotOf } from "./points";

const DRAW = { bar: drawBars, column: drawColumns, line: drawLines };

/** The page at #dashboard/<id>/<filter>=<value>/…, so that a choice outlasts a reload and can be sent on. */
export function dashboardPage(dashboard: Dashboard, path: string[]): Child {
  const { filters } = dashboard;
  const asTables = new Set<Chart>();
  const body = html("div");
  const show = (choice: Choice): void => {
    const headlines = dashboard.figures
      .map((figure) => chosen(figure, filters, choice))
      .map((figure) => ({
        title: figure.title,
        value: figure.isNumber ? formatted(figure.value, figure) : (figure.value ?? NOTHING),
        description: figure.unavailable ?? figure.description,
        caveat: figure.caveat,
      }));
    const cards = dashboard.charts.map((chart) => chartCard(chosen(chart, filters, choice), chart, asTables));
    fill(body, {}, [figures(headlines), html("div", { class: "charts" }, cards)]);
  };
  const choose = (choice: Choice): void => {
    history.replaceState(null, "", address("dashboard", dashboard.id, ...partsOf(filters, choice)));
    // Charts are drawn a frame later, and the page must not shrink and scroll meanwhile.
    body.style.minHeight = `${body.offsetHeight}px`;
    show(choice);
    setTimeout(() => body.style.removeProperty("min-height"), 500);
  };
  const start = choiceIn(filters, path);
  const unknown = path.filter((part) => part && !partsOf(filters, start).includes(part));
  show(start);
  return [
    heading(dashboard.title, dashboard.description),
    note(
      unknown.length > 0 && `The address asks for ${unknown.join(", ")}, which this report does not have.`,
    ),
    filters.length > 0 && filterBar(filters, start, choose),
    body,
  ];
}

/** `whole` is the chart with no filter, and `asTables` those whose Table button is down. */
function chartCard(chart: Chart & { caveat?: string }, whole: Chart, asTables: Set<Chart>): HTMLElement {
  const { grid, type } = chart;
  const cut = chart.isCut && `The query has more rows. These are its first ${grouped(grid.rows.length)}.`;
  const empty = chart.unavailable ?? (grid.rows.length === 0 && "There are no rows to show.");
  const content = empty ? note(empty) : type === "table" ? tableOf(chart) : drawing(chart, whole, DRAW[type]);
  const body = html("div", {}, content);
  const element = card(chart.title, chart.description, body, note(cut));
  element.classList.toggle("wide", chart.wide);
  if (chart.caveat) element.firstElementChild?.append(caveatOf("p", chart.caveat));
  if (empty || type === "table") return element;
  const button = tableSwitch(chart, body, (isDown) =>
    isDown ? asTables.add(whole) : asTables.delete(whole),
  );
  element.firstElementChild?.append(button);
  if (asTables.has(whole)) button.click();
  return element;
}

function tableOf({ grid, roles, units, locale }: Chart): HTMLElement {
  const formats = grid.columns.map(
    ({ name }) => units.find(([column]) => column === name.toLowerCase())?.[1],
  );
  const amounts = [...roles.values, ...[...formats.keys()].filter((index) => formats[index])];
  return gridTable(grid, amounts, (cell, index) =>
    formats[index] ? formatted(cell, formats[index]) : allDigits(cell, locale),
  );
}

function drawing(chart: Chart, whole: Chart, draw: (typeof DRAW)["bar"]): Child {
  const plot = plotOf(chart, whole);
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

function tableSwitch(chart: Chart, body: HTMLElement, switched: (isDown: boolean) => void): HTMLElement {
  const button = html("button", { "aria-pressed": "false" }, "Table");
  let numbers: HTMLElement | undefined;
  button.addEventListener("click", () => {
    if (!numbers) body.after((numbers = tableOf(chart)));
    numbers.hidden = Boolean(body.hidden);
    body.hidden = !numbers.hidden;
    button.setAttribute("aria-pressed", String(body.hidden));
    switched(Boolean(body.hidden));
  });
  return button;
}
