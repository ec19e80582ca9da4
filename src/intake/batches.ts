// Most lines of an irregular file are regular. A converter copies those as they are, and the engine reads each
// batch of them while the next is being made. Only the other lines pay for being taken apart in Node.
import { closeSync, openSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { DataFile, TableData } from "../engines/engine";
import type { Binding } from "./headers";
import type { Part, TextFile } from "./reader";

/** From this many bytes, batches save more than their extra files cost. */
export const WORTH_BATCHES = 2 * 2 ** 20;
/** In characters. */
const [SMALLEST_BATCH, LARGEST_BATCH] = [2 ** 24, 2 ** 28];
const BUFFER_LENGTH = 2 ** 15;
const WRITES_AT_ONCE = Math.min(4, availableParallelism());

/** A scratch copy of consecutive lines. */
export interface Batch {
  path: string;
  linesBefore: number;
  /** Its lines, less the placeholders. */
  rows: number;
}

/** Copies a file line for line, so that the engine's line numbers stay true. */
export class LineCopier {
  private batch?: Batch & { descriptor: number; length: number };
  private buffer = "";
  private length = 0;
  /** How many lines it has been given. */
  lines = 0;

  /** @param placeholder The line that stands for one which the converter has dealt with. */
  constructor(
    private readonly folder: string,
    private readonly file: TextFile,
    private readonly placeholder: string,
  ) {}

  copy(text: string, lines: number): void {
    this.append(text, lines).rows += lines;
  }

  holdPlaces(lines: number): void {
    this.append(this.placeholder.repeat(lines), lines);
  }

  /** Ends the batch if it is full or the last, and gives it if it has rows. */
  cut(last = false): Batch | undefined {
    const { batch } = this;
    if (!batch) return undefined;
    // Cores stand idle until the first batch is made, and while the last is written. So batches grow, and shrink again.
    const before = this.length - batch.length;
    const left = this.file.size / (this.file.encoding.startsWith("utf-16") ? 2 : 1) - before;
    const full = Math.max(SMALLEST_BATCH, Math.min(before, left / 4, LARGEST_BATCH));
    if (!last && batch.length < full) return undefined;
    this.flush(batch.descriptor);
    this.close();
    return batch.rows > 0 ? batch : undefined;
  }

  close(): void {
    if (this.batch) closeSync(this.batch.descriptor);
    this.batch = undefined;
  }

  private flush(descriptor: number): void {
    writeFileSync(descriptor, this.buffer);
    this.buffer = "";
  }

  private append(text: string, lines: number): Batch {
    if (!this.batch) {
      const path = join(this.folder, `lines-from-${this.lines + 1}`);
      this.batch = { path, linesBefore: this.lines, rows: 0, descriptor: openSync(path, "w"), length: 0 };
    }
    this.buffer += text;
    if (this.buffer.length > BUFFER_LENGTH) this.flush(this.batch.descriptor);
    this.batch.length += text.length;
    this.length += text.length;
    this.lines += lines;
    return this.batch;
  }
}

/** The batches of one file that the engine has been given. */
export class Batches {
  rows = 0;
  private writes: Promise<TableData>[] = [];
  private readonly underWay = new Set<Promise<unknown>>();

  constructor(
    readonly folder: string,
    private readonly write: (part: Part, bindings: Binding[]) => Promise<TableData>,
  ) {}

  get count(): number {
    return this.writes.length;
  }

  /** Starts a write, once the engine has room for it. The batch is then deleted, unless it may be wanted again. */
  async add(part: Part, rows: number, bindings: Binding[], { keep = false } = {}): Promise<void> {
    if (this.underWay.size >= WRITES_AT_ONCE) await Promise.race(this.underWay);
    const writing = this.write(part, bindings).finally(() => keep || rm(part.scan.path, { force: true }));
    this.underWay.add(writing);
    // One that fails stays, to be met by whoever next waits.
    writing.then(() => this.underWay.delete(writing)).catch(() => undefined);
    this.writes.push(writing);
    this.rows += rows;
  }

  async files(): Promise<DataFile[]> {
    return (await Promise.all(this.writes)).flatMap(({ files }) => files);
  }

  /** Waits for every write, and removes what it wrote. */
  async discard(): Promise<void> {
    const outcomes = await Promise.allSettled(this.writes);
    this.underWay.clear();
    [this.writes, this.rows] = [[], 0];
    const files = outcomes.flatMap((outcome) => (outcome.status === "fulfilled" ? outcome.value.files : []));
    await Promise.all(files.map(({ path }) => rm(path, { force: true })));
  }
}
