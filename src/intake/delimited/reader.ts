import { LineCopier, WORTH_BATCHES, type Batch, type Batches } from "../batches";
import type { Findings, Reader, TextFile } from "../reader";
import { fieldName, type Staging } from "../staging";
import { readText } from "../text/decode";
import { lineAt, splitLines, wholeLines } from "../text/lines";
import { LineConverter } from "./converter";
import { findDialect, type Dialect } from "./dialect";
import { grammarOf, LONGEST_LINE, type LineGrammar } from "./grammar";
import { directScan, scanOf } from "./regular";

export function delimitedReader(file: TextFile): Reader {
  const dialect = findDialect(file);
  const grammar = grammarOf(dialect);
  const convert = async (staging: Staging, batches?: Batches): Promise<Findings> => {
    const converter = new LineConverter(file, dialect, staging);
    const pieces = wholeLines(readText(file.path, file.encoding, file.signal), () => converter.line);
    if (grammar && batches && file.size >= WORTH_BATCHES) {
      await shareOut(pieces, { file, dialect, grammar, converter, batches });
    } else for await (const text of pieces) converter.push(splitLines(text));
    return converter.finish();
  };
  return {
    direct: grammar && !file.prefersBatches ? directScan(file, dialect, grammar) : undefined,
    convert,
  };
}

interface Sharing {
  file: TextFile;
  dialect: Dialect;
  grammar: LineGrammar;
  converter: LineConverter;
  batches: Batches;
}

/** Gives regular lines to the engine, and the others to the converter. */
async function shareOut(pieces: AsyncIterable<string>, sharing: Sharing): Promise<void> {
  const { file, dialect, grammar, converter, batches } = sharing;
  const { layout, delimiter } = dialect;
  // No regular line holds the end-of-file mark.
  const placeholder = `\x1a${delimiter.repeat(layout.usualWidth - 1)}${grammar.newline}`;
  const copier = new LineCopier(batches.folder, file, placeholder);
  const handOver = async (batch?: Batch): Promise<void> => {
    if (!batch) return;
    const scan = scanOf(batch.path, dialect, grammar);
    const where = `${fieldName(0)} IS DISTINCT FROM chr(26)`;
    await batches.add(
      { scan, line: `source_row + ${batch.linesBefore}`, where },
      batch.rows,
      layout.bindings,
    );
  };

  try {
    for await (const text of pieces) {
      const canCopy = (): boolean => converter.isAtRest && text.length <= LONGEST_LINE;
      for (let at = 0; at < text.length;) {
        const run = canCopy() ? grammar.run(text, at) : undefined;
        if (run && run.lines > 0) {
          copier.copy(text.slice(at, run.end), run.lines);
          converter.pass(run.lines);
          at = run.end;
        }
        if (at === text.length) break;
        const next = lineAt(text, at);
        // A record that is still open after a long stretch is given the rest at once, as each push looks it over.
        const lines =
          converter.isAtRest || copier.lines - converter.line < 200 ? [next] : splitLines(text.slice(at));
        converter.push(lines);
        copier.holdPlaces(lines.length);
        at = lines.length === 1 ? at + next.length : text.length;
      }
      await handOver(copier.cut());
    }
    await handOver(copier.cut(true));
  } finally {
    copier.close();
  }
}
