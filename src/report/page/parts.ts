// The pieces that every page is made of.
import type { Grid } from "../data";
import { html, type Child } from "./dom";
import { grouped, NOTHING } from "./text";

export function heading(title: string, description?: string): HTMLElement {
  return html("div", { class: "heading" }, html("h1", {}, title), description && html("p", {}, description));
}

export function card(title: string, description: Child, ...content: Child[]): HTMLElement {
  const header = html("header", {}, html("h2", {}, title), description && html("p", {}, description));
  return html("section", { class: "card", "aria-label": title }, header, content);
}

export function note(text: string | undefined | false): Child {
  return text && html("p", { class: "note" }, text);
}

export function figures(
  all: { title: string; value: string; description?: string; caveat?: string }[],
): Child {
  const items = all.map(({ title, value, description, caveat }) =>
    html(
      "div",
      {},
      html("dt", {}, title),
      html("dd", { class: "value" }, value),
      description && html("dd", { class: "note" }, description),
      caveat && caveatOf("dd", caveat),
    ),
  );
  const longest = Math.max(...all.map(({ value }) => value.length));
  return items.length > 0 && html("dl", { class: "figures", style: `--length: ${longest}` }, items);
}

export type Tone = "good" | "warn" | "bad" | "plain";

export function badge(text: string, tone: Tone = "plain"): HTMLElement {
  return html("span", { class: `badge ${tone}` }, text);
}

export function caveatOf(tag: "p" | "dd", text: string): HTMLElement {
  return html(tag, { class: "caveat" }, badge(text, "warn"));
}

export function legend(entries: [label: string, colour: string, outline?: string][]): HTMLElement {
  const items = entries.map(([label, colour, outline = colour]) =>
    html("li", {}, html("i", { style: `background: ${colour}; border: 1px solid ${outline}` }), label),
  );
  return html("ul", { class: "legend" }, items);
}

export interface Heading {
  name: string;
  class?: string;
}

export const numeric = (name: string): Heading => ({ name, class: "number" });

/** `grid` keeps a table's height down. `stacked` turns each row into a block where the page is narrow. */
export function table(headings: (string | Heading)[], rows: Child[][], classes = ""): HTMLElement {
  const columns = headings.map((each) => (typeof each === "string" ? { name: each } : each));
  const head = columns.map((column) => html("th", { scope: "col", class: column.class }, column.name));
  const body = rows.map((cells) =>
    html(
      "tr",
      {},
      cells.map((cell, index) =>
        html("td", { class: columns[index]?.class, "data-heading": columns[index]?.name }, cell),
      ),
    ),
  );
  return html(
    "div",
    { class: `scroll ${classes}`, tabindex: 0 },
    html("table", {}, html("thead", {}, html("tr", {}, head)), html("tbody", {}, body)),
  );
}

/** A query's rows, digit for digit. `amounts` are the columns that are known to be no years or codes. */
export function gridTable(
  { columns, rows }: Grid,
  amounts: number[] = [],
  write: (amount: string, column: number) => string = grouped,
): HTMLElement {
  const isGrouped = columns.map(
    ({ kind }, index) =>
      kind === "decimal" ||
      amounts.includes(index) ||
      (kind === "integer" && index > 0 && rows.some((row) => Math.abs(Number(row[index])) > 9999)),
  );
  return table(
    columns.map(({ name, kind }) => (kind === "integer" || kind === "decimal" ? numeric(name) : name)),
    rows.map((row) =>
      row.map((cell, index) => (cell === null ? NOTHING : isGrouped[index] ? write(cell, index) : cell)),
    ),
    "grid",
  );
}
