import type { Relation } from "../connect/protocol";
import { select } from "../relations";
import { SPLIT_BYTES } from "../settings";

// Spark keeps no line numbers, and a window over the whole file would pass every row through one task.
// So a first pass counts the lines of each split, and a line's number is its place in its split plus
// the lines of the splits before.

const SPLIT = `CAST(_metadata.file_block_start DIV ${SPLIT_BYTES} AS INT)`;
/** The low 33 bits of the id count the rows of a task, and a task reads one split. */
const PLACE = `(monotonically_increasing_id() & ${2 ** 33 - 1}L)`;

export interface Census {
  /** The lines that start before each split. */
  before: number[];
  /** Whether any line met the condition that was asked about. */
  suspect: boolean;
}

export const ONE_SPLIT: Census = { before: [0], suspect: false };

/** Answers `SELECT outputs FROM input GROUP BY split`, a row for each split. */
export type Tally = (input: Relation, outputs: string) => Promise<Record<string, unknown>[]>;

export async function countLines(
  lines: Relation,
  bytes: number,
  tally: Tally,
  suspect = "false",
): Promise<Census> {
  const input = select(lines, [`${SPLIT} AS split`, `${suspect} AS suspect`]);
  const splits = await tally(input, "split, count(*) AS lines, bool_or(suspect) AS suspect");
  const counts = new Map(splits.map((row) => [Number(row.split), Number(row.lines)]));
  const before = [0];
  for (let split = 1, sum = 0; split * SPLIT_BYTES < bytes; split++)
    before.push((sum += counts.get(split - 1) ?? 0));
  return { before, suspect: splits.some((row) => row.suspect) };
}

/** An expression for a line's number, from 1. It fails rather than trust cuts that were not the ones counted. */
export function lineNumber({ before }: Census, bytes: number): string {
  const cutAsCounted = `_metadata.file_block_start % ${SPLIT_BYTES} = 0 AND _metadata.file_size = ${bytes}L
    AND _metadata.file_block_length = least(${SPLIT_BYTES}, ${bytes}L - _metadata.file_block_start)`;
  const start = `array(${before.map((count) => `${count}L`).join(", ")})[${SPLIT}]`;
  const failure =
    "raise_error('The file changed while it was being read, or Spark cut it in unexpected places.')";
  return `IF(${cutAsCounted}, ${start}, ${failure}) + ${PLACE} + 1`;
}
