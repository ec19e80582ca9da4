import { stat } from "node:fs/promises";
import { FileFault } from "../fault";
import { readChunks, readHead } from "../landing/content";
import { withZip } from "../landing/zip";
import { readText } from "../text/decode";
import { NotUtf8 } from "../text/encoding";
import { Allowance, passwordProtected, type Book } from "./book";
import { openHtml } from "./html";
import { openOds } from "./ods";
import { checkSize, Package } from "./package";
import { openWithSheetJs } from "./sheetjs";
import { SIGNATURE_BYTES, workbookForm } from "../workbook-signature";
import { openXlsx } from "./xlsx";
import { readXml } from "./xml";

export interface BookFile {
  path: string;
  /** The contract's code page, for a web page that is not Unicode. */
  encoding?: string;
  signal?: AbortSignal;
}

/** Runs `work` on a workbook of any kind while it is open. */
export async function withBook<T>(file: BookFile, work: (book: Book) => Promise<T>): Promise<T> {
  const { path, signal } = file;
  const head = await readHead(path, SIGNATURE_BYTES);
  const form = workbookForm(head);
  if (form === "zip")
    return withZip(path, async (entries) => work(await openPackage(new Package(entries), file)));
  const { size } = await stat(path);
  checkSize(size);
  if (form === "html") return work(await openPage(file, head));
  if (form === "flat-ods") {
    return work(
      await openOds((listener) => readXml("its XML", readChunks(path, 2 ** 16), listener), new Allowance()),
    );
  }
  // The library reads as much of a cut XML file as there is.
  if (form === "excel-xml") await readXml("its XML", readChunks(path, 2 ** 16), {});
  return work(await openWithSheetJs(path, size, new Allowance(), signal));
}

const ODS_MANIFEST = "META-INF/manifest.xml";

async function openPackage(parts: Package, { path, signal }: BookFile): Promise<Book> {
  const main = await parts.mainPart();
  let book: Book | undefined;
  if (main && /\.bin$/i.test(main)) {
    book = await openWithSheetJs(path, await parts.verify(), new Allowance(), signal);
  } else if (main) {
    book = await openXlsx(parts, main, new Allowance());
  } else {
    if (parts.has(ODS_MANIFEST)) {
      await parts.read(ODS_MANIFEST, {
        open(name) {
          if (name === "encryption-data") throw passwordProtected();
        },
      });
    }
    book = await openOds(async (listener) => {
      for (const part of ["styles.xml", "content.xml"]) if (parts.has(part)) await parts.read(part, listener);
    }, new Allowance());
  }
  if (book?.sheets.length) return book;
  throw new FileFault(
    "is a zip archive, but not a workbook.",
    "Save a spreadsheet as .xlsx or CSV. Give an archive the extension .zip, and keep it out of other archives.",
  );
}

/** Pages often state a code page that they are not in, so Unicode is tried first. */
async function openPage({ path, encoding, signal }: BookFile, head: Buffer): Promise<Book> {
  const read = (label: string): Promise<Book> => openHtml(readText(path, label, signal), new Allowance());
  const start = head.toString("latin1");
  try {
    return await read(
      start.startsWith("\xff\xfe") ? "utf-16le" : start.startsWith("\xfe\xff") ? "utf-16be" : "utf-8",
    );
  } catch (error) {
    if (!(error instanceof NotUtf8)) throw error;
  }
  const stated = [encoding, statedEncoding(start)].find((label) => label && !label.startsWith("utf-"));
  if (stated) return read(stated);
  const book = await read("windows-1252");
  const warning =
    "is not UTF-8, and was read as Windows-1252. If its accents look wrong, set encoding in its contract.";
  return { ...book, warnings: [warning, ...(book.warnings ?? [])] };
}

function statedEncoding(start: string): string | undefined {
  const label = /<meta[^>]*charset\s*=\s*["']?([\w-]+)/i.exec(start)?.[1];
  try {
    return label && new TextDecoder(label).encoding;
  } catch {
    return undefined;
  }
}
