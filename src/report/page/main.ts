import type { Report } from "../data";
import { cataloguePage } from "./catalogue/page";
import { dashboardPage } from "./dashboard/page";
import { address, disclosure, fill, html, type Child } from "./dom";
import { qualityPage } from "./quality/page";
import { FONT, moment } from "./text";

const report = JSON.parse(document.getElementById("report")!.textContent) as Report;

interface Page {
  path: string[];
  title: string;
  /** Takes what follows `path` in the address. */
  show(rest: string[]): Child;
}

const pages: Page[] = [
  ...report.dashboards.map((dashboard) => ({
    path: ["dashboard", dashboard.id],
    title: dashboard.title,
    show: (rest: string[]) => dashboardPage(dashboard, rest),
  })),
  { path: ["quality"], title: "Quality", show: () => qualityPage(report) },
  { path: ["catalogue"], title: "Catalogue", show: cataloguePage(report) },
];

const links = pages.map(({ path, title }) => html("a", { href: address(...path), class: path[0] }, title));
const main = html("main");

function notices({ id, failed, latest, isSample }: Report["run"]): Child {
  const notice = (tone: string, ...text: Child[]): Child => html("p", { class: `notice ${tone}` }, text);
  const why = html("a", { href: address("quality") }, "See why");
  return html(
    "div",
    { class: "notices" },
    failed &&
      notice("bad", `Run ${id} failed and changed no table, so its files are not in these figures. `, why),
    id < latest && notice("plain", `This is the lake as run ${id} left it. The latest run is ${latest}.`),
    isSample && notice("plain", "These figures come from made-up sample files."),
  );
}

function partsOfAddress(): string[] {
  try {
    return location.hash.slice(1).split("/").map(decodeURIComponent);
  } catch {
    return [];
  }
}

function route(): void {
  const parts = partsOfAddress();
  const page = pages.find(({ path }) => path.every((part, index) => part === parts[index])) ?? pages[0]!;
  const content = page.show(parts.slice(page.path.length));
  // The catalogue hands back the same element when only the chosen table has changed.
  if (content === main.firstChild) return;
  fill(main, {}, [content]);
  links.forEach((link, index) => link.setAttribute("aria-current", pages[index] === page ? "page" : "false"));
  document.title = `${page.title} · Decant report`;
  scrollTo(0, 0);
}

document.body.style.fontFamily = FONT;
document.body.append(
  html(
    "header",
    { class: "top" },
    html(
      "div",
      {},
      html("strong", {}, "Decant"),
      html("nav", { "aria-label": "Pages" }, links),
      html("span", {}, `Run ${report.run.id} · ${moment(report.run.finishedAt)}`),
    ),
  ),
  html("div", { class: "sheet" }, notices(report.run), main, footer()),
);
addEventListener("hashchange", route);
route();

function footer(): HTMLElement {
  const licences = disclosure("Licences of the code in this file", () => html("pre", {}, report.licences));
  return html("footer", {}, licences);
}
