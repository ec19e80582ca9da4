// What `init --from` and `add` found, for a person to read.
import type { Findings } from "../scaffold/domain";
import { counted, formatTable, grouped, paint, printable } from "./output";

const MOST_LINES = 30;

export function describeFindings({ domain, sources, leftOut, marks }: Findings): string {
  const table = formatTable(
    ["Table", "Files", "Rows", "Key", "Refers to"],
    sources.map(({ name, files, rows, repeats, key, references }) => [
      `${domain}_silver.${name}`,
      grouped(files.length),
      grouped(rows - repeats),
      key.join(", ") || "none",
      [...new Set(references.map((reference) => reference.table))].join(", "),
    ]),
  );
  const notes = sources.flatMap(({ name, repeats, deliveries, notes, warnings }) => [
    ...(repeats > 0 ? [`${name}: ${counted(repeats, "repeated row")} will go to control.duplicates.`] : []),
    ...notes.map((note) => `${name}: ${note}`),
    ...deliveries.flatMap(({ file, malformed, firstMalformed, skipped }) => [
      ...(malformed > 0
        ? [
            `${file.name}: ${counted(malformed, "malformed record")}, from line ${firstMalformed} on, will go to control.quarantine. Too many stop a run: see shortRows and extraFields in the manual.`,
          ]
        : []),
      ...(skipped > 0
        ? [`${file.name}: ${counted(skipped, "line")} of titles, blanks or totals will be skipped.`]
        : []),
    ]),
    ...warnings,
  ]);
  const doubts = marks.map(({ file, line, setting, text }) => `${file}:${line}  ${setting}\n    ${text}`);
  const heading = `The files could not settle ${marks.length === 1 ? "this. It is" : "these. Each is"} marked CHECK in its contract`;
  return [
    table,
    ...section(paint("bold", "Worth knowing"), [...new Set(notes)]),
    ...section(paint("bold", "Left out"), leftOut),
    ...section(paint("yellow", heading), doubts, Infinity),
  ].join("\n\n");
}

export function describeInput({ sources }: Findings): string {
  return counted(new Set(sources.flatMap(({ files }) => files)).size, "file");
}

function section(heading: string, items: string[], most = MOST_LINES): string[] {
  const rest = items.length > most ? [`… and ${grouped(items.length - most)} more.`] : [];
  const lines = [...items.slice(0, most), ...rest].map((item) => `  ${printable(item)}`);
  return items.length > 0 ? [`${heading}:\n${lines.join("\n")}`] : [];
}
