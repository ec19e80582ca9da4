import { RecordSplitter } from "../delimited/records";
import { FileFault } from "../fault";
import { quoted } from "../headers";
import type { TextFile } from "../reader";
import { headerWithoutContract, isBlank, type TableRow } from "../table/header";
import { splitLines } from "../text/lines";
import type { Shape } from "./tables";

/** Of two that part the rows as evenly, the earlier is the likelier: 1,5;2,5 has two fields, not three. */
const DELIMITERS = ["\t", ";", "|", ",", "\x01", "~", "^"];
const SAMPLE_LINES = 1_000;
const NUMBER_OR_DATE = /^\s*[-+(]?\p{Sc}?\d[\d\s.,:/-]*[%)]?\s*$/u;
const PERIOD = /^\s*((19|20)\d\d([-/.]\d\d?){0,2}|(\d\d?[-/.]){1,2}(19|20)\d\d)\s*$/;

/** The delimiter is the one that gives most rows as many fields as the header has. */
export function delimitedTable({ head, isWhole }: TextFile, name: string): Shape {
  const all = splitLines(head);
  const lines = all.slice(0, Math.min(SAMPLE_LINES, isWhole ? Infinity : Math.max(1, all.length - 1)));
  if (lines.every(isBlank)) throw new FileFault("is empty.");
  const stated = /^"?sep=(.)/i.exec(head)?.[1];
  const attempts = (stated ? [stated] : DELIMITERS).flatMap((delimiter) => {
    const records = new RecordSplitter(delimiter).push(lines, true).slice(stated ? 1 : 0);
    const rows = records.filter(({ cells }) => !cells.every(isBlank));
    const index = headerWithoutContract(rows);
    const header = rows[index];
    if (!header || width(header) < 2) return [];
    const fits = ({ cells }: TableRow): boolean =>
      cells.length >= width(header) && cells.slice(header.cells.length).every(isBlank);
    const fitting = rows.slice(index).filter(fits).length;
    return fitting * 3 > rows.length - index
      ? { delimiter, header, score: fitting * Math.log(1 + width(header)) }
      : [];
  });
  const [best] = attempts.sort((a, b) => b.score - a.score);
  if (best) {
    requireNames(best.header.cells, best.header.line);
    return { format: "delimited", delimiter: best.delimiter, headers: best.header.cells };
  }
  // Any text is a table of one column, so only its name can say that it was meant as one.
  if (!/\.[ct]sv(\.gz)?$/i.test(name))
    throw new FileFault("has no columns parted by commas, semicolons, tabs or pipes.");
  const [first] = new RecordSplitter(",").push(lines, true).filter(({ text }) => !isBlank(text));
  if (first!.cells.length > 1 || /[;|\t]/.test(first!.text))
    throw new FileFault("has no header that its rows fit.");
  requireNames(first!.cells, first!.line);
  return { format: "delimited", headers: first!.cells };
}

const width = ({ cells }: TableRow): number => cells.findLastIndex((cell) => !isBlank(cell)) + 1;

/** A first row of data would be lost as a header. Years and months do head columns, after one that names the rows. */
export function requireNames(headers: string[], line: number): void {
  const values = headers.filter((header) => NUMBER_OR_DATE.test(header));
  const arePeriods = values.every((value) => PERIOD.test(value)) && !values.includes(headers[0]!);
  const isCount =
    values.length > 2 && values.every((value, index) => Number(value) === Number(values[0]) + index);
  if (values.length > 0 && !arePeriods && !isCount)
    throw new FileFault(`has no header: line ${line} has values such as ${quoted(values[0]!)}, not names.`);
}
