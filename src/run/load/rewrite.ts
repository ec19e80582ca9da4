// Changes rows that are already in bronze, without their landing files.
import type { DataFile, TableData } from "../../engines/engine";
import { carrying } from "./carrying";
import { groupBy } from "../../plan/deliveries/series";
import { name, text } from "../../sql/quote";
import { inPartition, removeRows, type Removal } from "../build/remove";
import type { Context } from "../context";
import type { SourceDelivery } from "../survey/landing";

export function isOneOf(labels: string[]): string {
  return `source_file IN (${labels.map(text).join(", ")})`;
}

export function relabelling(moves: Map<string, string>): string {
  const cases = [...moves].map(([from, to]) => `WHEN ${text(from)} THEN ${text(to)}`);
  return `CASE source_file ${cases.join(" ")} END`;
}

export async function without(context: Context, data: TableData, labels: string[]): Promise<Removal> {
  return labels.length > 0 ? removeRows(context, data, isOneOf(labels)) : { kept: data.files, removed: [] };
}

/** @param moves The new label for each of the rows' labels. */
export function relabelled(
  context: Context,
  data: TableData,
  moves: Map<string, string>,
): Promise<TableData> {
  return rewritten(context, data, new Map([["source_file", relabelling(moves)]]));
}

/** The table with each value in the column that its contract now has for it. It is `data` itself if none has moved. */
export async function withColumnsCarried(
  context: Context,
  data: TableData,
  headers: Record<string, string> | undefined,
  { contract, next, take }: SourceDelivery,
): Promise<TableData> {
  const { from, warning } = carrying(
    data.columns.map((column) => column.name),
    headers,
    contract,
  );
  const isRead = new Set(take.map(({ label }) => label));
  const hasArchived = Object.entries(next.files).some(
    ([label, { rowsRead }]) => rowsRead > 0 && !isRead.has(label),
  );
  if (warning && hasArchived) context.warn(warning);
  if (from.size === 0) return data;

  const outputs = new Map<string, string | null>([...from.values()].flat().map((old) => [old, null]));
  for (const [column, old] of from)
    outputs.set(column, `COALESCE(${[...old.map(name), "CAST(NULL AS STRING)"].join(", ")})`);
  const renames = [...from].flatMap(([column, old]) => old.map((each) => [each, column] as const));
  // Each passes through a mark of its own, so that two columns can swap names.
  const steps = [
    ...renames.map(([old], index) => [`;${old}=`, `;<${index}>=`] as const),
    ...renames.map(([, column], index) => [`;<${index}>=`, `;${column}=`] as const),
  ];
  outputs.set(
    "source_notation",
    steps.reduce((sql, [a, b]) => `replace(${sql}, ${text(a)}, ${text(b)})`, "source_notation"),
  );
  return rewritten(context, data, outputs);
}

/** @param outputs SQL for each column that is new or changed, and null for each that goes. */
async function rewritten(
  context: Context,
  data: TableData,
  outputs: Map<string, string | null>,
): Promise<TableData> {
  const added = [...outputs.keys()].filter((each) => !data.columns.some((column) => column.name === each));
  const columns = [...data.columns, ...added.map((each) => ({ name: each, type: "string" }))].filter(
    (column) => outputs.get(column.name) !== null,
  );
  const list = columns.map(
    (column) => `${outputs.get(column.name) ?? name(column.name)} AS ${name(column.name)}`,
  );
  const files: DataFile[] = [];
  for (const group of groupBy(data.files, ({ partition }) => JSON.stringify(partition ?? {})).values()) {
    const rows = await context.catalog.temporary({ columns: data.columns, files: group });
    const written = await context.engine.write(`SELECT ${list.join(", ")} FROM ${rows}`, context.newFolder());
    files.push(...inPartition(written.files, group[0]?.partition));
  }
  return { ...data, columns, files };
}
