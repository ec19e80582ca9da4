import { name, text } from "../../../sql/quote";
import type { NdjsonScan } from "../../scan";
import type { Relation } from "../connect/protocol";
import { read, select } from "../relations";
import { respellFloat } from "./floats";

export function readJsonLines(path: string): Relation {
  return read("text", [path], undefined, { lineSep: "\n" });
}

/** Spark passes a number through a double. Text that only looks like the result stands in the line in quotes. */
function asWritten(found: string): string {
  const wasNumber = `contains(${found}, 'E') AND ${found} RLIKE r'^-?\\d\\.\\d+E-?\\d+$'
    AND NOT contains(value, concat('"', ${found}, '"'))`;
  return `IF(${wasNumber}, ${respellFloat(found)}, ${found})`;
}

/** Each object on the way to a column is opened once, for all the keys that are wanted from it. */
export function readNdjson({ columns }: NdjsonScan, lines: Relation, lineNumber: string): Relation {
  const aliases = new Map([["[]", "value"]]);
  const aliasOf = (keys: string[]) => aliases.get(JSON.stringify(keys)) ?? "NULL";
  let rows = select(lines, ["value", `${lineNumber} AS source_row`]);

  const open = (parent: string[]) => {
    const below = columns.filter(({ keys }) => parent.every((key, depth) => keys[depth] === key));
    const children = [...new Set(below.flatMap(({ keys }) => keys[parent.length] ?? []))];
    if (children.length === 0) return;
    const paths = children.map((key) => [...parent, key]);
    for (const path of paths) aliases.set(JSON.stringify(path), `value_${aliases.size}`);
    const values = `json_tuple(${aliasOf(parent)}, ${children.map(text).join(", ")})`;
    rows = select(rows, ["*", `${values} AS (${paths.map(aliasOf).join(", ")})`]);
    paths.forEach(open);
  };
  open([]);
  return select(rows, [
    ...columns.map((column) => `${asWritten(aliasOf(column.keys))} AS ${name(column.name)}`),
    "source_row",
  ]);
}
