import type { Reader, TextFile } from "../reader";
import { splitLines, withoutEndOfFile } from "../text/lines";
import { skipFiller } from "./cursor";
import { convertDocument } from "./document";
import { convertFrame } from "./frames";
import { convertLines } from "./lines";
import { isRecord } from "./paths";
import { isObject, parseJson } from "./values";

export function jsonReader(file: TextFile): Reader {
  const convertRecords = hasRecordPerLine(file) ? convertLines : convertDocument;
  return {
    convert: async (staging, batches) =>
      (await convertFrame(file, staging)) ?? convertRecords(file, staging, batches),
  };
}

/** Whether this is NDJSON. Its first line may be a broken record, so a few are tried. */
function hasRecordPerLine({ head, contract }: TextFile): boolean {
  const lines = splitLines(skipFiller(head)).slice(0, 20);
  if (!lines[0]?.startsWith("{") || /[[{]$/.test(lines[0].trimEnd())) return false;
  const objects = lines
    .map((line) => (line.startsWith("{") ? parseJson(withoutEndOfFile(line)) : undefined))
    .filter(isObject);
  const wraps = objects.some((object) =>
    Object.values(object).some(
      (inner) => Array.isArray(inner) && isObject(inner[0]) && isRecord(inner[0], contract),
    ),
  );
  return !wraps && objects.some((object) => isRecord(object, contract));
}
