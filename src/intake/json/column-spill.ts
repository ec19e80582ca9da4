import { closeSync, openSync, readSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { StringDecoder } from "node:string_decoder";
import type { Json } from "./values";

type Entry = [label: string | null, value: Json];

const BUFFER_LENGTH = 2 ** 14;

/** A scratch file that is written a column at a time and read a row at a time, so that no table is held in memory. */
export class ColumnSpill {
  private readonly descriptor: number;
  private readonly starts: number[] = [];
  private buffer = "";
  private size = 0;

  constructor(folder: string) {
    this.descriptor = openSync(join(folder, "columns.ndjson"), "w+");
  }

  startColumn(): void {
    this.flush();
    this.starts.push(this.size);
  }

  add(entry: Entry): void {
    this.buffer += `${JSON.stringify(entry)}\n`;
    if (this.buffer.length > BUFFER_LENGTH) this.flush();
  }

  /** For each column, a function that gives its next entry. The caller knows how many there are. */
  readers(): (() => Entry)[] {
    this.flush();
    const bytes = Buffer.allocUnsafe(BUFFER_LENGTH);
    return this.starts.map((position) => {
      const decoder = new StringDecoder();
      let [lines, next, partial] = [[] as string[], 0, ""];
      return () => {
        while (next === lines.length) {
          const length = readSync(this.descriptor, bytes, 0, BUFFER_LENGTH, position);
          if (length === 0) throw new Error("A column was read past its end.");
          position += length;
          [lines, next] = [decoder.write(bytes.subarray(0, length)).split("\n"), 0];
          lines[0] = partial + lines[0];
          partial = lines.pop() ?? "";
        }
        return JSON.parse(lines[next++]!) as Entry;
      };
    });
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private flush(): void {
    writeFileSync(this.descriptor, this.buffer);
    this.size += Buffer.byteLength(this.buffer);
    this.buffer = "";
  }
}
