import { truncated } from "../fault";
import type { Findings, Reader, TextFile } from "../reader";
import type { Staging } from "../staging";
import { Lines, RowSorter } from "../table/sorter";
import { readText } from "../text/decode";
import { hasLineEnd, splitLines, wholeLines } from "../text/lines";
import { findDialect, type Dialect } from "./dialect";
import { RecordSplitter, type DelimitedRecord, type SpanJudge } from "./records";
import { directScan } from "./regular";

export function delimitedReader(file: TextFile): Reader {
  const dialect = findDialect(file);
  return { direct: directScan(file, dialect), convert: (staging) => convert(file, dialect, staging) };
}

async function convert(file: TextFile, { delimiter, layout }: Dialect, staging: Staging): Promise<Findings> {
  const sorter = new RowSorter(layout, staging);
  const doubtful = new Lines();

  const judge: SpanJudge = ({ line, cells, lines = 1 }, firstLine, lastLine) => {
    if (line <= layout.header.line) return line === layout.header.line || line + lines <= layout.header.line;
    if (!layout.fits(cells)) return false;
    if (!layout.fits(firstLine) || !layout.fits(lastLine)) return true;
    // Read alone, the first and last lines have every field too. Their types can still tell.
    const verdicts = [firstLine, lastLine].map((each) => layout.resemblesData(each));
    if (verdicts.every((verdict) => verdict === true)) return false;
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
