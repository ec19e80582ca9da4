import type { Entry, Report } from "../../data";
import { address, html, type Child } from "../dom";
import { badge, note, numeric, table } from "../parts";
import { actionOf, resultOf } from "../quality/checks";
import { counted, cutNote, grouped } from "../text";

export function linkTo({ name, domain }: Entry): HTMLElement {
  return html("a", { href: address("catalogue", domain, name) }, name);
}

/** All that is known of one table, or of one source's files. */
export function detailsOf(entry: Entry, { catalogue, quality }: Report, closeAddress: string): Child {
  const { name, kind, rows, files, patterns, columns, references, rules, sql } = entry;
  const section = (title: string, content: Child): Child =>
    content && !(Array.isArray(content) && content.length === 0) && [html("h3", {}, title), content];
  const list = (classes: string, items: Child[]): Child =>
    items.length > 0 &&
    html(
      "ul",
      { class: classes },
      items.map((item) => html("li", {}, item)),
    );
  const links = (test: (other: Entry) => boolean): Child => list("links", catalogue.filter(test).map(linkTo));

  const columnItems = columns.map((column) => {
    const target = Object.hasOwn(references, column.name) && references[column.name];
    return [
      html("a", { href: address("catalogue", entry.domain, name, column.name) }, html("b", {}, column.name)),
      html("code", {}, column.type),
      note(column.description),
      note(target && `Points at ${target.table}.${target.column}.`),
    ];
  });
  const ruleItems = rules.map(({ model, rule, action, description }) => {
    const check = quality.checks.find((each) => each.model === model && each.rule === rule);
    return [
      html("b", {}, rule, " ", actionOf(action)),
      check ? resultOf(check) : badge("Not made"),
      note(description),
    ];
  });
  return [
    html("header", {}, html("h2", {}, name), html("a", { href: closeAddress, class: "button" }, "Close")),
    html("p", { class: "facts" }, badge(kind), rows !== undefined && badge(counted(rows, "row"))),
    entry.description && html("p", {}, entry.description),
    entry.caveat && html("p", { class: "notice plain" }, entry.caveat),
    note(entry.definedIn && `Defined in ${entry.definedIn}`),
    section(
      "Patterns",
      list(
        "links",
        (patterns ?? []).map((pattern) => html("code", {}, pattern)),
      ),
    ),
    section(
      "Files",
      files &&
        files.total > 0 && [
          table(
            [{ name: "File", class: "prose" }, numeric("Rows")],
            files.shown.map((file) => [file.name, grouped(file.rows)]),
          ),
          note(cutNote(files, "last", "control.source_files has them all.")),
        ],
    ),
    section(
      "Made from",
      links((other) => entry.inputs.includes(other.name)),
    ),
    section(
      "Feeds",
      links((other) => other.inputs.includes(name)),
    ),
    section("Columns", list("pairs", columnItems)),
    section("Checks", list("pairs", ruleItems)),
    section("SQL", sql && html("pre", { tabindex: 0 }, sql)),
  ];
}
