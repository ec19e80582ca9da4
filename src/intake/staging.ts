import { closeSync, openSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cleanText } from "./cells";
import type { Part } from "./reader";

/** Why a record could not become a row. */
export type MalformedRule =
  "wrong_field_count" | "unclosed_quote" | "above_header" | "invalid_json" | "not_an_object";

const BUFFER_LENGTH = 2 ** 16;
/** Anything that JSON escapes or that cleaning may change. Most cells have neither. */
const NEEDS_WORK = /[^ !#-[\]-\u02ff]/;

/** A scratch file of rows that any engine can read: one JSON object to a line, with the row's place in its source. */
export class StagedRows {
  rows = 0;
  private buffer = "";
  private readonly keys: string[] = [];
  private descriptor?: number;

  constructor(private readonly path: string) {}

  add(line: number, cells: (string | undefined)[]): void {
    let json = `{"line":${line}`;
    for (let field = 0; field < cells.length; field++) {
      const cell = cells[field];
      if (!cell) continue;
      json += this.keys[field] ??= `,"${fieldName(field)}":"`;
      json += NEEDS_WORK.test(cell) ? JSON.stringify(cleanText(cell)).slice(1) : `${cell}"`;
    }
    this.buffer += `${json}}\n`;
    this.rows++;
    if (this.buffer.length > BUFFER_LENGTH) this.flush();
  }

  /** Ends the file, and says how to read these fields and `line` from it. */
  finish(fields: number[]): Part {
    this.flush();
    const columns = ["line", ...fields.map(fieldName)].map((name) => ({ name, keys: [name] }));
    return { scan: { format: "ndjson", path: this.path, columns }, line: "line" };
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private flush(): void {
    this.descriptor ??= openSync(this.path, "w");
    writeFileSync(this.descriptor, this.buffer);
    this.buffer = "";
  }
}

/** What a scan calls a file's field. */
export function fieldName(field: number): string {
  return `f${field}`;
}

/** Where a converter puts a file's rows, and the records that are not rows. */
export class Staging {
  readonly data: StagedRows;
  readonly malformed: StagedRows;

  constructor(readonly folder: string) {
    this.data = new StagedRows(join(folder, "rows.ndjson"));
    this.malformed = new StagedRows(join(folder, "malformed.ndjson"));
  }

  reject(line: number, rule: MalformedRule, record: string): void {
    this.malformed.add(line, [rule, record]);
  }

  close(): void {
    this.data.close();
    this.malformed.close();
  }
}
