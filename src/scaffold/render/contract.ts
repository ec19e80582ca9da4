// A source's contract as YAML, with a marked comment above each line that is a guess.
import { MARK } from "../../compile/marks";
import { sanitise } from "../../intake/contract";
import { listed } from "../../intake/headers";
import type { Doubt, InferredColumn } from "../../intake/infer/column";
import { NULL_MARKERS } from "../../intake/infer/forms";
import type { Source } from "../sources/source";
import { list, scalar } from "./yaml";

export interface Mark {
  /** Of the line that is in doubt, from 1. */
  line: number;
  /** That line. */
  setting: string;
  text: string;
}

export function contractYaml(source: Source): { yaml: string; marks: Mark[] } {
  const { patterns, columns, encoding, delimiter, extraFields, sheet, headerRows, records } = source.contract;
  const [lines, marks]: [string[], Mark[]] = [[], []];
  const write = (line: string, doubts: Doubt[] = [], remark?: string): void => {
    const indent = /^ */.exec(line)![0];
    lines.push(...doubts.map(({ text }) => `${indent}${MARK} ${text.replace(/[\r\n]+/g, " ")}`));
    lines.push(remark ? `${line} # ${remark}` : line);
    marks.push(...doubts.map(({ text }) => ({ line: lines.length, setting: line.trim(), text })));
  };
  const about = (setting: Doubt["setting"], doubts = source.doubts): Doubt[] =>
    doubts.filter((doubt) => doubt.setting === setting);

  write(
    `description: ${scalar(`The rows of ${listed(source.files)} and of later files like ${source.files.length > 1 ? "them" : "it"}.`)}`,
  );
  write(
    `pattern: ${patterns.length > 1 ? `[${patterns.map((each) => JSON.stringify(each)).join(", ")}]` : JSON.stringify(patterns[0])}`,
  );
  if (encoding) write(`encoding: ${encoding}`, about("encoding").slice(0, 1));
  for (const [key, value] of Object.entries({ delimiter, sheet, records }))
    if (value) write(`${key}: ${scalar(value)}`);
  if (extraFields) write(`extraFields: ${scalar(extraFields)}`, about("extraFields"));
  const { totals } = source.contract;
  if (totals) write(`totals: [${totals.map((each) => JSON.stringify(each)).join(", ")}]`, about("totals"));
  if (headerRows) write(`headerRows: ${headerRows}`);

  const shared = { dateOrder: sharedBy(columns, "dateOrder"), decimal: sharedBy(columns, "decimal") };
  for (const setting of ["dateOrder", "decimal"] as const) {
    const doubts = about(
      setting,
      columns.flatMap((column) => column.doubts),
    );
    if (shared[setting]) write(`${setting}: ${shared[setting]}`, doubts.slice(0, 1));
  }
  const markers = NULL_MARKERS.filter((marker) => columns.some(({ missing }) => missing?.includes(marker)));
  if (markers.length > 0) write(`missing: ${list(markers)}`);

  write("columns:", about("columns"));
  for (const column of columns) {
    const { header, name, type, optional, missing = [] } = column;
    const own = [...new Set([...markers, ...missing])];
    const settings = [
      name !== sanitise(header) && `name: ${scalar(name)}`,
      optional && "optional: true",
      !shared.dateOrder && column.dateOrder && `dateOrder: ${column.dateOrder}`,
      !shared.decimal && column.needsMark && column.decimal && `decimal: ${column.decimal}`,
      own.length > markers.length && `missing: ${list(own)}`,
    ].filter(Boolean);
    const doubts = column.doubts.filter(({ setting }) => !shared[setting as keyof typeof shared]);
    write(
      `  ${scalar(header)}: ${settings.length > 0 ? `{ type: ${type}, ${settings.join(", ")} }` : type}`,
      doubts,
      column.remark,
    );
  }
  return { yaml: `${lines.join("\n")}\n`, marks };
}

/** The one value that the columns have for a setting, unless a column must be left to each file. */
function sharedBy(columns: InferredColumn[], setting: "dateOrder" | "decimal"): string | undefined {
  const values = new Set(columns.flatMap((column) => column[setting] ?? []));
  const isConcerned = ({ type }: InferredColumn): boolean =>
    /date|timestamp/.test(type) === (setting === "dateOrder");
  return values.size === 1 && !columns.some((column) => column.isPerFile && isConcerned(column))
    ? [...values][0]
    : undefined;
}
