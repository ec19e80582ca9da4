import { FileFault } from "../fault";
import { JsonCursor, skipFiller } from "../json/cursor";
import { RecordPaths } from "../json/paths";
import { isObject, parseJson, tooDeep, type Json, type JsonObject } from "../json/values";
import { MAX_JSON_DEPTH } from "../limits";
import type { TextFile } from "../reader";
import { readText } from "../text/decode";
import { splitLines, wholeLines } from "../text/lines";
import type { Shape } from "./tables";

/** Keys under which an API's pages have their records. Any other array is part of a record, as an order's items are. */
const PAGE_KEY = /^(data|results?|records|rows|value|hits|entries)$/i;

/** A frame is parsed whole. */
const LARGEST_FRAME = 2 ** 28;

/** A table for each array of objects. Any record may bring a new key, so all are read. */
export async function jsonTables(file: TextFile): Promise<Shape[]> {
  const arrays = new Map<string, { paths: RecordPaths; records: number; uses: number[] }>();
  const add = (path: string, record: Json | undefined): void => {
    if (!isObject(record)) return;
    if (!arrays.has(path)) arrays.set(path, { paths: new RecordPaths(file.contract), records: 0, uses: [] });
    const array = arrays.get(path)!;
    array.records++;
    array.paths.flatten(record).forEach((_, field) => (array.uses[field] = (array.uses[field] ?? 0) + 1));
  };
  const pieces = readText(file.path, file.encoding, file.signal);
  try {
    if (hasRecordPerLine(file)) {
      let line = 1;
      for await (const piece of wholeLines(pieces, () => line))
        for (const text of splitLines(piece)) {
          add("", parseJson(text.trim().replace(/,$/, "")));
          line++;
        }
    } else await walkDocument(new JsonCursor(pieces), add);
  } finally {
    await pieces.return(undefined);
  }
  // pandas, like a Frictionless table, describes its columns beside the data.
  if (arrays.has("data")) arrays.delete("schema.fields");
  if (arrays.size === 0) return [{ format: "json", headers: await frameHeaders(file) }];

  return [...arrays].map(([path, { paths, records, uses }]) => {
    const { fields } = paths;
    const all = fields.map(({ keys }) => keys.join("."));
    // `"carrier": null` is no column, where other records have carrier.name.
    const headers = all.filter(
      (header, field) => fields[field]!.hasValue || !all.some((other) => other.startsWith(`${header}.`)),
    );
    const sparse = all.filter((_, field) => uses[field] !== records);
    return { format: "json", headers, sparse, records: path || undefined };
  });
}

/** pandas writes a table as one object: of columns, of rows, or with the names apart from the values. */
async function frameHeaders({ path, encoding, signal, size }: TextFile): Promise<string[]> {
  let text = "";
  if (size <= LARGEST_FRAME) for await (const piece of readText(path, encoding, signal)) text += piece;
  const frame = parseJson(text);
  if (isObject(frame) && Array.isArray(frame.columns) && Array.isArray(frame.data))
    return frame.columns.map(String);
  if (isObject(frame) && isFrame(frame)) {
    return isNumbered(frame)
      ? [...new Set(Object.values(frame).flatMap((row) => Object.keys(row!)))]
      : Object.keys(frame);
  }
  throw new FileFault("is JSON with no array of records.");
}

const isNumbered = (value: Json): boolean => isObject(value) && /^\d+$/.test(Object.keys(value)[0] ?? "");
const isFrame = (object: JsonObject): boolean =>
  Object.values(object).every(isObject) &&
  (isNumbered(object) || (Object.keys(object).length > 0 && Object.values(object).every(isNumbered)));
const isPage = (object: JsonObject): boolean =>
  Object.entries(object).some(
    ([key, value]) => PAGE_KEY.test(key) && Array.isArray(value) && isObject(value[0]),
  );
const hasRecords = (value: Json): boolean =>
  Array.isArray(value) ? isObject(value[0]) : isObject(value) && Object.values(value).some(hasRecords);

function hasRecordPerLine({ head }: TextFile): boolean {
  const lines = splitLines(skipFiller(head)).slice(0, 20);
  if (!lines[0]?.startsWith("{") || /[[{]$/.test(lines[0].trimEnd())) return false;
  const objects = lines.map((line) => (line.startsWith("{") ? parseJson(line) : undefined)).filter(isObject);
  if (objects.length !== 1) return objects.length > 0 && !objects.some(isPage);
  return !hasRecords(objects[0]!) && !isFrame(objects[0]!) && !Array.isArray(objects[0]!.data);
}

async function walkDocument(
  cursor: JsonCursor,
  add: (path: string, record: Json | undefined) => void,
): Promise<void> {
  const visit = async (keys: string[]): Promise<void> => {
    if (keys.length > MAX_JSON_DEPTH) throw tooDeep();
    if (await cursor.accept("["))
      return cursor.eachItem("]", async () => add(keys.join("."), parseJson(await cursor.take())));
    if (!(await cursor.accept("{"))) return void (await cursor.take());
    await cursor.eachItem("}", async () => {
      const key = await cursor.key();
      if (key === undefined) throw cursor.unexpected();
      await visit([...keys, key]);
    });
  };
  while (await cursor.peek()) {
    await visit([]);
    await cursor.accept(",");
  }
}
