// Most records of a large file show nothing new. Those are copied as they are, one to a line, for the engine to read.
import { LineCopier, WORTH_BATCHES, type Batch, type Batches } from "../batches";
import { cleanText } from "../cells";
import { FileFault } from "../fault";
import type { Findings, Part, TextFile } from "../reader";
import { fieldName } from "../staging";
import type { RecordPaths } from "./paths";
import { RecordShape, type Spacing } from "./shape";
import type { JsonObject } from "./values";

/** The key of a line that stands for a record which the converter has dealt with. A shape never learns of it. */
const PLACEHOLDER = "\ufffe";
/** In characters. Text this long holds one huge record, on which a regular expression could run out of stack. */
export const LONGEST_TEXT = 200_000;

/** Whether the engine would take this text as the converter does. */
export function isCopiable(text: string): boolean {
  return text.length <= LONGEST_TEXT && cleanText(text) === text && !text.includes(PLACEHOLDER);
}

/** Gives `work` a copier, if the file is worth one, and sees its batches started. */
export async function withCopier<T>(
  { file, paths, spacing }: { file: TextFile; paths: RecordPaths; spacing: Spacing },
  batches: Batches | undefined,
  work: (copier?: RecordCopier) => Promise<T>,
): Promise<T> {
  if (!batches || file.size < WORTH_BATCHES) return work();
  const lines = new LineCopier(batches.folder, file, `{"${PLACEHOLDER}":1}\n`);
  try {
    const copier = new RecordCopier(paths, new RecordShape(paths.root, spacing), lines, batches);
    const result = await work(copier);
    await copier.finish();
    return result;
  } finally {
    lines.close();
  }
}

/** Any record may bring a new key. Batches are written with the columns known so far, and again if those change. */
export class RecordCopier {
  private readonly all: Batch[] = [];
  /** The columns of the batches that are written. */
  private written?: string;

  constructor(
    private readonly paths: RecordPaths,
    readonly shape: RecordShape,
    private readonly lines: LineCopier,
    private readonly batches: Batches,
  ) {}

  /** Takes whole lines of the shape. */
  copy(text: string, records: number): void {
    this.lines.copy(text, records);
  }

  /** For what the converter has dealt with. Given its record, others like it can be copied. */
  holdPlace(record?: JsonObject): void {
    if (record) this.shape.learn(record);
    this.lines.holdPlaces(1);
  }

  /** Gives the engine the batch, if that is full. */
  async handOver(): Promise<void> {
    const batch = this.lines.cut();
    if (!batch) return;
    this.all.push(batch);
    const findings = this.findingsSoFar();
    if (findings && (this.written ??= columnsOf(findings)) === columnsOf(findings))
      await this.catchUp(findings);
  }

  async finish(): Promise<void> {
    const last = this.lines.cut(true);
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
    for (const { path, linesBefore, rows } of this.all.slice(this.batches.count)) {
      const scan = { format: "ndjson", path, columns } as const;
      const part = { scan, line: `source_row + ${linesBefore}`, where: "placeholder IS NULL", numbers };
      await this.batches.add(part, rows, bindings, { keep: true });
    }
  }
}

function columnsOf({ bindings }: Findings): string {
  return JSON.stringify(bindings.map(({ name, fields }) => [name, fields]));
}
