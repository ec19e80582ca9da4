// A difference for people to read, in a terminal or in a pull request.
import type { Row, Value } from "../engines/engine";
import type { Difference, TableDifference } from "../inspect/diff/difference";
import { counted, formatTable, grouped, paint, printable } from "./output";

/** GitHub refuses a comment of over 65,536 characters. */
const MOST_CHARACTERS = 60_000;
const WIDEST_VALUE = 60;

type Grid = [header: string[], rows: Value[][]];

export function toText(difference: Difference): string {
  const tables = difference.tables.map((table) => {
    const grids = gridsOf(table).map(([header, rows]) => `\n${formatTable(header, rows)}`);
    const details = [...notesOn(table).map(printable), ...grids].join("\n").replace(/^(?=.)/gm, "  ");
    return `${paint("bold", printable(table.name))}: ${rowsLine(table)}${details && `\n${details}`}\n`;
  });
  return [...tables, ...unreadNotes(difference).map(printable), headline(difference)].join("\n");
}

export function toMarkdown(difference: Difference, failure?: string): string {
  const { tables } = difference;
  const overview: Grid = [
    ["Table", "Rows", "Added", "Removed", "Changed", "Notes"],
    tables.map((table) => {
      const { rows, key } = table;
      const counts = [rows.added, rows.removed].map(grouped);
      return [
        table.name,
        sizeOf(table),
        ...counts,
        key ? grouped(rows.changed) : "",
        notesOn(table).join(" "),
      ];
    }),
  ];
  const parts = [
    `### ${headline(difference)}`,
    ...(failure ? [`**The run would fail.** ${escaped(failure)}`] : []),
    ...(tables.length > 0 ? [markdownTable(overview)] : []),
    ...unreadNotes(difference).map(escaped),
  ];
  let room = MOST_CHARACTERS - parts.join("\n\n").length;
  const details = tables.flatMap((table) => {
    const grids = gridsOf(table).map(markdownTable).join("\n\n");
    return grids ? `<details><summary>${html(table.name)}</summary>\n\n${grids}\n\n</details>` : [];
  });
  const shown = details.filter((each) => (room -= each.length + 2) > 0);
  const left = details.length - shown.length;
  const note = left > 0 ? [`The details of ${counted(left, "more table")} are in \`dataform diff\`.`] : [];
  return [...parts, ...shown, ...note].join("\n\n");
}

function headline({ from, to, tables }: Difference): string {
  const subject = tables.length === 0 ? "no table" : counted(tables.length, "table");
  return to === null
    ? `The next run would change ${subject}.`
    : `From run ${from} to run ${to}, ${subject} changed.`;
}

function unreadNotes({ unread }: Difference): string[] {
  return unread.map(({ name, cause }) => `${name} could not be compared: ${cause.split("\n")[0]}`);
}

function sizeOf({ change, kind, rows }: TableDifference): string {
  if (change === "changed") return `${grouped(rows.before)} → ${grouped(rows.after)}`;
  return change === "added" ? `new ${kind}, ${grouped(rows.after)}` : `dropped, had ${grouped(rows.before)}`;
}

function rowsLine(table: TableDifference): string {
  const { added, removed, changed } = table.rows;
  const counts = Object.entries({ added, removed, changed }).flatMap(([what, n]) =>
    n > 0 ? `${grouped(n)} ${what}` : [],
  );
  const last = table.change === "dropped" ? table.rows.before : table.rows.after;
  return `${sizeOf(table)} row${last === 1 ? "" : "s"}${table.change === "changed" && counts.length > 0 ? ` (${counts.join(", ")})` : ""}`;
}

function notesOn({ change, columns, rows }: TableDifference): string[] {
  if (change !== "changed") return [];
  return [
    ...columns.added.map(({ name, type }) => `Added ${name} ${type}.`),
    ...columns.dropped.map(({ name, type }) => `Dropped ${name} ${type}.`),
    ...columns.retyped.map(({ name, from, to }) => `Retyped ${name} from ${from} to ${to}.`),
    ...(rows.moved > 0 ? [`Only the file, line or load time differs in ${counted(rows.moved, "row")}.`] : []),
  ];
}

/** The totals that moved, then the sample rows. */
function gridsOf({ totals, samples, key }: TableDifference): Grid[] {
  const figure = (value: string | null): string =>
    value?.replace(/^(-?\d+)/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ",")) ?? "";
  const moved = totals.filter(({ change }) => Number(change) !== 0);
  const sums: Grid = [
    ["total of", "before", "after", "change"],
    moved.map(({ column, before, after, change }) => [
      column,
      figure(before),
      figure(after),
      `${Number(change) > 0 ? "+" : ""}${figure(change)}`,
    ]),
  ];
  const whole = (label: string, rows: Row[]): Grid => [
    [label, ...Object.keys(rows[0] ?? {})],
    rows.map((row) => ["", ...Object.values(row).map(clipped)]),
  ];
  const [first] = samples.changed;
  const shown = Object.keys(first?.after ?? {}).filter(
    (column) =>
      key?.includes(column) || samples.changed.some(({ before, after }) => before[column] !== after[column]),
  );
  const changes: Grid = [
    ["changed", ...shown],
    samples.changed.map(({ before, after }) => [
      "",
      ...shown.map((each) =>
        before[each] === after[each]
          ? clipped(after[each])
          : `${clipped(before[each])} → ${clipped(after[each])}`,
      ),
    ]),
  ];
  return [sums, whole("added", samples.added), whole("removed", samples.removed), changes].filter(
    ([, rows]) => rows.length > 0,
  );
}

function clipped(value: Value | undefined): string {
  const characters = [...String(value ?? "NULL")];
  return characters.length > WIDEST_VALUE
    ? `${characters.slice(0, WIDEST_VALUE).join("")}…`
    : characters.join("");
}

function markdownTable([header, rows]: Grid): string {
  const line = (cells: Value[]): string => `| ${cells.map((cell) => escaped(String(cell))).join(" | ")} |`;
  return [line(header), `|${" --- |".repeat(header.length)}`, ...rows.map(line)].join("\n");
}

const html = (text: string): string => text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);

/**
 * Text as text. GitHub makes links of mentions, references and addresses even when they are escaped, but never inside
 * `<code>`. The entities keep Markdown itself from reading anything there.
 */
function escaped(text: string): string {
  const flat = printable(text).replace(/\r?\n/g, " ");
  const inert = flat.replace(
    /[\\`*[\]<>|~&!$@#:]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu,
    (mark) => `&#${mark.charCodeAt(0)};`,
  );
  return /[@#$]|:\S+:|:\/\/|www\./i.test(flat)
    ? `<code>${inert.replace(/(www)\./gi, "$1&#46;")}</code>`
    : inert.replaceAll("&#58;", ":");
}
