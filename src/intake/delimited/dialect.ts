import { MAX_TITLE_ROWS } from "../limits";
import type { TextFile } from "../reader";
import { guessHeader, requireHeader } from "../table/header";
import { Layout } from "../table/layout";
import { splitLines } from "../text/lines";
import { withoutNulls } from "./fields";
import { RecordSplitter, type DelimitedRecord } from "./records";

const DELIMITERS = [",", ";", "\t", "|"];
const SAMPLE_LINES = 1_000;

export interface Dialect {
  delimiter: string;
  /** Whether the first lines show that \" stands for a quote. */
  escapes: boolean;
  layout: Layout;
  /** The first lines, with their line ends. */
  lines: string[];
  /** The records that those lines make. */
  sample: DelimitedRecord[];
}

/** The delimiter is the one under which some early row turns into the contract's headers. Nothing is sniffed. */
export function findDialect({ head, isWhole, contract }: TextFile): Dialect {
  const all = splitLines(head);
  const lines = all.slice(0, Math.min(SAMPLE_LINES, isWhole ? Infinity : Math.max(1, all.length - 1)));
  const stated = /^"?sep=(.)/i.exec(head)?.[1] ?? contract.delimiter;
  const opening = lines.slice(0, MAX_TITLE_ROWS + 1);
  const possible = [...new Set(stated ? [stated, ...DELIMITERS] : DELIMITERS)];

  const attempt = (count: number) =>
    possible
      .map((delimiter) => {
        const rows = new RecordSplitter(delimiter).push(opening.slice(0, count), true);
        const guess = guessHeader(rows, contract);
        return { delimiter, rows, guess, width: rows[guess.index]?.cells.length ?? 0 };
      })
      // Unsplit, a header such as "order,id" would pass for a column "order id".
      .reduce((best, next) =>
        next.guess.found > best.guess.found ||
        (next.guess.found === best.guess.found && next.width > best.width)
          ? next
          : best,
      );
  // Most files open with their header, and need no search.
  let best = attempt(1);
  if (!best.guess.isComplete) best = attempt(opening.length);
  // The next lines may be the rest of the header.
  else if (best.guess.found < contract.columns.length || contract.headerRows)
    best = attempt(contract.headerRows ?? 2);

  const { delimiter } = best;
  const header = requireHeader(best.rows, best.guess, contract);
  const splitter = new RecordSplitter(delimiter, { fits: (cells) => cells.length === header.cells.length });
  const sample = splitter.push(lines, true);
  const below = sample
    .filter(({ line }) => line > header.line)
    .map((record) => ({ ...record, cells: withoutNulls(record.cells) }));
  return {
    delimiter,
    escapes: splitter.escapes,
    layout: new Layout(header, below, contract, false),
    lines,
    sample,
  };
}
