// Tables that pandas writes as one JSON object, with no array of records in it.
import { candidates, isRecognised, listed, matchHeaders, quoted } from "../headers";
import type { Contract } from "../contract";
import { FileFault } from "../fault";
import { MAX_COLUMNS } from "../limits";
import type { Findings, TextFile } from "../reader";
import type { Staging } from "../staging";
import { readText } from "../text/decode";
import { ColumnSpill } from "./column-spill";
import { JsonCursor, skipFiller } from "./cursor";
import { instantText, isEarlyInstant } from "./extended";
import { isRecord, RecordPaths } from "./paths";
import { isObject, parseJson, type Json, type JsonObject } from "./values";

/** Stages a frame's rows. Nothing, and no row staged, if the file holds no frame. */
export async function convertFrame(file: TextFile, staging: Staging): Promise<Findings | undefined> {
  if (file.contract.records || !skipFiller(file.head).startsWith("{")) return undefined;
  for (const read of [readSplit, readByRow, readByColumn]) {
    const pieces = readText(file.path, file.encoding, file.signal);
    const frame = new Frame(file.contract, staging);
    try {
      const cursor = new JsonCursor(pieces);
      if ((await cursor.accept("{")) && (await read(cursor, frame))) return frame.paths.findings();
    } catch (error) {
      // In a file of records, a broken first one costs no more than itself.
      if (frame.isCertain || !(error instanceof FileFault)) throw error;
    } finally {
      await pieces.return(undefined);
    }
  }
  return undefined;
}

class Frame {
  readonly paths: RecordPaths;
  rows = 0;
  /** Whether the file has shown that it holds a frame. */
  isCertain = false;
  private readonly wantsIndex: boolean;

  constructor(
    readonly contract: Contract,
    readonly staging: Staging,
  ) {
    this.paths = new RecordPaths(contract);
    this.wantsIndex = candidates("index", contract).length > 0;
  }

  /** A row's label has no name in the file. It is a column only for a contract that has one called `index`. */
  add(record: JsonObject, index?: Json): void {
    const labelled = this.wantsIndex && index !== undefined ? { index, ...record } : record;
    this.staging.data.add(++this.rows, this.paths.flatten(labelled));
  }

  recognises(headers: string[]): boolean {
    const plain = [...matchHeaders(headers, this.contract).keys()].filter(({ type }) => type !== "json");
    return isRecognised(plain.length, this.contract);
  }

  isParent(key: string): boolean {
    return this.contract.columns.some(({ header }) => header.startsWith(`${key}.`));
  }
}

/** {"columns": ["a", "b"], "index": [0, 1], "data": [[1, 2], [3, 4]]} */
async function readSplit(cursor: JsonCursor, frame: Frame): Promise<boolean> {
  if ((await cursor.key()) !== "columns" || (await cursor.peek()) !== "[") return false;
  const names = parseJson(await cursor.take());
  if (!Array.isArray(names) || !names.every((name) => typeof name !== "object")) return false;
  const headers = names.map(String);
  const twice = headers.filter((header, index) => headers.indexOf(header) < index);
  if (!frame.recognises(headers)) return false;
  frame.isCertain = true;
  if (twice.length > 0) {
    throw new FileFault(
      `has the column ${listed(twice.map(quoted))} more than once.`,
      "Rename or remove all but one.",
    );
  }

  let hasRows = false;
  while (await cursor.accept(",")) {
    const key = await cursor.key();
    const isRows = key === "data" || key === "rows";
    if (!(await cursor.accept("["))) await cursor.take();
    else if (isRows && !hasRows && (await cursor.peek()) === "{") return false;
    else {
      hasRows ||= isRows;
      await cursor.eachItem("]", async () => {
        const text = await cursor.take();
        if (!isRows) return;
        const cells = parseJson(text);
        if (Array.isArray(cells) && cells.length === headers.length) {
          frame.add(Object.fromEntries(headers.map((header, field) => [header, cells[field] ?? null])));
        } else
          frame.staging.reject(
            ++frame.rows,
            cells === undefined ? "invalid_json" : "wrong_field_count",
            text,
          );
      });
    }
  }
  if (hasRows) await requireEnd(cursor);
  return hasRows;
}

