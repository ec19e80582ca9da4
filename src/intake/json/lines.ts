// NDJSON: one record to a line.
import { LineCopier, WORTH_BATCHES, type Batch, type Batches } from "../batches";
import { cleanText } from "../cells";
import { FileFault, truncated } from "../fault";
import type { Findings, Part, TextFile } from "../reader";
import { fieldName, type Staging } from "../staging";
import { readText } from "../text/decode";
import { hasLineEnd, lineAt, splitLines, wholeLines, withoutEndOfFile, withoutLineEnd } from "../text/lines";
import { skipFiller } from "./cursor";
import { RecordPaths } from "./paths";
import { RecordShape } from "./shape";
import { isObject, parseJson, type JsonObject } from "./values";

/** The key of a line that stands for one which the converter has dealt with. A shape never learns of it. */
const PLACEHOLDER = "\ufffe";
/** In characters. A piece this long is one huge record, on which a regular expression could run out of stack. */
const LONGEST_PIECE = 200_000;

export async function convertLines(file: TextFile, staging: Staging, batches?: Batches): Promise<Findings> {
  const converter = new LineConverter(file, staging);
  const pieces = wholeLines(readText(file.path, file.encoding, file.signal), () => converter.line);
  if (batches && file.size >= WORTH_BATCHES) await shareOut(pieces, converter, batches, file.size);
  else for await (const piece of pieces) for (const text of splitLines(piece)) converter.add(text);
  return { ...converter.paths.findings(), rowsSkipped: converter.skipped };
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
async function shareOut(
  pieces: AsyncIterable<string>,
  converter: LineConverter,
  batches: Batches,
  size: number,
): Promise<void> {
  const shape = new RecordShape(converter.paths.root);
  const copier = new LineCopier(batches.folder, size, `{"${PLACEHOLDER}":1}\n`);
  const handing = new Handing(converter.paths, shape, batches);
  try {
    for await (const text of pieces) {
      const canCopy = text.length <= LONGEST_PIECE && cleanText(text) === text && !text.includes(PLACEHOLDER);
      for (let at = 0; at < text.length;) {
        const { end, lines } = canCopy ? shape.run(text, at) : { end: at, lines: 0 };
        copier.copy(text.slice(at, end), lines);
        converter.line += lines;
        const next = lineAt(text, end);
        at = end + next.length;
        if (!next) break;
        const record = converter.add(next);
        if (record && canCopy) shape.learn(record);
        copier.holdPlaces(1);
      }
      const batch = copier.cut();
      if (batch) await handing.add(batch);
    }
    await handing.finish(copier.cut(true));
  } finally {
    copier.close();
  }
}

/** Any record may bring a new key. Batches are written with the columns known so far, and again if those change. */
class Handing {
  private readonly all: Batch[] = [];
  /** The columns of the batches that are written. */
  private written?: string;

  constructor(
    private readonly paths: RecordPaths,
    private readonly shape: RecordShape,
    private readonly batches: Batches,
  ) {}

  async add(batch: Batch): Promise<void> {
    this.all.push(batch);
    const findings = this.findingsSoFar();
    if (findings && (this.written ??= columnsOf(findings)) === columnsOf(findings))
      await this.catchUp(findings);
  }

  async finish(last?: Batch): Promise<void> {
    if (last) this.all.push(last);
    const findings = this.paths.findings();
    if (this.written !== columnsOf(findings)) await this.batches.discard();
    await this.catchUp(findings);
  }

  /** Nothing, while a required key has yet to appear. */
  private findingsSoFar(): Findings | undefined {
    try {
      return this.paths.findings();
    } catch (error) {
      if (error instanceof FileFault) return undefined;
      throw error;
    }
  }

  private async catchUp({ bindings }: Findings): Promise<void> {
    const known = new Map(this.shape.fields());
    const fields = bindings.flatMap((each) => each.fields);
    // A field that no copied line has a value for may lead to an object, which the engine would give as text.
    const keysOf = (field: number): string[] =>
      known.has(field) ? this.paths.fields[field]!.keys : [PLACEHOLDER];
    const columns = [
      { name: "placeholder", keys: [PLACEHOLDER] },
      ...fields.map((field) => ({ name: fieldName(field), keys: keysOf(field) })),
    ];
    const numbers: Part["numbers"] = new Map(
      fields.filter((field) => known.get(field)).map((field) => [field, "float"]),
    );
    for (const { path, linesBefore, rows } of this.all.slice(this.batches.parts.length)) {
      const scan = { format: "ndjson", path, columns } as const;
      const part = { scan, line: `source_row + ${linesBefore}`, where: "placeholder IS NULL", numbers };
      await this.batches.add(part, rows, bindings);
    }
  }
}

function columnsOf({ bindings }: Findings): string {
  return JSON.stringify(bindings.map(({ name, fields }) => [name, fields]));
}
