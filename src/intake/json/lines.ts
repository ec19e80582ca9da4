// NDJSON: one record to a line.
import type { Batches } from "../batches";
import { truncated } from "../fault";
import type { Findings, TextFile } from "../reader";
import type { Staging } from "../staging";
import { readText } from "../text/decode";
import { hasLineEnd, lineAt, splitLines, wholeLines, withoutEndOfFile, withoutLineEnd } from "../text/lines";
import { isCopiable, withCopier, type RecordCopier } from "./copier";
import { skipFiller } from "./cursor";
import { RecordPaths } from "./paths";
import { isObject, parseJson, type JsonObject } from "./values";

export async function convertLines(file: TextFile, staging: Staging, batches?: Batches): Promise<Findings> {
  const converter = new LineConverter(file, staging);
  const { paths } = converter;
  await withCopier({ file, paths, spacing: "lines" }, batches, async (copier) => {
    for await (const piece of wholeLines(
      readText(file.path, file.encoding, file.signal),
      () => converter.line,
    )) {
      if (copier) await shareOut(piece, converter, copier);
      else for (const text of splitLines(piece)) converter.add(text);
    }
  });
  return { ...paths.findings(), rowsSkipped: converter.skipped };
}

class LineConverter {
  readonly paths: RecordPaths;
  line = 1;
  skipped = 0;

  constructor(
    { contract }: TextFile,
    private readonly staging: Staging,
  ) {
    this.paths = new RecordPaths(contract);
  }

  /** Stages a line, and gives its record if it has one. */
  add(text: string): JsonObject | undefined {
    const line = this.line++;
    const value = parseJson(withoutEndOfFile(text.trim()).replace(/,$/, ""));
    if (isObject(value)) {
      this.staging.data.add(line, this.paths.flatten(value));
      return value;
    }
    if (skipFiller(text) === "") this.skipped++;
    else if (value === undefined && !hasLineEnd(text))
      throw truncated(`its last line, ${line}, stops unfinished`);
    else
      this.staging.reject(line, value === undefined ? "invalid_json" : "not_an_object", withoutLineEnd(text));
    return undefined;
  }
}

/** Gives the engine the lines that show nothing new, and the converter the others. */
async function shareOut(text: string, converter: LineConverter, copier: RecordCopier): Promise<void> {
  const canCopy = isCopiable(text);
  for (let at = 0; at < text.length;) {
    const ends = canCopy ? [...copier.shape.ends(text, at)] : [];
    const end = ends.at(-1) ?? at;
    copier.copy(text.slice(at, end), ends.length);
    converter.line += ends.length;
    const next = lineAt(text, end);
    if (!next) break;
    at = end + next.length;
    const record = converter.add(next);
    copier.holdPlace(canCopy ? record : undefined);
  }
  await copier.handOver();
}
