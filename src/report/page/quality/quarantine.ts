import type { Quarantined } from "../../data";
import { disclosure, html, type Child } from "../dom";
import { badge, card, note, numeric, table } from "../parts";
import { counted, cutNote, NOTHING } from "../text";

export function quarantineCard(rules: Quarantined[]): Child {
  return card(
    "Quarantine",
    "The rows that the tables now leave out, by the rule that they broke, as their files had them.",
    rules.length === 0 && note("No row is in quarantine."),
    rules.map((each, index) =>
      disclosure(
        [
          html("span", { class: "name" }, html("b", {}, each.rule), html("small", {}, each.model)),
          html("span", { class: "result" }, badge(counted(each.total, "row"), "warn")),
        ],
        () => rowsOf(each),
        { class: "row", open: index === 0 && each.shown.length <= 5 },
      ),
    ),
  );
}

function rowsOf(quarantined: Quarantined): Child {
  const rows = quarantined.shown.map(({ file, line, run, content }) => [
    file ?? NOTHING,
    line ?? NOTHING,
    String(run),
    fields(content),
  ]);
  return [
    table(["File", numeric("Line"), numeric("Run"), { name: "Content", class: "prose" }], rows, "stacked"),
    note(cutNote(quarantined, "first", "control.quarantine has them all.")),
  ];
}

/** A record of text is shown field by field. Any other is shown as it is: parsing would round its numbers. */
function fields(content: string): Child {
  const entries = entriesOf(content);
  if (!entries?.every(([, value]) => value === null || typeof value === "string"))
    return html("code", {}, content);
  return entries.map(([name, value]) => [
    html(
      "span",
      { class: "field" },
      html("small", {}, name),
      " ",
      (value as string | null) ?? html("em", {}, "empty"),
    ),
    " ",
  ]);
}

function entriesOf(json: string): [string, unknown][] | undefined {
  try {
    return json.startsWith("{") ? Object.entries(JSON.parse(json) as object) : undefined;
  } catch {
    return undefined;
  }
}
