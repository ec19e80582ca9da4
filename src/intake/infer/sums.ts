// Rows of totals that no known label gives away. Their arithmetic does.
import type { Engine } from "../../engines/engine";
import { name, text } from "../../sql/quote";
import { isNumeric, looksLikeNumber } from "../cells";
import { NO_LABEL } from "../table/totals";
import type { InferredColumn } from "./column";
import { isIdentifier } from "./hints";

/** Among fewer numbers, one is too often the sum of the rest by chance. */
const FEWEST_TERMS = 4;
/** Totals belong to reports that people read. A larger table is spared the pass. */
const LARGEST_REPORT = 250_000;

export interface SumRow {
  file: string;
  line: number;
  /** The header of the column that adds up. */
  header: string;
  /** Its first cell that is no number. */
  label: string;
}

/** The first or last row of each file, where it has the sum of all the others. */
export async function sumRows(
  engine: Engine,
  { typed, raw, rows }: { typed: string; raw: string; rows: number },
  columns: InferredColumn[],
): Promise<SumRow[]> {
  const amounts = columns.filter((column) => isNumeric(column) && !isIdentifier(column.name));
  if (amounts.length === 0 || rows <= FEWEST_TERMS || rows > LARGEST_REPORT) return [];
  const ends = ["min", "max"].map((end) => {
    const cases = amounts.map((column, index) => {
      const value = `CAST(${name(column.name)} AS DOUBLE)`;
      const own = `arg_${end}_null(${value}, source_row)`;
      const isSum = `abs(${own}) > 0.01 AND abs(fsum(${value}) - 2 * ${own}) < 0.005`;
      return `WHEN count_if(${value} <> 0) > ${FEWEST_TERMS} AND ${isSum} THEN ${index}`;
    });
    return `${end}(source_row) AS ${end}_line, CASE ${cases.join(" ")} END AS ${end}_amount`;
  });
  const files = await engine.query(
    `SELECT source_file, ${ends.join(", ")} FROM ${name(typed)} GROUP BY source_file ORDER BY source_file`,
  );

  const found: SumRow[] = [];
  for (const each of files) {
    const end = ["max", "min"].find((candidate) => each[`${candidate}_amount`] !== null);
    if (!end) continue;
    const [file, line] = [String(each.source_file), Number(each[`${end}_line`])];
    const [row] = await engine.query(
      `SELECT * FROM ${name(raw)} WHERE source_file = ${text(file)} AND source_row = ${line}`,
    );
    const words = columns
      .map((column) => String(row?.[column.name] ?? "").trim())
      .filter((cell) => !/^-*$/.test(cell) && !looksLikeNumber(cell));
    // A row that says as much as any other is a record, such as the payment that settles the rest.
    if (words.length > 1) continue;
    found.push({
      file,
      line,
      header: amounts[Number(each[`${end}_amount`])]!.header,
      label: words[0] ?? NO_LABEL,
    });
  }
  return found;
}
