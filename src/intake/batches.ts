// Most lines of an irregular file are regular. A converter copies those as they are, and the engine reads each
// batch of them while the next is being made. Only the other lines pay for being taken apart in Node.
import { closeSync, openSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { DataFile, TableData } from "../engines/engine";
import type { Binding } from "./headers";
import type { Part } from "./reader";

/** From this many bytes, batches save more than their extra files cost. */
export const WORTH_BATCHES = 2 * 2 ** 20;
const SMALLEST_BATCH = 2 ** 24;
/** The last batch is written with nothing beside it, so it should be a small share of the file. */
const BATCHES_PER_FILE = 10;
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
  /** How many lines it has been given. */
  lines = 0;

  /** @param placeholder The line that stands for one which the converter has dealt with. */
  constructor(
    private readonly folder: string,
    private readonly fileSize: number,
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
    writeFileSync(batch.descriptor, this.buffer);
    this.buffer = "";
    if (!last && batch.length < Math.max(SMALLEST_BATCH, this.fileSize / BATCHES_PER_FILE)) return undefined;
    this.close();
    return batch.rows > 0 ? batch : undefined;
  }

  close(): void {
    if (this.batch) closeSync(this.batch.descriptor);
    this.batch = undefined;
  }

  private append(text: string, lines: number): Batch {
    if (!this.batch) {
      const path = join(this.folder, `lines-from-${this.lines + 1}`);
      this.batch = { path, linesBefore: this.lines, rows: 0, descriptor: openSync(path, "w"), length: 0 };
    }
    this.buffer += text;
    this.batch.length += text.length;
    this.lines += lines;
    return this.batch;
  }
}

/** The batches of one file that the engine has been given. */
export class Batches {
  parts: Part[] = [];
  rows = 0;
  private writes: Promise<TableData>[] = [];

  constructor(
    readonly folder: string,
    private readonly write: (part: Part, bindings: Binding[]) => Promise<TableData>,
  ) {}

  /** Starts a write, once the engine has room for it. */
  async add(part: Part, rows: number, bindings: Binding[]): Promise<void> {
    await this.writes.at(-WRITES_AT_ONCE);
    const writing = this.write(part, bindings);
    // Its failure is met by whoever next waits for it.
    writing.catch(() => undefined);
    this.writes.push(writing);
    this.parts.push(part);
    this.rows += rows;
  }

  async files(): Promise<DataFile[]> {
    return (await Promise.all(this.writes)).flatMap(({ files }) => files);
  }

  /** Waits for every write, and removes what it wrote. */
  async discard(): Promise<void> {
    const outcomes = await Promise.allSettled(this.writes);
    [this.writes, this.parts, this.rows] = [[], [], 0];
    const files = outcomes.flatMap((outcome) => (outcome.status === "fulfilled" ? outcome.value.files : []));
    await Promise.all(files.map(({ path }) => rm(path, { force: true })));
  }
}
