import type { Entry, Report } from "../../data";
import { LAYER_COLOURS } from "../../../inspect/lineage/colours";
import { downstreamOf, upstreamOf } from "../../../inspect/lineage/walk";
import { address, fill, html, type Child } from "../dom";
import { card, heading, legend, note, numeric, table } from "../parts";
import { grouped, NOTHING } from "../text";
import { columnDetails, tablesAround } from "./column";
import { detailsOf, linkTo } from "./details";
import { entityDiagram } from "./entities";
import { lineageDiagram } from "./lineage";

/** The page at #catalogue/<domain>/<table>/<column>. Choosing a table keeps the diagrams, and so the focus and the scroll. */
export function cataloguePage(report: Report): (path: string[]) => HTMLElement {
  const domains = report.domains.filter(({ id }) => report.catalogue.some((entry) => entry.domain === id));
  const drawer = html("aside", { class: "drawer", "aria-label": "Details", tabindex: -1 });
  let shown: { domain: string; page: HTMLElement } | undefined;
  let opener: Element | null = null;

  addEventListener("keydown", ({ key }) => {
    if (key === "Escape" && drawer.isConnected && shown) location.hash = address("catalogue", shown.domain);
  });

  return ([wanted, name, column]) => {
    const domain = (domains.find(({ id }) => id === wanted) ?? domains[0])?.id ?? "";
    if (shown?.domain !== domain)
      shown = { domain, page: html("div", {}, domainPage(report, domains, domain)) };
    const { page } = shown;
    const entry = report.catalogue.find((each) => each.name === name);
    const sides =
      entry &&
      (column === undefined
        ? [upstreamOf, downstreamOf].map((side) => side(report.catalogue, entry.name).add(entry.name))
        : tablesAround(report.columns, entry.name, column));
    highlight(page, entry, sides);
    if (!entry) {
      if (drawer.isConnected && (opener instanceof HTMLElement || opener instanceof SVGElement))
        opener.focus();
      drawer.remove();
      return page;
    }
    if (!drawer.contains(document.activeElement)) opener = document.activeElement;
    const close = address("catalogue", domain);
    const details =
      column === undefined ? detailsOf(entry, report, close) : columnDetails(entry, column, report, close);
    page.append(fill(drawer, {}, [details]));
    requestAnimationFrame(() => {
      drawer.scrollTop = 0;
      drawer.focus({ preventScroll: true });
      const chosen = opener?.matches("[data-name].chosen") ? opener : undefined;
      (chosen ?? page.querySelector(".chosen"))?.scrollIntoView({ block: "nearest", inline: "nearest" });
    });
    return page;
  };
}

function domainPage({ catalogue }: Report, domains: Report["domains"], domain: string): Child {
  const own = catalogue.filter((entry) => entry.domain === domain);
  const tabs = domains.map(({ id, title }) =>
    html("a", { href: address("catalogue", id), "aria-current": id === domain && "page" }, title),
  );
  const layers = Object.entries(LAYER_COLOURS).filter(([layer]) =>
    own.some((entry) => entry.layer === layer),
  );
  const entities = entityDiagram(own, catalogue);
  const tables = own.filter((entry) => entry.kind !== "files").toSorted(byLayer);
  return [
    heading("Catalogue", "Every table, where it comes from, and how it joins to the others."),
    tabs.length > 1 && html("nav", { class: "tabs", "aria-label": "Domains" }, tabs),
    own.length === 0
      ? note("The lake has no tables yet.")
      : [
          card(
            "Lineage",
            "Choose a table, and then a column, to trace what feeds it and what it feeds, and to see its checks and SQL.",
            legend(
              layers.map(([layer, { fill, stroke }]) => [
                layer.replace(/^./, (first) => first.toUpperCase()),
                fill,
                stroke,
              ]),
            ),
            lineageDiagram(own, catalogue),
          ),
          entities &&
            card(
              "Relationships",
              "Each line joins a foreign key to its table; the fork is the side with many rows.",
              entities,
            ),
          card(
            "Tables",
            undefined,
            table(
              ["Name", "Type", numeric("Rows"), { name: "Description", class: "prose" }],
              tables.map((entry) => [
                linkTo(entry),
                entry.kind,
                entry.rows === undefined ? NOTHING : grouped(entry.rows),
                entry.description,
              ]),
              "stacked",
            ),
          ),
        ],
  ];
}

/** Gold first, as that is what most readers look for. */
function byLayer(a: Entry, b: Entry): number {
  const rank = (entry: Entry): number => ["bronze", "silver", "gold"].indexOf(entry.layer ?? "");
  return rank(b) - rank(a) || a.name.localeCompare(b.name, "en");
}

function highlight(page: HTMLElement, entry: Entry | undefined, sides: Set<string>[] | undefined): void {
  const isOnPath = (...names: (string | undefined)[]): boolean =>
    sides?.some((side) => names.every((name) => side.has(name ?? ""))) ?? false;
  for (const element of page.querySelectorAll<SVGElement>("[data-name], [data-from]")) {
    const { name, from, to } = element.dataset;
    const isTraced = name === undefined ? isOnPath(from, to) : isOnPath(name);
    element.classList.toggle("chosen", name !== undefined && name === entry?.name);
    element.classList.toggle("traced", isTraced);
    element.classList.toggle("faded", entry !== undefined && !isTraced);
  }
}
