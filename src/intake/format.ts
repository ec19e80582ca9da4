import type { DuckDb } from "../engines/duckdb/duckdb";
import { delimitedReader } from "./delimited/reader";
import { EXPORT_AGAIN, FileFault } from "./fault";
import { skipFiller } from "./json/cursor";
import { jsonReader } from "./json/reader";
import { readHead } from "./landing/content";
import { parquetScan } from "./parquet";
import type { Reader, TextFile } from "./reader";
import { SIGNATURE_BYTES, workbookForm } from "./workbook-signature";
import { readText } from "./text/decode";
import { presumedEncoding, type Encoding } from "./text/encoding";

export interface Opening extends Pick<TextFile, "path" | "size" | "contract" | "prefersBatches" | "signal"> {
  local: DuckDb;
  /** Given once the file has turned out not to be UTF-8. */
  encoding?: Encoding;
}

/** How much text is searched for the header and sampled below it. */
const HEAD_LENGTH = 2 ** 17;

/** What people send in place of a table, by its first bytes. */
const STRANGERS: [signature: RegExp, what: string][] = [
  [/^%PDF-/, "a PDF document"],
  [/^(\xef\xbb\xbf)?\s*<(!doctype|\?xml)/i, "XML"],
  [/^MIME-Version:/i, "an email or a web archive"],
  [
    /^(Rar!|7z\xbc\xaf|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd)|^[^]{257}ustar/,
    "an archive other than .zip or .gz",
  ],
  [/^version https:\/\/git-lfs/, "a Git LFS pointer"],
];

export type Identity =
  { kind: "workbook" } | { kind: "parquet" } | { kind: "json" | "delimited"; file: TextFile };

export async function openReader(opening: Opening): Promise<Reader> {
  const identity = await identify(opening);
  switch (identity.kind) {
    case "workbook": {
      const { convertWorkbook } = await import("./workbook/convert");
      return { convert: (staging) => convertWorkbook(opening, staging) };
    }
    case "parquet":
      return { direct: await parquetScan(opening.path, opening.contract, opening.local) };
    case "json":
      return jsonReader(identity.file);
    case "delimited":
      return delimitedReader(identity.file);
  }
}

export async function isWorkbook(path: string): Promise<boolean> {
  return workbookForm(await readHead(path, SIGNATURE_BYTES)) !== undefined;
}

/** What a file is, by what it holds. Extensions lie: an ERP's ".xls" is often text. */
export async function identify(opening: Omit<Opening, "local">): Promise<Identity> {
  const { path, contract, signal } = opening;
  const bytes = await readHead(path, SIGNATURE_BYTES);
  const start = bytes.toString("latin1");
  if (workbookForm(bytes)) return { kind: "workbook" };
  if (/^PAR1[^\w ,;|-]/.test(start)) return { kind: "parquet" };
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
  return { kind: isJson ? "json" : "delimited", file };
}

/** Text has few control characters. NULs pad fixed-width fields, so they count only in the first line. */
function isBinary(text: string): boolean {
  /* eslint-disable no-control-regex */
  const controls = text.match(/[\x02-\x08\x0e-\x19]/g)?.length ?? 0;
  return controls > Math.max(1, text.length / 50) || /^[^\r\n]{0,16}\0\0\0/.test(text);
  /* eslint-enable no-control-regex */
}