/** {"0": {"a": 1, "b": 2}, "1": {"a": 3, "b": 4}} */
async function readByRow(cursor: JsonCursor, frame: Frame): Promise<boolean> {
  const opening: [string, JsonObject][] = [];
  do {
    const key = await cursor.key();
    const value =
      key !== undefined && (await cursor.peek()) === "{"
        ? parseJson((await cursor.preview()) ?? "")
        : undefined;
    if (key === undefined || !isObject(value) || !isRecord(value, frame.contract)) return false;
    if (frame.isParent(key) || frame.recognises([key]) || !frame.recognises(Object.keys(value))) return false;
    opening.push([key, value]);
    await cursor.take();
  } while (opening.length < 2 && (await cursor.accept(",")));
  // One record under a name is a record like any other, and may have more on the lines below.
  if (opening.length < 2) return false;

  frame.isCertain = true;
  for (const [key, record] of opening) frame.add(record, key);
  while (await cursor.accept(",")) {
    const key = await cursor.key();
    if (key === undefined) break;
    const text = await cursor.take();
    const value = parseJson(text);
    if (isObject(value)) frame.add(value, key);
    else frame.staging.reject(++frame.rows, value === undefined ? "invalid_json" : "not_an_object", text);
  }
  await requireEnd(cursor);
  return true;
}

async function requireEnd(cursor: JsonCursor): Promise<void> {
  if (!(await cursor.accept("}")) || (await cursor.peek()) !== "") throw cursor.unexpected();
}

interface SpilledColumn {
  header: string;
  length: number;
  /** Whether some value can only be milliseconds, which the small ones of early 1970 then are too. */
  countsMilliseconds: boolean;
}

/** {"a": {"0": 1, "1": 3}, "b": {"0": 2, "1": 4}}, which is pandas's default, or {"a": [1, 3], "b": [2, 4]} */
async function readByColumn(cursor: JsonCursor, frame: Frame): Promise<boolean> {
  const spill = new ColumnSpill(frame.staging.folder);
  try {
    const columns = await spillColumns(cursor, frame, spill);
    if (!columns || !frame.recognises(columns.map(({ header }) => header))) return false;
    frame.isCertain = true;
    const first = columns[0]!;
    const unequal = (other: SpilledColumn, how: string): FileFault =>
      new FileFault(
        `holds a table by columns, but ${quoted(first.header)} and ${quoted(other.header)} ${how}.`,
        'Export it again, or as an array of records: in pandas, with orient="records".',
      );
    const uneven = columns.find(({ length }) => length !== first.length);
    if (uneven) throw unequal(uneven, `have ${first.length} and ${uneven.length} values`);

    const readers = spill.readers();
    for (let row = 0; row < first.length; row++) {
      const entries = readers.map((next) => next());
      const label = entries[0]![0];
      const cells = columns.map((column, field): [string, Json] => {
        const [own, value] = entries[field]!;
        if (own !== label) throw unequal(column, `label row ${row + 1} differently`);
        return [
          column.header,
          column.countsMilliseconds && typeof value === "number" ? instantText(value) : value,
        ];
      });
      frame.add(Object.fromEntries(cells), label ?? undefined);
    }
    return true;
  } finally {
    spill.close();
  }
}

/** Nothing, as soon as the document shows that it is something else. */
async function spillColumns(
  cursor: JsonCursor,
  frame: Frame,
  spill: ColumnSpill,
): Promise<SpilledColumn[] | undefined> {
  const columns: SpilledColumn[] = [];
  do {
    const header = await cursor.key();
    const opener = await cursor.peek();
    if (header === undefined || frame.isParent(header) || (opener !== "{" && opener !== "["))
      return undefined;
    if (columns.length >= MAX_COLUMNS) return undefined;
    await cursor.accept(opener);
    const next = await cursor.peek();
    if (opener === "[" && next === "{" && columns.length === 0) return undefined;

    const isDate = candidates(header, frame.contract).some(
      ({ type }) => type === "date" || type === "timestamp",
    );
    const column = { header, length: 0, countsMilliseconds: false };
    let isFrame = true;
    spill.startColumn();
    await cursor.eachItem(opener === "{" ? "}" : "]", async () => {
      const label = opener === "{" ? await cursor.key() : null;
      if (label === undefined) throw cursor.unexpected();
      // A wrapper's array may be of any length, and MongoDB's {"$date": …} is one value.
      const text = label?.startsWith("$") ? undefined : await cursor.preview();
      const value = parseJson(text ?? "");
      if (value === undefined || holdsRecords(value, frame.contract)) return (isFrame = false);
      await cursor.take();
      spill.add([label, value]);
      column.length++;
      column.countsMilliseconds ||=
        isDate && typeof value === "number" && (isEarlyInstant(value) || /^\d{13}$/.test(text!));
      return true;
    });
    if (!isFrame) return undefined;
    columns.push(column);
  } while (await cursor.accept(","));
  return (await cursor.accept("}")) && (await cursor.peek()) === "" ? columns : undefined;
}

function holdsRecords(value: Json, contract: Contract): boolean {
  const first = Array.isArray(value) ? value[0] : value;
  return isObject(first) && isRecord(first, contract);
}
