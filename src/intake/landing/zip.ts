import type { Readable } from "node:stream";
import { promisify } from "node:util";
import zlib from "node:zlib";
import yauzl, { type Entry, type Options, type ZipFile } from "yauzl";
import { codeOf, messageOf } from "../../errors";
import { EXPORT_AGAIN, FileFault } from "../fault";
import { figure, MAX_ARCHIVE_ENTRIES } from "../limits";
import { checkExpansion } from "./expansion";

export interface ZipEntry {
  /** For show only. It never becomes a path on disk, so no entry can write outside the scratch folder. */
  name: string;
  size: number;
  read(): AsyncGenerator<Buffer>;
}

const open = promisify<string, Options, ZipFile>(yauzl.open);

/** Runs `work` on an archive's files while it is open. */
export async function withZip<T>(path: string, work: (entries: ZipEntry[]) => Promise<T>): Promise<T> {
  const zip = await open(path, { autoClose: false, lazyEntries: true, decodeStrings: false }).catch(damaged);
  try {
    if (zip.entryCount > MAX_ARCHIVE_ENTRIES) {
      throw new FileFault(
        `has over ${figure(MAX_ARCHIVE_ENTRIES)} entries, which is the limit.`,
        "Unpack it.",
      );
    }
    const entries: Entry[] = [];
    await new Promise((resolve, reject) => {
      zip.on("end", resolve).on("error", reject);
      zip.on("entry", (entry: Entry) => {
        entries.push(entry);
        zip.readEntry();
      });
      zip.readEntry();
    }).catch(damaged);
    checkExpansion(
      zip.fileSize,
      entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0),
    );
    const files = entries.map((entry) => ({
      name: nameOf(entry),
      size: entry.uncompressedSize,
      read: () => read(zip, entry),
    }));
    return await work(files.filter(({ name }) => !name.endsWith("/")));
  } finally {
    zip.close();
  }
}

/** macOS writes UTF-8 names without the flag that says so. */
function nameOf({ generalPurposeBitFlag, fileNameRaw, extraFields }: Entry): string {
  const utf8 = fileNameRaw.toString();
  const name = utf8.includes("\ufffd")
    ? yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false)
    : utf8;
  return name
    .replaceAll("\\", "/")
    .replace(/^(\.{0,2}\/)+/, "")
    .normalize();
}

/** The library stops an entry that outgrows its stated size, but leaves the checksum to its caller. */
async function* read(zip: ZipFile, entry: Entry): AsyncGenerator<Buffer> {
  if (entry.isEncrypted())
    throw new FileFault("is protected by a password.", "Unpack it into the landing folder.");
  // Node has had crc32 since 20.15.
  const { crc32 } = zlib as Partial<typeof zlib>;
  let checksum = 0;
  try {
    const stream = await promisify<Entry, Readable>(zip.openReadStream.bind(zip))(entry);
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      checksum = crc32?.(chunk, checksum) ?? 0;
      yield chunk;
    }
  } catch (error) {
    damaged(error);
  }
  if (crc32 && checksum !== entry.crc32) damaged(new Error("wrong checksum"));
}

function damaged(error: unknown): never {
  if (codeOf(error)?.startsWith("E")) throw error;
  const cause = messageOf(error).split(".")[0] ?? "";
  if (cause.startsWith("unsupported"))
    throw new FileFault(`cannot be unpacked: ${cause}.`, "Unpack it yourself.");
  throw new FileFault(`is truncated or damaged (${cause}).`, EXPORT_AGAIN);
}
