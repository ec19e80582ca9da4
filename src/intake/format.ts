import type { DuckDb } from "../engines/duckdb/duckdb";
import { delimitedReader } from "./delimited/reader";
import { EXPORT_AGAIN, FileFault } from "./fault";
import { skipFiller } from "./json/cursor";
import { jsonReader } from "./json/reader";
import { readHead } from "./landing/content";
import { parquetScan } from "./parquet";
import type { Reader, TextFile } from "./reader";
import { readText } from "./text/decode";
import { presumedEncoding, type Encoding } from "./text/encoding";

export interface Opening extends Pick<TextFile, "path" | "size" | "contract" | "overflow" | "signal"> {
  local: DuckDb;
  /** Given once the file has turned out not to be UTF-8. */
  encoding?: Encoding;
}

/** How much text is searched for the header and sampled below it. */
const HEAD_LENGTH = 2 ** 17;

/** What people send in place of a table, by its first bytes. */
const STRANGERS: [signature: RegExp, what: string][] = [
  [/^\xd0\xcf.\xe0/, "an old .xls workbook, or one with a password"],
  [/^%PDF-/, "a PDF document"],
  [/^(\xef\xbb\xbf)?\s*<(!doctype|html|\?xml|table)/i, "a web page or XML"],
  [
    /^(Rar!|7z\xbc\xaf|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd)|^[^]{257}ustar/,
    "an archive other than .zip or .gz",
  ],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer"],
];

/** Chooses a reader by what a file holds. Extensions lie: an ERP's ".xls" is often text. */
export async function openReader(opening: Opening): Promise<Reader> {
  const { path, contract, local, signal } = opening;
  const bytes = await readHead(path, 4096);
  const start = bytes.toString("latin1");
  if (start.startsWith("PK\x03\x04")) {
    const { convertWorkbook } = await import("./workbook");
    return { convert: (staging) => convertWorkbook(path, contract, staging) };
  }
  if (/^PAR1[^\w ,;|-]/.test(start)) return { direct: await parquetScan(path, contract, local) };
  const stranger = STRANGERS.find(([signature]) => signature.test(start));
  if (stranger) {
    throw new FileFault(
      `is ${stranger[1]}, which cannot be read.`,
      "Save it as CSV, .xlsx, JSON or Parquet.",
    );
  }

  const encoding = opening.encoding ?? presumedEncoding(bytes, contract);
  const isUtf16 = encoding.startsWith("utf-16");
  if (isBinary(isUtf16 ? new TextDecoder(encoding).decode(bytes) : start)) {
    throw new FileFault("is a binary file, not a table.", EXPORT_AGAIN);
  }
  let [head, isWhole] = ["", true];
  for await (const piece of readText(path, encoding, signal)) {
    if (head.length >= HEAD_LENGTH) {
      isWhole = false;
      break;
    }
    head += piece;
  }
  const hasByteOrderMark = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)/.test(start);
  const file = { ...opening, encoding, hasByteOrderMark, head, isWhole };
  // A header can start with a bracket too: [Order ID],[Date]
  const isJson = /^(\{\s*(["}]|\/[/*]|$)|\[\s*([[\]{"]|\/[/*]|null|-?\d+\s*[,\]]|$))/.test(skipFiller(head));
  return isJson ? jsonReader(file) : delimitedReader(file);
}

/** Text has few control characters. NULs pad fixed-width fields, so they count only in the first line. */
function isBinary(text: string): boolean {
  /* eslint-disable no-control-regex */
  const controls = text.match(/[\x02-\x08\x0e-\x19]/g)?.length ?? 0;
  return controls > Math.max(1, text.length / 50) || /^[^\r\n]{0,16}\0\0\0/.test(text);
  /* eslint-enable no-control-regex */
}
