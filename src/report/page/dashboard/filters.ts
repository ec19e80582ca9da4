import { ALL, type Cell, type Choice, type Filter, type Filtered } from "../../data";
import { html } from "../dom";
import { note } from "../parts";

/** How a chosen value is written in the page's address. */
const partOf = ({ title }: Filter, value: Cell): string => (value === null ? title : `${title}=${value}`);

export function choiceIn(filters: Filter[], parts: string[]): Choice {
  return filters.map((filter) => filter.values.findIndex((value) => parts.includes(partOf(filter, value))));
}

export function partsOf(filters: Filter[], choice: Choice): string[] {
  return filters.flatMap((filter, index) =>
    choice[index] === ALL ? [] : partOf(filter, filter.values[choice[index]!] as Cell),
  );
}

/** A figure or chart as it is for a choice, and a line that names the chosen filters which it does not follow. */
export function chosen<Answer, Item extends Filtered<Answer>>(
  item: Item,
  filters: Filter[],
  choice: Choice,
): Item & { caveat?: string } {
  const { follows = [], answers } = item;
  const own = choice.map((option, index) => (follows.includes(index) ? option : ALL));
  const ignored = filters.filter((_, index) => choice[index] !== own[index]).map(({ title }) => title);
  return {
    ...item,
    ...answers?.[own.join()],
    caveat: ignored.length > 0 ? `Not filtered by ${ignored.join(" or ")}` : undefined,
  };
}

export function filterBar(filters: Filter[], start: Choice, choose: (choice: Choice) => void): HTMLElement {
  const selects = filters.map(({ title, values, unavailable }, index) => {
    const labels = [
      "All",
      ...values.map((value) => (value === null ? "(none)" : value.trim() ? value : "(blank)")),
    ];
    const options = labels.map((label, at) => html("option", { selected: at - 1 === start[index] }, label));
    return html("select", { "aria-label": title, disabled: unavailable !== undefined }, options);
  });
  const clear = html("button", {}, "Clear");
  const read = (): Choice => {
    for (const select of selects) select.classList.toggle("active", select.selectedIndex > 0);
    clear.hidden = selects.every((select) => select.selectedIndex === 0);
    return selects.map((select) => select.selectedIndex - 1);
  };
  const bar = html(
    "div",
    { class: "filters", role: "group", "aria-label": "Filters" },
    filters.map(({ title }, index) => html("label", {}, title, selects[index])),
    clear,
    filters.map(({ title, unavailable }) => note(unavailable && `${title} is left out. ${unavailable}`)),
  );
  bar.addEventListener("change", () => choose(read()));
  clear.addEventListener("click", () => {
    for (const select of selects) select.selectedIndex = 0;
    selects[0]?.focus();
    choose(read());
  });
  read();
  return bar;
}
