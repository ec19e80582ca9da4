import { truncated } from "../fault";
import { LARGE_FILE, type Direct, type Findings, type Reader, type TextFile } from "../reader";
import { fieldName, type Staging } from "../staging";
import { readText } from "../text/decode";
import { hasLineEnd, splitLines, wholeLines, withoutLineEnd } from "../text/lines";
import { cleanText } from "../cells";
import { skipFiller } from "./cursor";
import { convertDocument } from "./document";
import { isRecord, RecordPaths } from "./paths";
import { isObject, parseJson, parseStrictly } from "./values";

export async function jsonReader(file: TextFile): Promise<Reader> {
  if (!hasRecordPerLine(file)) return { convert: (staging) => convertDocument(file, staging) };
  const direct = file.size >= LARGE_FILE && file.encoding === "utf-8" ? await directScan(file) : undefined;
  return { direct, convert: (staging) => convertLines(file, staging) };
}

/** Whether this is NDJSON. Its first line may be a broken record, so a few are tried. */
function hasRecordPerLine({ head, contract }: TextFile): boolean {
  const lines = splitLines(skipFiller(head)).slice(0, 20);
  if (!lines[0]?.startsWith("{") || /[[{]$/.test(lines[0].trimEnd())) return false;
  const objects = lines.map((line) => (line.startsWith("{") ? parseJson(line) : undefined)).filter(isObject);
  const wraps = objects.some((object) =>
    Object.values(object).some(
      (inner) => Array.isArray(inner) && isObject(inner[0]) && isRecord(inner[0], contract),
    ),
  );
  return !wraps && objects.some((object) => isRecord(object, contract));
}

/** Calls `visit` with each line, end included, until it returns false. Returns whether it saw them all. */
async function eachLine(file: TextFile, visit: (text: string, line: number) => boolean): Promise<boolean> {
  let line = 1;
  for await (const piece of wholeLines(readText(file.path, file.encoding, file.signal), () => line)) {
    for (const text of splitLines(piece)) if (!visit(text, line++)) return false;
  }
  return true;
}

async function convertLines(file: TextFile, staging: Staging): Promise<Findings> {
  const paths = new RecordPaths(file.contract);
  let rowsSkipped = 0;
  await eachLine(file, (text, line) => {
    const value = parseJson(text.trim().replace(/,$/, ""));
    if (isObject(value)) staging.data.add(line, paths.flatten(value));
    else if (skipFiller(text) === "") rowsSkipped++;
    else if (value === undefined && !hasLineEnd(text))
      throw truncated(`its last line, ${line}, stops unfinished`);
    else staging.reject(line, value === undefined ? "invalid_json" : "not_an_object", withoutLineEnd(text));
    return true;
  });
  return { ...paths.findings(), rowsSkipped };
}

/** What an engine would spell otherwise than the converter does: escapes of marks and NULs, and some numbers. */
const ESCAPE = /\\u(?!00[2-9a-f]|0[12])/i;
const NUMBER = /:\s*-?(?:\d{1,3}\.\d{3}0*|\d[\d.]{15,}|[\d.]+[eE][+-]?\d+|0\.0000\d+)\s*[,}]/;

/** Any record may bring a new key, so the whole file is checked before the engine can be told what to read. */
async function directScan(file: TextFile): Promise<Direct | undefined> {
  const paths = new RecordPaths(file.contract);
  let rows = 0;
  const isRegular = await eachLine(file, (text) => {
    if (text.endsWith("\r") || ESCAPE.test(text) || NUMBER.test(text) || cleanText(text) !== text)
      return false;
    const value = parseStrictly(text);
    if (isObject(value)) paths.flatten(value);
    rows++;
    return isObject(value);
  });
  if (!isRegular || file.hasByteOrderMark) return undefined;

  const findings = paths.findings();
  const fields = findings.bindings.flatMap((binding) => binding.fields);
  if (fields.some((field) => paths.fields[field]!.children.size > 0)) return undefined;
  const columns = fields.map((field) => ({ name: fieldName(field), keys: paths.fields[field]!.keys }));
  const numbers = new Map(
    fields.flatMap((field) => (paths.fields[field]!.onlyNumbers ? [[field, "float"] as const] : [])),
  );
  return {
    ...findings,
    part: { scan: { format: "ndjson", path: file.path, columns }, line: "source_row", numbers },
    numbers,
    check: async () => ({ rows }),
  };
}
