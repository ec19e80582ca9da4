import { truncated } from "../fault";
import type { Findings, Reader, TextFile } from "../reader";
import type { Staging } from "../staging";
import { Lines, RowSorter } from "../table/sorter";
import { readText } from "../text/decode";
import { hasLineEnd, splitLines, wholeLines, withoutLineEnd } from "../text/lines";
import { findDialect, type Dialect } from "./dialect";
import { RecordSplitter, splitFields, type DelimitedRecord, type SpanJudge } from "./records";
import { directScan } from "./regular";

export function delimitedReader(file: TextFile): Reader {
  const dialect = findDialect(file);
  return { direct: directScan(file, dialect), convert: (staging) => convert(file, dialect, staging) };
}

async function convert(file: TextFile, { delimiter, layout }: Dialect, staging: Staging): Promise<Findings> {
  const sorter = new RowSorter(layout, staging);
  const doubtful = new Lines();

  const judge: SpanJudge = ({ line, cells, lines = 1 }, spanned) => {
    if (line <= layout.header.line) return line === layout.header.line || line + lines <= layout.header.line;
    if (!layout.fits(cells)) return false;
    const alone = (text = ""): string[] => splitFields(withoutLineEnd(text), delimiter).cells;
    // One end proves nothing: it is a whole row whenever the value is in the first or last column.
    const ends = [alone(spanned[0]), alone(spanned.at(-1))];
    const middle = spanned.filter((text) => !text.includes('"')).map(alone);
    const isRow = (each: string[]): boolean => layout.resemblesData(each) === true;
    const fits = (each: string[]): boolean => layout.width > 1 && layout.fits(each);
    if (ends.every(isRow) || middle.some(isRow)) return false;
    if (ends.every(fits) || middle.some((each) => fits(each) && layout.resemblesData(each) === undefined))
      doubtful.add(line);
    return true;
  };
  const splitter = new RecordSplitter(delimiter, judge);

  /** The latest record, if it was rejected. */
  let rejected: DelimitedRecord | undefined;
  let latest: DelimitedRecord | undefined;
  const sort = (records: DelimitedRecord[]): void => {
    for (const record of records) {
      const { line, text, unclosed } = (latest = record);
      const isBroken = unclosed && line > layout.header.line;
      rejected = isBroken || !sorter.add(record) ? record : undefined;
      if (rejected) staging.reject(line, isBroken ? "unclosed_quote" : "wrong_field_count", text);
    }
  };

  let endsCleanly = true;
  for await (const text of wholeLines(readText(file.path, file.encoding, file.signal), () => splitter.line)) {
    sort(splitter.push(splitLines(text)));
    endsCleanly = hasLineEnd(text);
  }
  sort(splitter.push([], true));

  if (!endsCleanly && latest?.text.endsWith("\0".repeat(256))) throw truncated("it ends in zero bytes");
  if (!endsCleanly && rejected && isCutShort(rejected, layout.width)) {
    const where = rejected.unclosed
      ? "inside quotes"
      : `after ${rejected.cells.length} of ${layout.width} fields`;
    throw truncated(`its last line, ${rejected.line}, stops ${where}`);
  }
  const findings = sorter.findings();
  const swallowed = doubtful.warning(
    (lines) =>
      `has quotes at ${lines} that enclose lines shaped like rows. They were read as one value: check them.`,
  );
  return { ...findings, warnings: [...findings.warnings, ...swallowed] };
}

/** A short last line with no line end, unless it is a footer such as "End of report". */
function isCutShort({ cells, text, unclosed }: DelimitedRecord, width: number): boolean {
  const isFooter = cells.length === 1 && /\p{L}{2}.* \S/u.test(text.slice(0, 200));
  return unclosed || (cells.length < width && !isFooter);
}
