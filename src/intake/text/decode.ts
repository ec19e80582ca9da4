import { isAscii, isUtf8 } from "node:buffer";
import { FileFault, truncated } from "../fault";
import { readChunks } from "../landing/content";
import { codePageDecoder } from "./code-pages";
import { endOfWholeRuns, HIGH_BYTES, NotUtf8, type Encoding } from "./encoding";

/** Decodes as much of some bytes as makes whole characters, and says how many bytes that took. */
type Decoder = (bytes: Buffer, last: boolean) => [text: string, used: number];

const READ_SIZE = 2 ** 20;
/** Strings this small are born and die in V8's young generation, which keeps memory flat and collection cheap. */
const PIECE_SIZE = 2 ** 16;

/** A file's text in pieces, without its byte-order mark. */
export async function* readText(
  path: string,
  encoding: Encoding,
  signal?: AbortSignal,
): AsyncGenerator<string> {
  const decode = decoder(encoding);
  let carried = Buffer.alloc(0);
  let started = false;
  for await (const chunk of readChunks(path, READ_SIZE)) {
    signal?.throwIfAborted();
    for (let start = 0; start < chunk.length; start += PIECE_SIZE) {
      const piece = chunk.subarray(start, start + PIECE_SIZE);
      const bytes = carried.length > 0 ? Buffer.concat([carried, piece]) : piece;
      const [text, used] = decode(bytes, false);
      carried = Buffer.from(bytes.subarray(used));
      yield started ? text : text.replace(/^\ufeff+/, "");
      started = true;
    }
  }
  const [text] = decode(carried, true);
  if (text) yield text;
}

function decoder(encoding: Encoding): Decoder {
  if (encoding === "utf-8") return utf8();
  if (encoding === "utf-16le" || encoding === "utf-16be") return utf16(encoding === "utf-16be");
  if (encoding === "windows-1252") return (bytes) => [windows1252(bytes.toString("latin1")), bytes.length];
  if (encoding === "mixed") return mixed;
  return codePage(encoding);
}

function codePage(encoding: Encoding): Decoder {
  const decode = codePageDecoder(encoding);
  const linesOf = (text: string): number => text.split("\n").length - 1;
  let line = 1;
  return (bytes, last) => {
    const text = decode(bytes, last);
    const fault = text.indexOf("\ufffd");
    if (fault >= 0) {
      throw new FileFault(
        `is not valid ${encoding} at line ${line + linesOf(text.slice(0, fault))}.`,
        "Mend encoding in its contract, or save it as UTF-8. With no encoding there, Decant suggests one.",
      );
    }
    line += linesOf(text);
    return [text, bytes.length];
  };
}

function utf8(): Decoder {
  let proven = false;
  return (bytes, last) => {
    if (isAscii(bytes)) return [bytes.toString("latin1"), bytes.length];
    // A lone high byte at the end of ASCII is likelier a Windows-1252 accent than half a character.
    if (last) throw proven ? truncated("it ends in the middle of a character") : new NotUtf8();
    const whole = bytes.subarray(0, bytes.length - unfinishedBytes(bytes));
    if (!isUtf8(whole)) throw new NotUtf8();
    proven ||= !isAscii(whole);
    return [whole.toString(), whole.length];
  };
}

function unfinishedBytes(bytes: Buffer): number {
  for (let back = 1; back <= 3; back++) {
    const byte = bytes[bytes.length - back] ?? 0;
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? back : 0;
  }
  return 0;
}

function utf16(bigEndian: boolean): Decoder {
  return (bytes, last) => {
    if (last && bytes.length > 0) throw truncated("it ends in the middle of a character");
    const whole = bytes.subarray(0, bytes.length & ~1);
    return [(bigEndian ? whole.swap16() : whole).toString("utf16le"), whole.length];
  };
}

/** Where Windows-1252 differs from Latin-1. Node 20's own decoder mistakes the one for the other. */
const FROM_0X80 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

function windows1252(latin1: string): string {
  return latin1.replace(/[\x80-\x9f]/g, (byte) => FROM_0X80.charAt(byte.charCodeAt(0) - 0x80));
}

const UTF8_OR_STRAY = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[^]/g;

const mixed: Decoder = (bytes, last) => {
  const latin1 = bytes.toString("latin1");
  const end = last ? latin1.length : endOfWholeRuns(latin1);
  const text = latin1.slice(0, end).replace(HIGH_BYTES, (run) =>
    run.replace(UTF8_OR_STRAY, (sequence) => {
      const candidate = Buffer.from(sequence, "latin1");
      return isUtf8(candidate) ? candidate.toString() : windows1252(sequence);
    }),
  );
  return [text, end];
};
