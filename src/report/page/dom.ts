// Every element of the page is made here. A string is always a text node, so the lake's text is never markup.

export type Child = Node | string | false | null | undefined | Child[];
type Attributes = Record<string, string | number | boolean | undefined>;

export function html<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function fill<E extends Element>(element: E, attributes: Attributes, children: Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false)
      element.setAttribute(name, value === true ? "" : String(value));
  }
  element.replaceChildren(...nodesOf(children));
  return element;
}

function nodesOf(child: Child): (Node | string)[] {
  return Array.isArray(child) ? child.flatMap(nodesOf) : child ? [child] : [];
}

/** A box that is drawn once it has a width, and again whenever that changes. */
export function fitted(draw: (width: number) => Child): HTMLElement {
  const box = html("div", { class: "fitted" });
  let drawnAt = 0;
  new ResizeObserver(() => {
    // Drawing changes the box's height, which an observer may not do in the frame that it is called in.
    requestAnimationFrame(() => {
      const width = box.clientWidth;
      if (width > 0 && width !== drawnAt) fill(box, {}, [draw((drawnAt = width))]);
    });
  }).observe(box);
  return box;
}

/** A disclosure whose content is made when it is first opened. */
export function disclosure(summary: Child, content: () => Child, attributes: Attributes = {}): HTMLElement {
  const details = html("details", attributes, html("summary", {}, summary));
  details.addEventListener("toggle", () => details.append(html("div", {}, content())), { once: true });
  return details;
}

/** The address of a page of the report. */
export function address(...parts: string[]): string {
  return `#${parts.map(encodeURIComponent).join("/")}`;
}
