import type { Row } from "../../engines/engine";

/** A row that only one side has. */
export interface Stray {
  side: "expected" | "actual";
  row: Row;
}

export interface Difference {
  messages: string[];
  /** Each expected row that is missing, followed by the actual row most like it. */
  rows: Stray[];
}

const keyOf = (row: Row): string => JSON.stringify(Object.values(row));

/** Both sides have the same columns in the same order, and equal values are spelt alike. */
export function compareRows(expected: Row[], actual: Row[], ordered: boolean): Difference {
  const missing = without(expected, actual);
  const extra = without(actual, expected);
  const isShuffled = ordered && missing.length + extra.length === 0;
  const pairs = isShuffled
    ? expected.map((row, index) => [row, actual[index]] as const)
    : paired(missing, extra);

  const difference: Difference = { messages: [], rows: [] };
  if (expected.length !== actual.length)
    difference.messages.push(`Expected ${expected.length} rows, but saw ${actual.length} rows.`);
  for (const [wanted, seen] of pairs) {
    if (wanted && seen && keyOf(wanted) === keyOf(seen)) continue;
    if (wanted) difference.rows.push({ side: "expected", row: wanted });
    if (seen) difference.rows.push({ side: "actual", row: seen });
    if (!wanted || !seen || isShuffled) continue;
    for (const column of columnsThatDiffer(wanted, seen)) {
      const [a, b] = [wanted, seen].map((row) => JSON.stringify(row[column]));
      difference.messages.push(
        `For row ${expected.indexOf(wanted) + 1} and column "${column}": expected ${a}, but saw ${b}.`,
      );
    }
  }
  if (isShuffled && difference.rows.length > 0)
    difference.messages.push("The rows are right, but the model's ORDER BY gives them in another order.");
  return difference;
}

/** Each of `others` takes away one equal row. */
function without(rows: Row[], others: Row[]): Row[] {
  const counts = new Map<string, number>();
  for (const key of others.map(keyOf)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return rows.filter((row) => {
    const left = counts.get(keyOf(row)) ?? 0;
    counts.set(keyOf(row), left - 1);
    return left <= 0;
  });
}

function paired(missing: Row[], extra: Row[]): (readonly [Row | undefined, Row | undefined])[] {
  const free = [...extra];
  const pairs = missing.map((wanted) => {
    const distances = free.map((seen) => columnsThatDiffer(wanted, seen).length);
    const nearest = distances.indexOf(distances.reduce((a, b) => Math.min(a, b), Infinity));
    return [wanted, free.splice(nearest, 1)[0]] as const;
  });
  return [...pairs, ...free.map((seen) => [undefined, seen] as const)];
}

function columnsThatDiffer(a: Row, b: Row): string[] {
  return Object.keys(a).filter((column) => a[column] !== b[column]);
}
