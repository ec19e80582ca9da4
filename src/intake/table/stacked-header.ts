// Headers of several rows, such as "Customer" above "Name" and "City".
import type { Contract } from "../contract";
import { headerKey } from "../headers";
import type { TableRow } from "./header";

/** By field, the labels that stand over it, from the top. */
function labelsOf(rows: TableRow[]): string[][] {
  const width = Math.max(...rows.map(({ cells }) => cells.length));
  const labels = Array.from({ length: width }, (): string[] => []);
  for (const [index, { cells, spans }] of rows.entries()) {
    let [group, end] = ["", -1];
    for (let field = 0; field < width; field++) {
      const own = cells[field]?.trim() ?? "";
      // Where no merged cells tell, a group's name holds until the next one.
      if (own) [group, end] = [own, spans?.size ? (spans.get(field) ?? field) : width];
      const isGrouped = field <= end && rows.slice(index + 1).some((below) => below.cells[field]?.trim());
      const label = own || (isGrouped ? group : "");
      if (label && label !== labels[field]!.at(-1)) labels[field]!.push(label);
    }
  }
  return labels;
}

export function joinedHeaders(rows: TableRow[]): string[] {
  return labelsOf(rows).map((labels) => labels.join(" "));
}

/** Ways to name a column by its labels, fullest first. */
const READINGS: ((labels: string[]) => string[])[] = [
  (labels) => labels,
  (labels) => labels.toReversed(),
  (labels) => labels.slice(-2),
  (labels) => labels.slice(0, 2),
  (labels) => labels.slice(-1),
  (labels) => labels.slice(1, 2),
  (labels) => labels.slice(0, 1),
];

/** Each field's header: the reading that names a column of the contract, and no other field does. Else all its labels. */
export function stackedHeaders(rows: TableRow[], contract: Contract): string[] {
  const labels = labelsOf(rows);
  const headers = labels.map((each) => each.join(" "));
  const columns = new Map(
    contract.columns.flatMap((column) =>
      [column.header, column.name, ...column.aliases].map(
        (spelling) => [headerKey(spelling), column] as const,
      ),
    ),
  );
  const open = new Set(contract.columns);
  const settled = new Set<number>();
  for (const reading of READINGS) {
    const names = labels.map((each) => reading(each).join(" "));
    const meant = names.map((name, field) =>
      name && !settled.has(field) ? columns.get(headerKey(name)) : undefined,
    );
    for (const [field, column] of meant.entries()) {
      if (!column || !open.has(column) || meant.indexOf(column) !== meant.lastIndexOf(column)) continue;
      headers[field] = names[field]!;
      settled.add(field);
      open.delete(column);
    }
  }
  return headers;
}
